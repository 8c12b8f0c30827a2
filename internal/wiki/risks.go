package wiki

import (
	"cmp"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// PutRisks stores the risks of some revisions of a page, by their ids. They may have been worked out before the page
// was locked, so where a part is hidden by now they are worked out again.
func (w *Work) PutRisks(pageID model.ID, risks map[model.ID]model.Risk) error {
	at := store.Locator{PageID: pageID}
	p, err := w.lockAny(at)
	if err != nil {
		return err
	}
	if p == nil {
		return w.notFound(at)
	}
	revisions, err := p.history.FindAll(slices.Sorted(maps.Keys(risks)))
	if err != nil {
		return err
	}
	var parentIDs []model.ID
	for _, r := range revisions {
		parentIDs = append(parentIDs, r.ParentID)
	}
	parents, err := p.history.FindAll(parentIDs)
	if err != nil {
		return err
	}
	for _, r := range slices.Concat(parents, revisions) {
		if r.Hidden != 0 || r.RepeatsHidden {
			p.toRescore = append(p.toRescore, r)
		}
	}
	p.setRisks(revisions, risks)
	return nil
}

// setRisks takes the score from a revision that risks leaves out.
func (p *pageWork) setRisks(revisions []*model.Revision, risks map[model.ID]model.Risk) {
	var changed []*model.Revision
	for _, r := range revisions {
		score := risks[r.ID]
		if r.Null || r.ContentHidden() {
			score = model.Risk{}
		}
		if score != r.Risk {
			r.Risk = score
			changed = append(changed, r)
		}
	}
	p.Tx.UpdateRisks(changed)
	p.rescored = true
}

// updateRisks scores again what a hidden or shown part went into, and then sums up the pending revisions.
func (p *pageWork) updateRisks() error {
	if err := p.rescore(); err != nil {
		return err
	}
	first := policy.FirstPendingSeq(p.page)
	if first == 0 {
		p.page.PendingRisk = model.PendingRisk{}
		return nil
	}
	var sum model.PendingRisk
	if first == policy.FirstPendingSeq(&p.settled) && !p.rescored {
		sum = p.settled.PendingRisk
		first = p.settled.Latest.Seq + 1
	}
	added, err := p.history.Between(first, p.page.Latest.Seq)
	for _, r := range added {
		sum = sum.With(r)
	}
	p.page.PendingRisk = sum
	return err
}

// rescore keeps every stored score from telling of a hidden part. A revision's parts go into its own score and into
// that of the next edit.
func (p *pageWork) rescore() error {
	if len(p.toRescore) == 0 {
		return nil
	}
	bySeq := map[int]*model.Revision{}
	for _, r := range p.toRescore {
		bySeq[r.Seq] = r
		for seq := r.Seq + 1; seq <= p.page.Latest.Seq; seq++ {
			next, err := p.history.At(seq)
			if err != nil {
				return err
			}
			bySeq[seq] = next
			if !next.Null {
				break
			}
		}
	}
	var affected, visible []*model.Revision
	for _, seq := range slices.Sorted(maps.Keys(bySeq)) {
		r := bySeq[seq]
		affected = append(affected, r)
		if !r.Null && !r.ContentHidden() {
			visible = append(visible, r)
		}
	}
	risks, err := p.scoreAsOfThen(visible)
	if err != nil {
		return err
	}
	p.setRisks(affected, risks)
	return nil
}

// rescoreEditsAfter scores again those edits, on any page, whose record of their author has a revision in it or would.
func (p *pageWork) rescoreEditsAfter(r *model.Revision) error {
	later, err := p.Tx.EditsAfter(p.ctx, r, risk.RecordLength)
	if err != nil {
		return err
	}
	// One order keeps most such transactions from deadlocking.
	slices.SortStableFunc(later, func(a, b *model.Revision) int { return cmp.Compare(a.PageID, b.PageID) })
	locked := map[model.ID]*pageWork{p.page.ID: p}
	for _, edit := range later {
		if locked[edit.PageID] == nil {
			other, err := p.lockAny(store.Locator{PageID: edit.PageID})
			if err != nil {
				return err
			}
			other.rescoredForAuthor = true
			locked[edit.PageID] = other
		}
		owner := locked[edit.PageID]
		current, err := owner.history.Find(edit.ID)
		if err != nil {
			return err
		}
		owner.toRescore = append(owner.toRescore, current)
	}
	return nil
}
