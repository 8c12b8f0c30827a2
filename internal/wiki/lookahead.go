package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Lookahead names what a request will read first.
type Lookahead struct {
	Revisions []model.ID
	// A page is named by its id or else its title. Versions asks for its latest and stable revisions too.
	PageID   model.ID
	Title    string
	Versions bool
	// Queue is how many pages to read from the head of the whole queue, and QueueLatest asks for their revisions too.
	Queue       int
	QueueOrder  model.Order
	QueueLatest bool
}

// OpenAhead is Open for a request that only reads. It fetches rows in the round trip that authenticates the client;
// the session's reads then judge them as they would any other.
func (w *Wiki) OpenAhead(ctx context.Context, client Client, look Lookahead) (*Session, error) {
	ahead := store.Lookahead{Revisions: look.Revisions, Page: store.Locator{PageID: look.PageID}, Versions: look.Versions}
	if site := w.site.Load(); site != nil && look.Title != "" {
		if title, err := site.Parse(look.Title); err == nil {
			ahead.Page = store.Locator{Title: title}
		}
	}
	if look.Queue != 0 {
		// The viewer is not known yet. One who may see less gets another statement, for which these rows do not count.
		anyone := Session{Wiki: w, actor: policy.Operator(), now: w.time()}
		ahead.Queue = &store.PageQuery{List: store.PendingPages, Scope: anyone.scope(), Order: look.QueueOrder}
		ahead.QueueWindow, ahead.QueueLatest = model.Window{First: look.Queue}, look.QueueLatest
	}
	if ahead.Revisions == nil && ahead.Page == (store.Locator{}) && ahead.Queue == nil {
		return w.Open(ctx, client)
	}
	return w.authenticate(ctx, client, w.store.Ahead(ahead))
}
