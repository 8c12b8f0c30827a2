package wiki

import (
	"context"
	"time"

	"github.com/stetwiki/stet/model"
)

// OpenSubscriptions counts the subscriptions on this server.
func (w *Wiki) OpenSubscriptions() (total int) {
	w.subscriptions.mu.Lock()
	defer w.subscriptions.mu.Unlock()
	for _, open := range w.subscriptions.open {
		total += open
	}
	return total
}

// Backlog returns the length of the review queue, and how long its oldest page has waited.
func (w *Wiki) Backlog(ctx context.Context) (pages int, age time.Duration, err error) {
	s, err := w.Operator(ctx)
	if err != nil {
		return 0, 0, err
	}
	queue, err := s.PendingPages(model.PendingFilter{}, model.OrderOldestFirst)
	if err != nil {
		return 0, 0, err
	}
	oldest, err := queue.Read(ctx, model.Window{First: 1})
	if err != nil || len(oldest.Nodes) == 0 {
		return 0, 0, err
	}
	if since := oldest.Nodes[0].PendingSince; since != nil {
		age = max(0, s.now.Sub(*since))
	}
	pages, err = queue.Count(ctx)
	return pages, age, err
}
