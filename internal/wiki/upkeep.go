package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// AnnounceExpiries tells subscribers of the stabilizations, protections and watches that have expired.
// Reads judge expiry by themselves and do not wait for it.
func (w *Wiki) AnnounceExpiries(ctx context.Context) error {
	s, err := w.Operator(ctx)
	if err != nil {
		return err
	}
	pages, err := w.store.LapsedPages(ctx, s.now)
	if err != nil {
		return err
	}
	lapsed, err := w.store.LapsedWatches(ctx, s.now)
	if err != nil {
		return err
	}
	for _, id := range pages {
		lapsed = append(lapsed, store.Watcher{PageID: id})
	}
	for _, item := range lapsed {
		if _, err := transact(ctx, s, func(w *work) (struct{}, error) { return struct{}{}, w.expire(item) }); err != nil {
			return err
		}
	}
	return nil
}

// expire locks a page, which by itself announces its lapsed settings, and drops an account's watch if it has expired.
func (w *work) expire(item store.Watcher) error {
	p, err := w.open(store.Locator{PageID: item.PageID}, true)
	if err != nil || p == nil || item.UserID == 0 {
		return err
	}
	watch, err := p.watchOf(item.UserID)
	if watch != nil && model.Expired(watch.ExpiresAt, w.now) {
		w.tx.DeleteWatch(item.UserID, item.PageID)
		p.watcher = item.UserID
	}
	return err
}

// Prune drops events past their retention, old idempotency keys, and expired tokens and blocks.
func (w *Wiki) Prune(ctx context.Context) error {
	now := w.time()
	if err := w.store.PruneChanges(ctx, now.AddDate(0, 0, -w.settings.Feed.RetentionDays)); err != nil {
		return err
	}
	return w.store.PruneExpired(ctx, now.Add(-ReceiptLife), now)
}
