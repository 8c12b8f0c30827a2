package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// DeletePage hides a page and its history, and frees its title.
func (s *Session) DeletePage(ctx context.Context, id model.ID, reason *string) (Outcome, error) {
	return onPage(ctx, s, store.Locator{PageID: id}, reason, func(p *pageWork, reason string) error {
		if err := p.actor.Need(model.RightDelete); err != nil {
			return err
		}
		p.page.Deleted = true
		p.record(model.LogDelete, "delete", 0, reason, nil)
		return nil
	})
}

// UndeletePage brings a page back with its history, reviews and settings.
func (s *Session) UndeletePage(ctx context.Context, id model.ID, reason *string) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		reason, badReason := policy.Summary("reason", reason)
		if err := cmp.Or(w.actor.Need(model.RightRead, model.RightViewPending, model.RightDelete), badReason); err != nil {
			return Outcome{}, err
		}
		at := store.Locator{PageID: id}
		p, err := w.open(at, true)
		switch {
		case err != nil:
			return Outcome{}, err
		case p == nil:
			return Outcome{}, w.missing(at)
		case !p.page.Deleted:
			return Outcome{}, model.BadInput("page %d is not deleted", id)
		}
		holders, err := w.tx.PagesByTitle(ctx, []model.Title{p.page.Title})
		if err != nil {
			return Outcome{}, err
		}
		if len(holders) > 0 {
			return Outcome{}, model.Errorf(model.ErrorCodeAlreadyExists,
				"another page has the title %q; move or delete it first", w.site.Format(p.page.Title))
		}
		p.page.Deleted = false
		p.record(model.LogDelete, "restore", 0, reason, nil)
		return p.outcome(nil), nil
	})
}

// SetRevisionVisibility hides or shows parts of a revision.
func (s *Session) SetRevisionVisibility(ctx context.Context, input model.RevisionVisibilityInput) (Outcome, error) {
	hide, show := model.PartsOf(input.Hide), model.PartsOf(input.Show)
	return onRevision(ctx, s, input.RevisionID, "reason", input.Reason, func(p *pageWork, r *model.Revision, reason string) error {
		switch err := p.actor.Need(model.RightDeleteRevision); {
		case err != nil:
			return err
		case hide|show == 0 || hide.Has(show):
			return model.BadInput("name at least one part in hide or show, and none in both")
		case hide.Has(model.PartContent) && r.ID == p.page.Latest.ID:
			return model.BadInput("the content of a page's latest revision cannot be hidden; revert it first")
		}
		changed := r.Hidden ^ ((r.Hidden | hide) &^ show)
		if changed == 0 {
			return nil
		}
		if r.Hidden ^= changed; hide != 0 {
			r.Mark = model.MarkFirm
		}
		p.tx.UpdateVisibility(r)
		p.record(model.LogDelete, "revision", r.ID, reason, details{"hidden": r.Hidden.List()})
		if changed.Has(model.PartAuthor) {
			if err := p.rename(r.AuthorID); err != nil {
				return err
			}
		}
		if changed.Has(model.PartContent) {
			return p.contentVisibilityChanged(r)
		}
		return nil
	})
}

// rename rewrites the page's generated summaries that name a user who has just been hidden or shown.
func (p *pageWork) rename(user model.ID) error {
	hidden, err := p.tx.HiddenAuthors(p.ctx, p.page.ID)
	if err != nil {
		return err
	}
	slices.Sort(hidden)
	p.page.HiddenAuthors = hidden
	namings, err := p.tx.Namings(p.ctx, p.page.ID, user)
	if err != nil {
		return err
	}
	for id, naming := range namings {
		summary, err := p.fillNames(naming)
		if err != nil {
			return err
		}
		p.tx.UpdateSummary(id, summary)
	}
	return nil
}

func (p *pageWork) contentVisibilityChanged(r *model.Revision) error {
	if r.ID == p.page.Latest.ID {
		text, err := p.mainText(r)
		if err != nil {
			return err
		}
		p.page.Links = p.site.links(r.Content.Main().Model, text)
	}
	if r.ID == p.page.Deferral.ProvisionalID {
		if err := p.withdrawProvisional(); err != nil {
			return err
		}
		return p.acceptProvisionally()
	}
	if r.Flag.Level == 0 {
		return nil
	}
	if err := p.findAccepted(); err != nil || !r.Accepted() {
		return err
	}
	// A review that is visible again replaces a provisional one, and covers what it covered before.
	if err := p.withdrawProvisional(); err != nil {
		return err
	}
	return p.setProblems(policy.Uncovered(p.page.Deferral.Problems, r.Seq))
}
