package wiki

import (
	"cmp"
	"context"
	"time"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// watchChange is a checked WatchInput.
type watchChange struct {
	watch bool
	// expires applies if setExpiry; otherwise a current expiry stays.
	setExpiry bool
	expires   *time.Time
}

func (w *work) watchChange(input *model.WatchInput) (*watchChange, error) {
	if input == nil {
		return nil, nil
	}
	expires, err := input.Expiry.At(w.now)
	change := &watchChange{watch: input.Action == model.WatchActionWatch, setExpiry: input.Expiry != nil, expires: expires}
	return change, cmp.Or(w.actor.NeedAccount("watch pages"), w.actor.NeedGrants(model.GrantEdit), err)
}

// Watch adds a page to the actor's watchlist, or removes it.
func (s *Session) Watch(ctx context.Context, pageID model.ID, input model.WatchInput) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		change, err := w.watchChange(&input)
		if err := cmp.Or(err, w.actor.Need(model.RightRead)); err != nil {
			return Outcome{}, err
		}
		at := store.Locator{PageID: pageID}
		p, err := w.open(at, true)
		if err != nil {
			return Outcome{}, err
		}
		if p == nil || p.page.Deleted || w.viewPage(p.page) == nil {
			return Outcome{}, w.missing(at)
		}
		return p.outcome(nil), p.applyWatch(change)
	})
}

func (p *pageWork) watchOf(user model.ID) (*model.Watch, error) {
	watches, err := p.tx.Watches(p.ctx, user, []model.ID{p.page.ID})
	return watches[p.page.ID], err
}

func (p *pageWork) applyWatch(change *watchChange) error {
	if change == nil {
		return nil
	}
	current, err := p.watchOf(p.actor.ID)
	if err != nil {
		return err
	}
	if (current != nil) != change.watch {
		p.watcher = p.actor.ID
	}
	switch {
	case !change.watch:
		p.tx.DeleteWatch(p.actor.ID, p.page.ID)
	case change.setExpiry || current == nil || model.Expired(current.ExpiresAt, p.now):
		p.tx.PutWatch(p.actor.ID, model.Watch{PageID: p.page.ID, ExpiresAt: change.expires})
	}
	return nil
}

// Watches finds the actor's watches on these pages.
func (s *Session) Watches(ctx context.Context, pages []model.ID) (map[model.ID]*model.Watch, error) {
	if !s.actor.IsAccount() {
		return nil, nil
	}
	watches, err := s.read.Watches(ctx, s.actor.ID, pages)
	for id, watch := range watches {
		if model.Expired(watch.ExpiresAt, s.now) {
			delete(watches, id)
		}
	}
	return watches, err
}
