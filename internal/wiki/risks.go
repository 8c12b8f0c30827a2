package wiki

import (
	"cmp"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// PutRisks stores the risks of some revisions of a page, by their ids. They must have been worked out while the
// transaction held the page, or they could tell of a part that has been hidden since.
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

// rescoreAround has those edits of the page scored again that a revision's parts go into: itself and the next.
func (p *pageWork) rescoreAround(r *model.Revision) error {
	p.toRescore = append(p.toRescore, r)
	for seq := r.Seq + 1; seq <= p.page.Latest.Seq; seq++ {
		next, err := p.history.At(seq)
		if err != nil {
			return err
		}
		p.toRescore = append(p.toRescore, next)
		if !next.Null {
			break
		}
	}
	return nil
}

// rescore keeps every stored score from telling of a hidden part.
func (p *pageWork) rescore() error {
	if len(p.toRescore) == 0 {
		return nil
	}
	slices.SortFunc(p.toRescore, func(a, b *model.Revision) int { return cmp.Compare(a.Seq, b.Seq) })
	affected := slices.Compact(p.toRescore)
	risks, err := scoring.Again(p.ctx, &p.Tx.Reader, p.Site.RiskModel(), affected, p.Session.wiki.log)
	if err != nil {
		return err
	}
	p.setRisks(affected, risks)
	return nil
}

// rescoreEditsAfter scores again those edits, on any page, whose record of their author has a revision in it or would.
// It locks the page of an unscored edit too, which a backfill may be scoring.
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
			if locked[edit.PageID], err = p.lockToRescore(edit.PageID); err != nil {
				return err
			}
		}
		owner := locked[edit.PageID]
		current, err := owner.history.Find(edit.ID)
		if err != nil {
			return err
		}
		// A first score would mark the edit as the hidden author's.
		if current.Risk.Scored() {
			owner.toRescore = append(owner.toRescore, current)
		}
	}
	return nil
}

// lockToRescore takes a page and leaves no trace of that. Reserving ids or logging an expiry, as lockAny does, would tell
// which pages the hidden author has edited.
func (w *Work) lockToRescore(pageID model.ID) (*pageWork, error) {
	opened, err := w.Tx.OpenPage(w.ctx, store.Locator{PageID: pageID}, store.Opening{Lock: true, WithoutIDs: true})
	if err != nil {
		return nil, err
	}
	p := w.adopt(opened)
	p.rescoredForAuthor = true
	return p, nil
}

// lockAuthorsRecord prepares for hiding or showing a revision's author, and does nothing if there is no such revision.
// A save takes the record before its page, so this must come before any page too, or the two could deadlock.
func (w *Work) lockAuthorsRecord(revisionID model.ID) error {
	revisions, err := w.Tx.Revisions(w.ctx, []model.ID{revisionID})
	if err != nil {
		return err
	}
	if r := revisions[revisionID]; r != nil {
		w.Tx.LockRecord(r.AuthorID)
	}
	return nil
}
