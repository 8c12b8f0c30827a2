package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/model"
)

// WebhookEvent returns one of a change's events as a webhook may see it now: with what is pending, and without
// what is hidden. It returns nil if that leaves nothing.
func (w *Wiki) WebhookEvent(ctx context.Context, change *model.Change, index int) (*Event, error) {
	s, err := w.Operator(ctx)
	if err != nil {
		return nil, err
	}
	// Reading what is hidden takes the grant ADMIN.
	s.actor.Grants = []model.Grant{model.GrantRead}
	events, err := s.Events(ctx, change, model.EventFilter{}, index)
	if err != nil || len(events) == 0 {
		return nil, err
	}
	// If this event was left out, the first is a later one.
	cursor, err := feed.ParseCursor(events[0].Cursor)
	if err != nil || cursor.Events != (index+1)%len(change.Events) {
		return nil, err
	}
	return &events[0], nil
}
