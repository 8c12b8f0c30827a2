package wiki

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// pageImport builds one page's history in memory, from what is stored and what arrives.
type pageImport struct {
	*pageWork
	run     *importWork
	arrival *arrival
	// old are the stored revisions, kept are their copies in history, and rows are the rest of it.
	old, kept, history []*model.Revision
	rows               []store.ImportedRevision
	// bringsLatest says that the latest revision is one that arrives.
	bringsLatest bool
}

// build writes the page and its stored revisions, and leaves rows to the caller.
func (p *pageImport) build(authors map[string]model.ID) error {
	if err := p.lapse(); err != nil {
		return err
	}
	p.interleave(authors)
	if err := p.chain(); err != nil {
		return err
	}
	p.movePoints()
	if err := p.readLinks(); err != nil {
		return err
	}
	if err := p.acceptLatest(); err != nil {
		return err
	}
	p.name()
	p.rewrite()
	p.countChanges()
	return p.settleQuietly()
}

// interleave merges the two lists by time, and within one instant by the ids that the files gave.
func (p *pageImport) interleave(authors map[string]model.ID) {
	a := p.arrival
	p.old = model.Value(a.history).Revisions
	for _, stored := range p.old {
		r := *stored
		if full := a.filled[r.ID]; full != nil {
			r.Content, r.SHA1 = full.Content, full.SHA1
		}
		p.kept = append(p.kept, &r)
	}
	rest := p.kept
	for i, from := range a.added {
		for len(rest) > 0 && cmp.Or(rest[0].CreatedAt.Compare(from.CreatedAt), cmp.Compare(sourceID(a.history, rest[0]), from.ID)) <= 0 {
			p.history, rest = append(p.history, rest[0]), rest[1:]
		}
		r := from.Revision
		r.ID, r.PageID, r.AuthorID = a.revisionIDs[i], a.pageID, authors[from.author.Name]
		p.history, p.rows = append(p.history, &r), append(p.rows, store.ImportedRevision{Revision: &r, SourceID: from.ID})
	}
	p.history, p.bringsLatest = append(p.history, rest...), len(rest) == 0
}

// chain works out everything that follows from the order, as if each revision were saved and patrolled in its turn.
func (p *pageImport) chain() error {
	var parent *model.Revision
	for i, r := range p.history {
		r.Seq, r.ParentID, r.SizeDelta, r.Null = i+1, 0, r.Content.Size(), false
		if parent != nil {
			r.ParentID, r.SizeDelta, r.Null = parent.ID, r.SizeDelta-parent.Content.Size(), r.SameContent(parent)
		}
		r.Revert, r.RevertedByID = nil, 0
		p.learn(p.history[i : i+1])
		if err := p.classify(&policy.Save{Revision: r, Parent: parent}, nil); err != nil {
			return err
		}
		var tags []model.Tag
		for _, name := range r.Tags {
			if name != model.TagManualRevert && name != model.TagReverted {
				tags = append(tags, model.Tag{Name: name})
			}
		}
		if r.Tags = p.tagNames(r, tags); p.policy.Releasable(r) {
			visible, err := p.newestVisible(p.known[r.Revert.OldestID].Seq, parent.Seq, p.settings.Reverts.RevertedTagMaxDepth+1)
			if err != nil {
				return err
			}
			for _, reverted := range p.policy.Reverted(r.Revert, visible) {
				reverted.RevertedByID, reverted.Tags = r.ID, append(reverted.Tags, model.TagReverted)
				slices.Sort(reverted.Tags)
			}
		}
		parent = r
	}
	return nil
}

// movePoints makes the page point at the same revisions under their new numbers, and at the new latest.
func (p *pageImport) movePoints() {
	page := p.page
	page.Latest = p.history[len(p.history)-1].Point()
	if page.Accepted.ID != 0 {
		page.Accepted = p.known[page.Accepted.ID].Point()
	}
	for _, seq := range []*int{&page.MarkedSeq, &page.CoveredSeq} {
		if *seq > 0 {
			*seq = p.kept[*seq-1].Seq
		}
	}
	p.markThrough(page.MarkedSeq)
	var hidden []model.ID
	for _, r := range p.history {
		if r.Hidden.Has(model.PartAuthor) {
			hidden = append(hidden, r.AuthorID)
		}
	}
	slices.Sort(hidden)
	page.HiddenAuthors = slices.Compact(hidden)
}

// markThrough is softMark for revisions that are not written yet.
func (p *pageImport) markThrough(seq int) {
	for _, r := range p.history[:seq] {
		r.Mark = max(r.Mark, model.MarkSoft)
	}
	p.page.MarkedSeq = seq
}

// readLinks reads the latest and the accepted revision's links where those have a new text.
func (p *pageImport) readLinks() (err error) {
	page, filled := p.page, p.arrival.filled
	if p.bringsLatest || filled[page.Latest.ID] != nil {
		if page.Links, err = p.linksOf(p.latest()); err != nil {
			return err
		}
	}
	if filled[page.Accepted.ID] != nil {
		page.AcceptedLinks, err = p.linksOf(p.known[page.Accepted.ID])
	}
	return err
}

func (p *pageImport) linksOf(r *model.Revision) (links model.Links, err error) {
	if r.Hidden.Has(model.PartContent) {
		return links, nil
	}
	a, main := p.arrival, r.Content.Main()
	newest := a.revisions[len(a.revisions)-1].Content.Main() == main
	text := model.Value(a.newestText)
	if !newest || a.newestText == nil {
		if text, err = p.mainText(r); err != nil {
			return links, err
		}
	}
	links = p.site.links(main.Model, text)
	// The file's word stands in for a stub's text, and for a language's own spelling of #REDIRECT.
	if links.Redirect == "" && newest && a.Redirect != "" {
		if target, bad := p.site.Parse(a.Redirect); bad == nil {
			links.Redirect = p.site.Format(target)
		}
	}
	return links, nil
}

// accepts reports whether the import is to give a page's latest revision a flag.
func (w *importWork) accepts(page *model.Page, latest *model.Revision) bool {
	now := *page
	now.Lapse(w.now)
	return w.accept && latest.Flag.Level == 0 && !latest.Hidden.Has(model.PartContent) && w.policy.Standing(&now).Reviewable
}

// acceptLatest records no templates with the flag, since they may come later in the file.
func (p *pageImport) acceptLatest() error {
	page, latest := p.page, p.latest()
	if !p.run.accepts(page, latest) {
		return nil
	}
	// Where an earlier part of this import happened to end was never the page's latest revision.
	if r := p.known[page.Accepted.ID]; r != nil && r.Flag.ReviewerID == 0 && !model.Value(r.Flag.ReviewedAt).Before(p.run.started) {
		r.Flag = model.Flag{}
	} else {
		p.run.counts.AcceptedPages++
	}
	latest.Flag = p.flag(1, true)
	page.TopLevel, page.CoveredSeq = max(page.TopLevel, 1), latest.Seq
	p.markThrough(latest.Seq)
	return p.setAccepted(latest)
}

// name follows a page that has moved on its own wiki, and reports what the operator would not expect of a title.
func (p *pageImport) name() {
	a, title := p.arrival, p.arrival.source.Title
	switch h := a.history; {
	case h == nil:
		if parsed, err := p.site.Parse(p.site.Format(title)); err != nil || parsed != title {
			p.run.note("Kept the title %q (page %d), which an edit would refuse or spell otherwise.", a.Title, a.pageID)
		}
	case p.bringsLatest && a.titleFree:
		p.run.note("Moved %q to %q, as the file has it.", p.site.Format(p.page.Title), p.site.Format(title))
		p.page.Title = title
	case p.bringsLatest && p.page.Title != title:
		p.run.note("Left page %d at %q, since another page has its new title %q.", a.pageID, p.site.Format(p.page.Title), p.site.Format(title))
	case a.shared == 0 && a.source.ID != 0 && h.Source.ID != 0 && a.source.ID != h.Source.ID:
		p.run.note("Merged the file's page %d into page %d, which has its title %q.", a.source.ID, a.pageID, a.Title)
	}
	for i := range p.rows {
		p.rows[i].Namespace = p.page.Title.Namespace
	}
}

func (p *pageImport) rewrite() {
	var before, after []*model.Revision
	for i, r := range p.kept {
		if !reflect.DeepEqual(r, p.old[i]) {
			before, after = append(before, p.old[i]), append(after, r)
		}
	}
	p.tx.RewriteRevisions(before, after)
}

// countChanges counts the history as it is less as it was, since a new neighbour can make a stored edit a null
// revision or a revert.
func (p *pageImport) countChanges() {
	counts, edits := &p.run.counts, map[model.ID]int{}
	for sign, revisions := range map[int][]*model.Revision{-1: p.old, 1: p.history} {
		for _, r := range revisions {
			if !r.Null {
				edits[r.AuthorID] += sign
			}
			if r.Revert != nil {
				counts.Reverts += sign
			}
		}
	}
	for author, added := range edits {
		if author != 0 && added != 0 {
			p.count(author, count{edits: added})
		}
	}
	counts.Revisions += len(p.rows)
	counts.FilledRevisions += len(p.arrival.filled)
	switch {
	case p.arrival.history == nil:
		counts.Pages++
	case len(p.rows)+len(p.arrival.filled) > 0:
		counts.UpdatedPages++
	}
}

// settleQuietly settles the page, and tells the feed only of its place in the queue.
func (p *pageImport) settleQuietly() error {
	if first := policy.FirstPendingSeq(p.page); first != 0 {
		p.page.PendingSince = &p.bySeq[first].CreatedAt
	}
	// Imported revisions waited for nobody here, so they stay out of the statistics of waits.
	p.stored.CoveredSeq, p.subject = p.page.CoveredSeq, p.page.Latest.ID
	change := p.change
	if err := p.settle(); err != nil {
		return err
	}
	if last := len(p.changes) - 1; last >= 0 && p.changes[last] == change && change.Queue == nil {
		p.changes = p.changes[:last]
	}
	change.Events = nil
	return nil
}
