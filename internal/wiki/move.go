package wiki

import (
	"cmp"
	"context"
	"fmt"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// MovePage gives a page a new title. Its history, reviews and settings follow it.
func (s *Session) MovePage(ctx context.Context, input model.MovePageInput) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		to, badTitle := w.Site.Parse(input.NewTitle)
		reason, badReason := policy.Summary("reason", input.Reason)
		if err := cmp.Or(badTitle, badReason, w.Actor.NeedAccount("move pages")); err != nil {
			return Outcome{}, err
		}
		// The redirect that is left behind gets a score.
		w.Tx.ShareRecord(w.Actor.ID)
		w.Tx.LockForMove(input.PageID, to)
		p, err := w.lock(store.Locator{PageID: input.PageID})
		if err != nil {
			return Outcome{}, err
		}
		if err := w.policy.MayMove(w.Actor, p.page, to, input.LeaveRedirect); err != nil {
			return Outcome{}, err
		}
		before := *p.page
		if err := w.vacate(to, &before); err != nil {
			return Outcome{}, err
		}
		summary := fmt.Sprintf("Moved %s to %s", w.Site.Format(before.Title), w.Site.Format(to))
		if err := p.move(to, summary, reason); err != nil {
			return Outcome{}, err
		}
		if !input.LeaveRedirect {
			return p.outcome(nil), nil
		}
		return p.outcome(nil), w.leaveRedirect(&before, to, summary)
	})
}

// vacate frees a title that holds nothing but a redirect to the page that is moving there.
func (w *Work) vacate(title model.Title, moving *model.Page) error {
	from := moving.Title
	if title == from {
		return model.Errorf(model.ErrorCodeAlreadyExists, "the page has the title %q already", w.Site.Format(title))
	}
	holder, err := w.lockAny(store.Locator{Title: title})
	if err != nil {
		return err
	}
	if holder == nil {
		return nil
	}
	target, noTarget := w.Site.Parse(holder.page.Links.Redirect)
	if noTarget != nil || target != from || holder.page.Latest.Seq > 1 {
		return model.Errorf(model.ErrorCodeAlreadyExists, "another page has the title %q", w.Site.Format(title))
	}
	if err := w.policy.MayReplace(w.Actor, holder.page, moving); err != nil {
		return err
	}
	holder.page.Deleted = true
	holder.log(model.LogDelete, "delete_redir", 0, "", nil)
	return holder.settle()
}

func (p *pageWork) move(to model.Title, summary, reason string) error {
	p.page.Title = to
	p.page.VouchedAtTitle = false
	r, err := p.saveNull(model.OriginMove, summary, reason)
	if err != nil {
		return err
	}
	p.log(model.LogMove, "move", r.ID, reason, Details{"newTitle": p.Site.Format(to)})
	return p.settle()
}

// leaveRedirect guards the title that a page had as the page did.
func (w *Work) leaveRedirect(moved *model.Page, to model.Title, summary string) error {
	page, err := w.claim(moved.Title)
	if err != nil {
		return err
	}
	p := w.adopt(store.Opened{Page: page})
	p.page.Protection = moved.Protection
	p.page.Stabilization = moved.Stabilization
	p.keeps = w.policy.RedirectKeeps(moved)
	target := w.Site.Format(to)
	if to.Namespace == model.NamespaceCategory {
		// Without the colon the link would put the redirect in the category.
		target = ":" + target
	}
	texts := policy.Texts{}
	main := texts.Slot(model.MainSlot, model.ModelWikitext, "#REDIRECT [["+target+"]]")
	bot := w.Actor.HasRightIgnoringGrants(model.RightBot)
	_, err = p.save(draft{content: model.Content{main}, texts: texts, summary: summary, bot: bot})
	return err
}
