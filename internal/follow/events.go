package follow

import (
	"context"
	"time"

	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Event is one thing that happened, as its viewer may see it. Ids that do not apply are 0.
type Event struct {
	wiki.Event
	// Session reads what goes with the event.
	Session *wiki.Session
	Cursor  string
	At      time.Time
}

// Events subscribes to everything that happens, or to the part of it that filter picks.
func (f *Service) Events(ctx context.Context, s *wiki.Session, filter model.EventFilter, after *string) (*Subscription[Event], error) {
	if err := s.Actor().Viewer().MayAskByRisk(model.RiskBounds{Min: filter.MinRisk}, ""); err != nil {
		return nil, err
	}
	author, err := authorName(ctx, s, filter.Author)
	if err != nil {
		return nil, err
	}
	filter.Author = author
	sub, err := subscribe[Event](ctx, f, s, after, model.RightRead)
	if err != nil {
		return nil, err
	}
	sub.pick = func(ctx context.Context, change *model.Change, index int) (*Event, feed.Cursor, error) {
		for index < len(change.Events) && !policy.PicksEvent(filter, change, change.Events[index]) {
			index++
		}
		if index >= len(change.Events) {
			return nil, feed.Cursor{Position: change.Position}, nil
		}
		session, err := sub.session(ctx)
		if err != nil {
			return nil, feed.Cursor{}, err
		}
		event, err := visibleEvent(ctx, session, change, index)
		if err != nil {
			return nil, feed.Cursor{}, err
		}
		picked, err := f.picksVisibly(ctx, filter, change, event)
		if !picked {
			event = nil
		}
		return event, cursorAfter(change, index), err
	}
	return sub, nil
}

// picksVisibly applies the parts of a filter that must go by what the viewer sees of an event, which may be nothing.
func (f *Service) picksVisibly(ctx context.Context, filter model.EventFilter, change *model.Change, event *Event) (bool, error) {
	// That a filter on the page picked an event would tell its hidden target.
	if event == nil || event.PageID == 0 && (filter.PageID != nil || filter.Namespaces != nil) {
		return false, nil
	}
	if filter.Watched != nil {
		watched, err := f.hub.Shared().WatchedBy(ctx, event.PageID, event.Session.Actor().ID, event.Session.Now())
		if err != nil {
			return false, err
		}
		if watched != *filter.Watched {
			return false, nil
		}
	}
	if filter.MinRisk != nil {
		risky, err := concernsRisk(ctx, event, model.RiskBounds{Min: filter.MinRisk})
		if !risky {
			return false, err
		}
	}
	if filter.Author == nil {
		return true, nil
	}
	return f.concernsAuthor(ctx, change, event, *filter.Author)
}

// WebhookEvent returns one of a change's events as a webhook may see it now: with what is pending, and without
// what is hidden. It returns nil if that leaves nothing.
func WebhookEvent(ctx context.Context, w *wiki.Wiki, change *model.Change, index int) (*Event, error) {
	s, err := w.Observer(ctx)
	if err != nil {
		return nil, err
	}
	return visibleEvent(ctx, s, change, index)
}

// visibleEvent returns nil for an event that the viewer may not see.
func visibleEvent(ctx context.Context, s *wiki.Session, change *model.Change, index int) (*Event, error) {
	visible, err := s.Event(ctx, change, index)
	if err != nil {
		return nil, err
	}
	if visible == nil {
		return nil, nil
	}
	return &Event{Event: *visible, Session: s, Cursor: cursorAfter(change, index).String(), At: change.At}, nil
}

// cursorAfter is the place in the feed right after one of a change's events.
func cursorAfter(change *model.Change, index int) feed.Cursor {
	if index == len(change.Events)-1 {
		return feed.Cursor{Position: change.Position}
	}
	return feed.Cursor{Position: change.Position - 1, Events: index + 1}
}
