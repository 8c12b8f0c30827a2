package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// SetRevisionVisibility hides or shows parts of a revision.
func (s *Session) SetRevisionVisibility(ctx context.Context, input model.RevisionVisibilityInput) (Outcome, error) {
	hide, show := model.PartsOf(input.Hide), model.PartsOf(input.Show)
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		reason, err := policy.Summary("reason", input.Reason)
		if err != nil {
			return Outcome{}, err
		}
		// Whoever will be refused below must not hold up the author's saves.
		if (hide | show).Has(model.PartAuthor) && policy.MayHideParts(w.Actor, hide, show) == nil {
			if err := w.lockAuthorsRecord(input.RevisionID); err != nil {
				return Outcome{}, err
			}
		}
		p, r, err := w.lockRevision(input.RevisionID)
		if err != nil {
			return Outcome{}, err
		}
		p.subject = r.ID
		return p.outcome(r), p.setVisibility(r, hide, show, reason)
	})
}

func (p *pageWork) setVisibility(r *model.Revision, hide, show model.Parts, reason string) error {
	if err := policy.MayHide(p.Actor, p.page, r, hide, show); err != nil {
		return err
	}
	hidden := (r.Hidden | hide) &^ show
	if hidden == r.Hidden {
		return nil
	}
	p.log(model.LogDelete, "revision", r.ID, reason, Details{"hidden": hidden.List()})
	return p.setHidden(r, hidden)
}

// setHidden gives a revision these hidden parts, and draws the consequences for its page.
func (p *pageWork) setHidden(r *model.Revision, hidden model.Parts) error {
	changed := r.Hidden ^ hidden
	if changed&hidden != 0 {
		r.Mark = model.MarkFirm
	}
	r.Hidden = hidden
	p.Tx.UpdateVisibility(r)
	if err := p.rescoreAround(r); err != nil {
		return err
	}
	if changed.Has(model.PartAuthor) {
		p.Tx.UpdateTallyReviewer(r.CreatedAt, r.AuthorID, hidden)
		if err := p.history.RewriteSummaries(r); err != nil {
			return err
		}
		if err := p.rescoreEditsAfter(r); err != nil {
			return err
		}
	}
	if !changed.Has(model.PartContent) {
		return nil
	}
	// Any page may have pinned this revision.
	p.alter(r)
	last, err := p.passOnHiddenContent(r)
	if err != nil {
		return err
	}
	if last.ID == p.page.Latest.ID {
		if p.page.Links, err = p.readLinks(last); err != nil {
			return err
		}
	}
	if r.Seq <= p.page.Accepted.Seq && p.page.Accepted.Seq <= last.Seq {
		if p.page.AcceptedLinks, err = p.readLinks(p.history.BySeq[p.page.Accepted.Seq]); err != nil {
			return err
		}
	}
	if r.Flag.Level == 0 {
		return nil
	}
	return p.findAccepted()
}

// passOnHiddenContent hides or shows the null revisions that repeat r. It returns the last that changed, or r.
func (p *pageWork) passOnHiddenContent(r *model.Revision) (*model.Revision, error) {
	for r.Seq < p.page.Latest.Seq {
		next, err := p.history.At(r.Seq + 1)
		if err != nil {
			return nil, err
		}
		repeats := policy.RepeatsHidden(next, r)
		if next.RepeatsHidden == repeats {
			break
		}
		next.RepeatsHidden = repeats
		p.Tx.UpdateVisibility(next)
		r = next
	}
	return r, nil
}

// SetLogVisibility hides or shows parts of a log entry, and of the revision that it repeats. It returns the entry's id.
func (s *Session) SetLogVisibility(ctx context.Context, input model.LogVisibilityInput) (model.ID, error) {
	hide, show := model.LogPartsOf(input.Hide), model.LogPartsOf(input.Show)
	return Mutate(ctx, s.wiki, s, func(w *Work) (model.ID, error) {
		if err := w.Actor.Need(model.RightRead, model.RightViewPending); err != nil {
			return 0, err
		}
		if err := policy.MayHideParts(w.Actor, hide, show); err != nil {
			return 0, err
		}
		reason, err := policy.Summary("reason", input.Reason)
		if err != nil {
			return 0, err
		}
		entry, p, err := w.lockLogEntry(input.LogEntryID)
		if err != nil {
			return 0, err
		}
		own := (entry.OwnHidden | hide) &^ show
		changed := own != entry.OwnHidden
		entry.OwnHidden = own
		w.Tx.UpdateLogVisibility(entry)
		if p != nil {
			repeatChanged, err := p.hideRepeatedParts(entry, show)
			if err != nil {
				return 0, err
			}
			changed = changed || repeatChanged
		}
		if changed {
			// The record names neither target nor page, which may be what is hidden.
			record := model.LogEntry{Type: model.LogDelete, Action: "event", ActorID: w.Actor.ID, Reason: reason}
			w.Log(record, Details{"logEntryId": entry.ID.String(), "hidden": own.LogList()})
		}
		return entry.ID, nil
	})
}

// lockLogEntry takes an entry that must exist, and its page if a revision follows it. Pages are locked before entries.
func (w *Work) lockLogEntry(id model.ID) (entry *model.LogEntry, p *pageWork, err error) {
	entries, err := w.Tx.LogEntries(w.ctx, []model.ID{id})
	if err != nil {
		return nil, nil, err
	}
	if entries[id] == nil {
		return nil, nil, model.NotFound("there is no log entry %d", id)
	}
	if entries[id].RepeatsRevision {
		if err := w.lockAuthorsRecord(entries[id].RevisionID); err != nil {
			return nil, nil, err
		}
	}
	if entries[id].RepeatsRevision || entries[id].Type == model.LogReview {
		if p, err = w.lockAny(store.Locator{PageID: entries[id].PageID}); err != nil {
			return nil, nil, err
		}
	}
	entry, err = w.Tx.LockLogEntry(w.ctx, id)
	return entry, p, err
}

// hideRepeatedParts makes an entry's revision follow its hidden parts, some of which have just been shown.
// Showing the target alone shows no summary, which may have been hidden for its reason.
func (p *pageWork) hideRepeatedParts(entry *model.LogEntry, shown model.Parts) (changed bool, err error) {
	r, err := p.history.Find(entry.RevisionID)
	if err != nil {
		return false, err
	}
	hidden := r.Hidden&^policy.RepeatedParts(entry, shown&^model.PartTarget) | policy.RepeatedParts(entry, entry.OwnHidden) | r.Erased
	if hidden == r.Hidden {
		return false, nil
	}
	return true, p.setHidden(r, hidden)
}
