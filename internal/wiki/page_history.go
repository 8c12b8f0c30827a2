package wiki

import (
	"fmt"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// learn keeps one copy of each revision, so that a change to it is seen by the rest of the operation.
// It returns those copies.
func (p *pageWork) learn(revisions []*model.Revision) []*model.Revision {
	kept := make([]*model.Revision, len(revisions))
	for i, revision := range revisions {
		if p.known[revision.ID] == nil {
			p.known[revision.ID], p.bySeq[revision.Seq] = revision, revision
		}
		kept[i] = p.known[revision.ID]
	}
	return kept
}

// latest is nil for a page that is being created.
func (p *pageWork) latest() *model.Revision { return p.known[p.page.Latest.ID] }

// revision finds a revision of this page. It returns nil for the id 0.
func (p *pageWork) revision(id model.ID) (*model.Revision, error) {
	if revision := p.known[id]; revision != nil || id == 0 {
		return revision, nil
	}
	return p.named("the revision", id)
}

// named finds a revision that an argument names, which must be of this page.
func (p *pageWork) named(argument string, id model.ID) (*model.Revision, error) {
	if revision := p.known[id]; revision != nil {
		return revision, nil
	}
	found, err := p.tx.Revisions(p.ctx, []model.ID{id})
	switch revision := found[id]; {
	case err != nil:
		return nil, err
	case revision == nil || revision.Deleted && revision.PageID != p.page.ID:
		return nil, model.NotFound("there is no revision %d", id)
	case revision.PageID != p.page.ID:
		return nil, model.BadInput("%s %d belongs to another page; name a revision of %q", argument, id, p.site.Format(p.page.Title))
	default:
		return p.learn([]*model.Revision{revision})[0], nil
	}
}

// between returns the revisions from first to last, oldest first.
func (p *pageWork) between(first, last int) ([]*model.Revision, error) {
	var revisions []*model.Revision
	for seq := first; seq <= last; seq++ {
		if p.bySeq[seq] == nil {
			lists, err := p.tx.Ranges(p.ctx, []model.Range{p.span(seq, last)})
			if err != nil {
				return nil, err
			}
			if p.learn(lists[0]); p.bySeq[seq] == nil {
				return nil, fmt.Errorf("page %d lacks revision number %d", p.page.ID, seq)
			}
		}
		revisions = append(revisions, p.bySeq[seq])
	}
	return revisions, nil
}

func (p *pageWork) at(seq int) (*model.Revision, error) {
	revisions, err := p.between(seq, seq)
	if err != nil {
		return nil, err
	}
	return revisions[0], nil
}

// lastByOther finds the newest revision up to seq that is by anyone but author, or nil.
func (p *pageWork) lastByOther(seq int, author model.ID) (*model.Revision, error) {
	for ; p.bySeq[seq] != nil; seq-- {
		if p.bySeq[seq].AuthorID != author {
			return p.bySeq[seq], nil
		}
	}
	if seq == 0 {
		return nil, nil
	}
	revision, err := p.tx.LastByOther(p.ctx, p.page.ID, seq, author)
	if err != nil || revision == nil {
		return nil, err
	}
	return p.learn([]*model.Revision{revision})[0], nil
}

// allOwn reports whether the actor made every revision from first to last, also when there is none.
func (p *pageWork) allOwn(first, last int) (bool, error) {
	other, err := p.lastByOther(last, p.actor.ID)
	return other == nil || other.Seq < first, err
}

// newestVisible returns up to limit revisions from first to last whose content is not hidden, newest first.
func (p *pageWork) newestVisible(first, last, limit int) ([]*model.Revision, error) {
	var visible []*model.Revision
	for ; last >= first && len(visible) < limit && p.bySeq[last] != nil; last-- {
		if !p.bySeq[last].Hidden.Has(model.PartContent) {
			visible = append(visible, p.bySeq[last])
		}
	}
	if last < first || len(visible) == limit {
		return visible, nil
	}
	older, err := p.tx.NewestVisible(p.ctx, p.span(first, last), limit-len(visible))
	return append(visible, p.learn(older)...), err
}

// loadTexts adds the texts of these contents that texts lacks.
func (w *work) loadTexts(texts policy.Texts, contents ...model.Content) error {
	var hashes []model.Hash
	for _, slot := range slices.Concat(contents...) {
		if _, there := texts[slot.Hash]; !there {
			hashes = append(hashes, slot.Hash)
		}
	}
	found, err := w.tx.Texts(w.ctx, hashes)
	for hash, text := range found {
		texts[hash] = text
	}
	return err
}

// mainText returns a revision's main text, which is empty if it was not imported.
func (w *work) mainText(revision *model.Revision) (string, error) {
	hash := revision.Content.Main().Hash
	found, err := w.tx.Texts(w.ctx, []model.Hash{hash})
	return found[hash], err
}

// expectLatest refuses if the caller has not seen the newest revision.
func (p *pageWork) expectLatest(seen *model.ID) error {
	if latest := p.page.Latest.ID; seen != nil && *seen != latest {
		return model.Errorf(model.ErrorCodeEditConflict,
			"the page's latest revision is now %d, not %d; look at it and try again", latest, *seen).LostTo(latest)
	}
	return nil
}

// expectStable refuses if the stable revision is not the one that a reviewer compared with.
func (p *pageWork) expectStable(seen *model.ID) error {
	if seen != nil && *seen != p.standing().Stable.ID {
		return model.Errorf(model.ErrorCodeReviewConflict,
			"the stable revision is no longer %d: another reviewer decided first", *seen).LostTo(p.page.Latest.ID)
	}
	return nil
}
