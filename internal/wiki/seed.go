package wiki

import (
	"context"
	"time"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Seed hands fill the same wiki under other settings and another clock. All that fill does commits together or not
// at all, and only one Seed runs on a database at a time.
func (w *Wiki) Seed(ctx context.Context, settings *config.Settings, clock func() time.Time, fill func(*Wiki) error) error {
	err := w.store.Seed(ctx, func(db *store.Store) error {
		return fill(New(Options{Store: db, Settings: settings, Log: w.log, Clock: clock}))
	})
	if w.feed != nil {
		w.feed.Committed()
	}
	return err
}

// IsEmpty reports whether the wiki has no page, tag or rule. It may have accounts.
func (w *Wiki) IsEmpty(ctx context.Context) (bool, error) { return w.store.IsEmpty(ctx) }

// OperatorChangedGroups reports whether the operator ever changed an account's groups for this reason.
// No user can forge that record.
func (w *Wiki) OperatorChangedGroups(ctx context.Context, reason string) (bool, error) {
	return w.store.OperatorGave(ctx, model.LogRights, reason)
}
