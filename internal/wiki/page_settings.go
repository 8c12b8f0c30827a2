package wiki

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// onPage runs an operation on a locked page, with its reason checked.
func onPage(ctx context.Context, s *Session, at store.Locator, reason *string, operation func(p *pageWork, reason string) error) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		reason, err := policy.Summary("reason", reason)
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

// Stabilize chooses which version of a page readers get, and whose edits skip review.
func (s *Session) Stabilize(ctx context.Context, input model.StabilizeInput) (Outcome, error) {
	at, err := s.locate(ctx, "pageId", input.PageID, input.Title)
	if err != nil {
		return Outcome{}, err
	}
	return onPage(ctx, s, at, input.Reason, func(p *pageWork, reason string) error {
		if err := p.policy.MayStabilize(p.actor, p.page); err != nil {
			return err
		}
		expires, badExpiry := input.Expiry.At(p.now)
		watch, badWatch := p.watchChange(input.Watch)
		settings, badSettings := p.policy.Stabilization(model.Stabilization{
			Default: model.Value(input.DefaultVersion), Restriction: model.Value(input.AutoreviewRestriction), ExpiresAt: expires,
		})
		if err := cmp.Or(badSettings, badExpiry, badWatch); err != nil {
			return err
		}
		old := p.page.Stabilization
		if old.Default == settings.Default && old.Restriction == settings.Restriction && model.SameTime(old.ExpiresAt, settings.ExpiresAt) {
			return p.applyWatch(watch)
		}
		if err := p.stabilize(settings, reason, p.policy.StabilizeAccepts(old, input.Review)); err != nil {
			return err
		}
		return p.applyWatch(watch)
	})
}

func (p *pageWork) stabilize(settings model.Stabilization, reason string, accept bool) error {
	p.page.Stabilization = settings
	action, summary, particulars := "reset", "Reset the review settings", details(nil)
	if settings.Default != "" {
		action = "config"
		summary = fmt.Sprintf("Changed the review settings (readers get the %s revision, restriction: %s%s)",
			strings.ToLower(string(settings.Default)), cmp.Or(settings.Restriction, "none"), until(settings.ExpiresAt))
		particulars = details{
			"defaultVersion": settings.Default, "autoreviewRestriction": model.Optional(settings.Restriction), "expiresAt": settings.ExpiresAt,
		}
	}
	previous, err := p.revision(p.standing().Stable.ID)
	if err != nil {
		return err
	}
	r, err := p.saveNull(model.OriginStabilize, summary, reason)
	if err != nil {
		return err
	}
	p.record(model.LogStable, action, r.ID, reason, particulars)
	if !accept || r.Flag.Level > 0 {
		return nil
	}
	r.Flag = p.flag(1, true)
	p.tx.UpdateFlag(r)
	p.record(model.LogReview, "autoreview", r.ID, "", details{"level": 1})
	return p.accept(r, previous)
}

func until(expires *time.Time) string {
	if expires == nil {
		return ""
	}
	return ", until " + expires.UTC().Format(time.RFC3339)
}

// ProtectPage sets the levels needed to edit and to move a page.
func (s *Session) ProtectPage(ctx context.Context, input model.ProtectPageInput) (Outcome, error) {
	return onPage(ctx, s, store.Locator{PageID: input.PageID}, input.Reason, func(p *pageWork, reason string) error {
		expires, badExpiry := input.Expiry.At(p.now)
		protection, badLevel := policy.Protection(model.Protection{
			Edit: model.Value(input.Edit), Move: model.Value(input.Move), ExpiresAt: expires,
		})
		if err := cmp.Or(p.actor.Need(model.RightProtect), badLevel, badExpiry); err != nil {
			return err
		}
		old := p.page.Protection
		if old.Edit == protection.Edit && old.Move == protection.Move && model.SameTime(old.ExpiresAt, protection.ExpiresAt) {
			return nil
		}
		p.page.Protection = protection
		action, summary, particulars := "unprotect", "Removed the protection", details(nil)
		if protection != (model.Protection{}) {
			action = "protect"
			summary = fmt.Sprintf("Protected the page (edit: %s, move: %s%s)",
				cmp.Or(protection.Edit, "anyone"), cmp.Or(protection.Move, "anyone"), until(protection.ExpiresAt))
			particulars = details{
				"edit": model.Optional(protection.Edit), "move": model.Optional(protection.Move), "expiresAt": protection.ExpiresAt,
			}
		}
		r, err := p.saveNull(model.OriginProtect, summary, reason)
		if err == nil {
			p.record(model.LogProtect, action, r.ID, reason, particulars)
		}
		return err
	})
}
