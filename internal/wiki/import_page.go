package wiki

import (
	"reflect"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Arrival is a locked or new page, with the history that an import gives it.
type Arrival struct {
	Page *model.Page
	// Title is the page's title from now on.
	Title model.Title
	// Protection is what the source asks for. It only ever tightens the page's own.
	Protection model.Protection
	// Stored are the page's revisions as they are. History has a copy of each, and the new ones in their places.
	Stored, History []*model.Revision
	// LinksOf reads the links of a revision whose text is new to the page.
	LinksOf func(*model.Revision) (model.Links, error)
	// Accept asks for the latest revision to be made stable. The import began at Started.
	Accept  bool
	Started time.Time
}

// Imported is what ImportPage did.
type Imported struct {
	// Accepted says that the page got a stable revision from this import for the first time.
	Accepted bool
	// Protected says that its protection was tightened.
	Protected bool
	// Reverts is by how many the reverts on the page grew.
	Reverts int
}

// pageImport builds one page's history in memory.
type pageImport struct {
	*pageWork
	Arrival
	// storedByID holds Stored.
	storedByID map[model.ID]*model.Revision
}

// ImportPage works out everything that follows from the order of an arrival's history, as if each revision were saved
// and patrolled in its turn. It writes the page and its stored revisions. The new ones it completes, and leaves for
// the caller to copy in bulk.
func (w *Work) ImportPage(arrival Arrival) (Imported, error) {
	p := &pageImport{pageWork: w.adopt(store.Opened{Page: arrival.Page}), Arrival: arrival, storedByID: map[model.ID]*model.Revision{}}
	for _, r := range p.Stored {
		p.storedByID[r.ID] = r
	}
	if err := p.expireSettings(); err != nil {
		return Imported{}, err
	}
	if err := p.chain(); err != nil {
		return Imported{}, err
	}
	before := p.renumberPoints()
	if err := p.readNewLinks(); err != nil {
		return Imported{}, err
	}
	if p.page.Title != arrival.Title {
		p.page.Title = arrival.Title
		p.page.VouchedAtTitle = false
	}
	p.page.Protection = policy.Tightened(p.page.Protection, arrival.Protection)
	accepted, err := p.acceptLatest()
	if err != nil {
		return Imported{}, err
	}
	p.rewriteStored()
	p.countEdits()
	imported := Imported{
		Accepted: accepted, Protected: p.page.Protection != before.Protection,
		Reverts: countReverts(p.History) - countReverts(p.Stored),
	}
	return imported, p.settleImport(&before)
}

// chain numbers the history, and finds its null revisions and reverts afresh.
func (p *pageImport) chain() error {
	var parent *model.Revision
	for i, r := range p.History {
		r.Seq = i + 1
		r.ParentID = model.Value(parent).ID
		r.SizeDelta = r.Content.Size() - model.Value(parent).Content.Size()
		r.RevertedByID = 0
		p.history.Learn(r)
		if err := p.compareContent(r, parent); err != nil {
			return err
		}
		r.RepeatsHidden = policy.RepeatsHidden(r, parent)
		if r.Null {
			r.Risk = model.Risk{}
		}
		r.Tags = p.policy.TagsOf(r, changedTags(r.Tags, nil, []string{model.TagManualRevert, model.TagReverted}))
		if _, err := p.tagRevertedInMemory(r); err != nil {
			return err
		}
		parent = r
	}
	p.keepHiddenReverts()
	return nil
}

// keepHiddenReverts gives the tag mw-reverted back where it is missing only because a text was hidden after the revert.
func (p *pageImport) keepHiddenReverts() {
	for _, stored := range p.Stored {
		r, revert := p.history.ByID[stored.ID], p.history.ByID[stored.RevertedByID]
		if r.RevertedByID != 0 || revert == nil || revert.Revert == nil {
			continue
		}
		takenBack := p.history.ByID[revert.Revert.OldestID].Seq <= r.Seq && !r.Null
		if takenBack && (r.Hidden | revert.Hidden).Has(model.PartContent) {
			r.RevertedByID = revert.ID
			r.Tags = changedTags(r.Tags, []string{model.TagReverted}, nil)
		}
	}
}

// compareContent finds whether a revision is null or a revert. What was found before a text was erased stays.
func (p *pageImport) compareContent(r, parent *model.Revision) error {
	original := model.Value(p.history.ByID[model.Value(r.Revert).OriginalID])
	if (r.Erased | original.Erased).Has(model.PartContent) {
		return nil
	}
	r.Null = parent != nil && r.SameContent(parent)
	r.Revert = nil
	return p.classify(&policy.Save{Revision: r, Parent: parent}, nil)
}

// renumberPoints makes the page point at the same revisions under their new numbers, and returns it so. It then gives
// it the new latest.
func (p *pageImport) renumberPoints() (before model.Page) {
	page := p.page
	for _, point := range []*model.Point{&page.Latest, &page.Accepted, &page.Hold.Point} {
		if point.ID != 0 {
			*point = p.history.ByID[point.ID].Point()
		}
	}
	page.CoveredSeq = p.renumbered(page.CoveredSeq)
	p.softMarkInMemory(p.renumbered(page.MarkedSeq))
	before = *page
	page.Latest = p.History[len(p.History)-1].Point()
	return before
}

// renumbered gives the new number of the stored revision that had this one.
func (p *pageImport) renumbered(seq int) int {
	if seq == 0 {
		return 0
	}
	return p.history.ByID[p.Stored[seq-1].ID].Seq
}

// softMarkInMemory is softMarkThrough for revisions that are not written yet.
func (p *pageImport) softMarkInMemory(seq int) {
	for _, r := range p.History[:seq] {
		r.Mark = max(r.Mark, model.MarkSoft)
	}
	p.page.MarkedSeq = seq
}

// readNewLinks reads the links that the page keeps, where their revision has a new text.
func (p *pageImport) readNewLinks() (err error) {
	page := p.page
	for _, kept := range []struct {
		id    model.ID
		links *model.Links
	}{{page.Latest.ID, &page.Links}, {page.Accepted.ID, &page.AcceptedLinks}, {page.Hold.ID, &page.Hold.Links}} {
		if r := p.history.ByID[kept.id]; r != nil && p.hasNewText(r) {
			if *kept.links, err = p.LinksOf(r); err != nil {
				return err
			}
		}
	}
	return nil
}

// hasNewText reports whether a revision arrives, was a stub that is now filled, or now repeats a hidden text.
func (p *pageImport) hasNewText(r *model.Revision) bool {
	stored := p.storedByID[r.ID]
	return stored == nil || !slices.Equal(stored.Content, r.Content) || stored.RepeatsHidden != r.RepeatsHidden
}

// acceptLatest records no templates with the flag, since they may come later in the file.
func (p *pageImport) acceptLatest() (first bool, err error) {
	latest := p.latest()
	if !p.Accept || !p.policy.ImportAccepts(p.page, latest) {
		return false, nil
	}
	// Where an earlier part of this import happened to end was never the page's latest revision.
	earlier := p.history.ByID[p.page.Accepted.ID]
	first = earlier == nil || earlier.Flag.ReviewerID != 0 || model.Value(earlier.Flag.ReviewedAt).Before(p.Started)
	if !first {
		earlier.Flag = model.Flag{}
	}
	latest.Flag = p.newFlag(1, true)
	p.softMarkInMemory(latest.Seq)
	return first, p.accept(latest, policy.BasisWord)
}

func (p *pageImport) rewriteStored() {
	var before, after []*model.Revision
	for _, stored := range p.Stored {
		if r := p.history.ByID[stored.ID]; !reflect.DeepEqual(r, stored) {
			if p.hasNewText(r) {
				p.alter(r)
			}
			before = append(before, stored)
			after = append(after, r)
		}
	}
	p.Tx.RewriteRevisions(before, after)
}

// countEdits counts the history as it is less as it was, since a new neighbour can make a stored edit a null revision.
func (p *pageImport) countEdits() {
	edits := map[model.ID]int{}
	for _, r := range p.History {
		if !r.Null {
			edits[r.AuthorID]++
		}
	}
	for _, r := range p.Stored {
		if !r.Null {
			edits[r.AuthorID]--
		}
	}
	for author, added := range edits {
		if author != 0 && added != 0 {
			p.Count(author, Counts{Edits: added})
		}
	}
}

func countReverts(revisions []*model.Revision) int {
	count := 0
	for _, r := range revisions {
		if r.Revert != nil {
			count++
		}
	}
	return count
}

// settleImport settles the page. The feed hears of what readers get and of the queue, but of no single revision.
func (p *pageImport) settleImport(before *model.Page) error {
	if err := p.settleHold(before); err != nil {
		return err
	}
	if first := policy.FirstPendingSeq(p.page); first != 0 {
		p.page.PendingSince = &p.history.BySeq[first].CreatedAt
	}
	// Imported revisions waited for nobody here, so they stay out of the statistics of waits.
	p.settled.CoveredSeq = p.page.CoveredSeq
	p.subject = p.page.Latest.ID
	p.rescored = true
	return p.write()
}

// Reassign gives one user's revisions on a page to another.
func (w *Work) Reassign(pageID, from, to model.ID) error {
	p, err := w.lockAny(store.Locator{PageID: pageID})
	if err != nil {
		return err
	}
	edits, err := w.Tx.Reassign(w.ctx, pageID, from, to)
	if err != nil {
		return err
	}
	w.Count(from, Counts{Edits: -edits})
	w.Count(to, Counts{Edits: edits})
	return p.history.RewriteSummaries(nil)
}
