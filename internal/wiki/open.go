package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// lockAny takes a page, deleted or not, and returns nil if there is none.
func (w *Work) lockAny(at store.Locator) (*pageWork, error) {
	opened, err := w.openLocked(at)
	if err != nil {
		return nil, err
	}
	if opened.Page == nil {
		return nil, nil
	}
	return w.adoptLocked(opened)
}

// lockOrClaim takes the page with a title, or claims the title for a page that has no revision yet.
func (w *Work) lockOrClaim(title model.Title) (*pageWork, error) {
	opened, err := w.openLocked(store.Locator{Title: title})
	if err != nil {
		return nil, err
	}
	if opened.Page == nil {
		if opened.Page, err = w.claim(title); err != nil {
			return nil, err
		}
	}
	return w.adoptLocked(opened)
}

func (w *Work) openLocked(at store.Locator) (store.Opened, error) {
	if w.Actor.ID == 0 && !w.Actor.IsOperator() && !w.registeredAddress {
		w.Tx.RegisterAddress(&w.Actor.User)
		w.registeredAddress = true
	}
	how := store.Opening{Lock: true}
	if w.expectsEdit {
		how.Record = new(w.recordWanted())
	}
	return w.Tx.OpenPage(w.ctx, at, how)
}

func (w *Work) adoptLocked(opened store.Opened) (*pageWork, error) {
	// The wait for the lock may have been long.
	w.Session.now = w.Session.wiki.Now()
	w.reservedLogIDs = opened.NextLogIDs[:]
	p := w.adopt(opened)
	return p, p.expireSettings()
}

// lock takes a page that must exist. Whoever works on a page sees what is pending there.
func (w *Work) lock(at store.Locator) (*pageWork, error) {
	if err := w.Actor.Need(model.RightRead, model.RightViewPending); err != nil {
		return nil, err
	}
	p, err := w.lockAny(at)
	if err != nil {
		return nil, err
	}
	if p == nil || p.page.Deleted {
		return nil, w.notFound(at)
	}
	return p, nil
}

// lockToEdit is lock for an operation that goes on to save an edit.
func (w *Work) lockToEdit(at store.Locator) (*pageWork, error) {
	w.expectEdit()
	return w.lock(at)
}

// peek is lock for a rehearsal, which holds nobody up.
func (w *Work) peek(at store.Locator) (*pageWork, error) {
	if err := w.Actor.Need(model.RightRead, model.RightViewPending); err != nil {
		return nil, err
	}
	opened, err := w.Tx.OpenPage(w.ctx, at, store.Opening{})
	if err != nil {
		return nil, err
	}
	if opened.Page == nil || opened.Page.Deleted {
		return nil, w.notFound(at)
	}
	opened.Page.Lapse(w.Now())
	return w.adopt(opened), nil
}

// lockRevision takes the page of a revision that must exist.
func (w *Work) lockRevision(id model.ID) (*pageWork, *model.Revision, error) {
	p, err := w.lock(store.Locator{RevisionID: id})
	if err != nil {
		return nil, nil, err
	}
	r, err := p.history.Find(id)
	return p, r, err
}

// claim makes a page that has no revision yet.
func (w *Work) claim(title model.Title) (*model.Page, error) {
	id, err := w.Tx.CreatePage(w.ctx, title)
	return &model.Page{ID: id, Title: title}, err
}

func (w *Work) notFound(at store.Locator) error {
	switch {
	case at.Title.Name != "":
		return model.NotFound("there is no page %q", w.Site.Format(at.Title))
	case at.RevisionID != 0:
		return model.NotFound("there is no revision %d", at.RevisionID)
	case at.PageID != 0:
		return model.NotFound("there is no page with the id %d", at.PageID)
	}
	return model.NotFound("nothing has the id 0")
}

// locate reads the two ways in which an input can name a page.
func (s *Session) locate(ctx context.Context, idArgument string, id *model.ID, title *string) (store.Locator, error) {
	if (id == nil) == (title == nil) {
		return store.Locator{}, model.BadInput("give exactly one of %s and title", idArgument)
	}
	if id != nil {
		return store.Locator{PageID: *id}, nil
	}
	parsed, err := s.ReadTitle(ctx, *title)
	return store.Locator{Title: parsed}, err
}

// onPage runs an operation on a locked page, with its reason checked.
func (s *Session) onPage(ctx context.Context, at store.Locator, rawReason *string,
	operation func(p *pageWork, reason string) error) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		reason, err := policy.Summary("reason", rawReason)
		if err != nil {
			return Outcome{}, err
		}
		p, err := w.lock(at)
		if err != nil {
			return Outcome{}, err
		}
		return p.outcome(nil), operation(p, reason)
	})
}

// onRevision runs an operation on a revision, with its page locked and its reason checked.
func (s *Session) onRevision(ctx context.Context, id model.ID, reasonArgument string, rawReason *string,
	operation func(p *pageWork, r *model.Revision, reason string) error) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		reason, err := policy.Summary(reasonArgument, rawReason)
		if err != nil {
			return Outcome{}, err
		}
		p, r, err := w.lockRevision(id)
		if err != nil {
			return Outcome{}, err
		}
		p.subject = r.ID
		return p.outcome(r), operation(p, r, reason)
	})
}
