package wiki

import (
	"context"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// Event is one thing that happened, as its viewer may see it. Ids that do not apply are 0.
type Event struct {
	// Session reads what goes with the event.
	Session                     *Session
	Cursor                      string
	Kind                        model.EventKind
	ActorID, PageID, RevisionID model.ID
	Title, PreviousTitle        string
	LogEntry                    *model.LogEntry
	At                          time.Time
}

// FollowEvents subscribes to everything that happens, or to the part of it that filter picks.
func (s *Session) FollowEvents(ctx context.Context, filter model.EventFilter, after *string) (*Subscription[Event], error) {
	sub, err := subscribe[Event](ctx, s, after, model.RightRead)
	if err != nil {
		return nil, err
	}
	sub.pick = func(ctx context.Context, change *model.Change, skip int, session func() (*Session, error)) ([]Event, error) {
		if !slices.ContainsFunc(change.Events, func(e model.Event) bool { return policy.PicksEvent(filter, change, e) }) {
			return nil, nil
		}
		s, err := session()
		if err != nil {
			return nil, err
		}
		return s.Events(ctx, change, filter, skip)
	}
	return sub, nil
}

// Events returns the events of a change, after the first skip, that filter picks and that the viewer may see now.
func (s *Session) Events(ctx context.Context, change *model.Change, filter model.EventFilter, skip int) (events []Event, err error) {
	actorID, horizon, revisions, err := s.viewChange(ctx, change)
	if err != nil {
		return nil, err
	}
	for i, stored := range change.Events {
		seq := max(1, model.Value(revisions[stored.RevisionID]).Seq)
		if i < skip || !policy.PicksEvent(filter, change, stored) || s.stableOnly() && change.PageID != 0 && seq > horizon {
			continue
		}
		cursor := feed.Cursor{Position: change.Position - 1, Events: i + 1}
		if i == len(change.Events)-1 {
			cursor = feed.Cursor{Position: change.Position}
		}
		event := Event{
			Session: s, Cursor: cursor.String(), Kind: stored.Kind, ActorID: actorID, PageID: change.PageID,
			RevisionID: stored.RevisionID, Title: change.Title, PreviousTitle: change.PreviousTitle, At: change.At,
		}
		if stored.Kind == model.EventKindLogged {
			entry, err := s.read.LogEntry(ctx, s.scope(), stored.LogEntryID)
			if err != nil {
				return nil, err
			}
			if entry == nil {
				continue
			}
			event.LogEntry = s.redactLogEntry(entry)
			event.ActorID = event.LogEntry.ActorID
		}
		events = append(events, event)
	}
	return events, nil
}

// viewChange returns a change's actor unless their name is hidden now, how far the viewer sees its page, and its
// revisions as stored.
func (s *Session) viewChange(ctx context.Context, change *model.Change) (actor model.ID, horizon int, revisions map[model.ID]*model.Revision, err error) {
	if change.PageID == 0 {
		return change.ActorID, 0, nil, nil
	}
	var ids []model.ID
	for _, event := range change.Events {
		if event.RevisionID != 0 {
			ids = append(ids, event.RevisionID)
		}
	}
	if revisions, err = s.read.Revisions(ctx, ids); err != nil {
		return 0, 0, nil, err
	}
	actor = change.ActorID
	for _, r := range revisions {
		if r.AuthorID == change.ActorID && !s.seesHidden() && (r.Deleted || r.Hidden.Has(model.PartAuthor)) {
			actor = 0
		}
	}
	if s.stableOnly() {
		pages, err := s.read.Pages(ctx, []model.ID{change.PageID})
		if err != nil {
			return 0, 0, nil, err
		}
		// They may know of a deleted page that they could once see, or they could not purge it.
		horizon = model.Value(s.viewEvenIfDeleted(pages[change.PageID])).Latest.Seq
	}
	return actor, horizon, revisions, nil
}
