package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Watches finds an account's watches on these pages, expired ones too.
func (r *Reader) Watches(ctx context.Context, user model.ID, pages []model.ID) (map[model.ID]*model.Watch, error) {
	scan := func(rows pgx.Rows) (*model.Watch, error) {
		watch := &model.Watch{}
		return watch, rows.Scan(idOf(&watch.PageID), &watch.ExpiresAt)
	}
	return keyed(ctx, r, scan, func(w *model.Watch) model.ID { return w.PageID },
		fixed(`SELECT page_id, expires_at FROM watches WHERE user_id = $1 AND page_id = ANY($2)`, int64(user), ints(pages)))
}

// PutWatch adds or replaces a watch on a locked page.
func (tx *Tx) PutWatch(user model.ID, watch model.Watch) {
	tx.exec(`INSERT INTO watches (page_id, user_id, expires_at) VALUES ($1, $2, $3)
		ON CONFLICT (page_id, user_id) DO UPDATE SET expires_at = excluded.expires_at`, int64(watch.PageID), int64(user), watch.ExpiresAt)
}

// DeleteWatch removes a watch from a locked page.
func (tx *Tx) DeleteWatch(user, page model.ID) {
	tx.exec(`DELETE FROM watches WHERE page_id = $1 AND user_id = $2`, int64(page), int64(user))
}

// Watcher is one account on one page.
type Watcher struct{ UserID, PageID model.ID }

// LapsedWatches finds watches that have expired and are still stored.
func (r *Reader) LapsedWatches(ctx context.Context, now time.Time) ([]Watcher, error) {
	scan := func(rows pgx.Rows) (w Watcher, err error) {
		err = rows.Scan(&w.UserID, &w.PageID)
		return w, err
	}
	return all(ctx, r, scan, fixed(`SELECT user_id, page_id FROM watches WHERE expires_at <= $1`, now))
}
