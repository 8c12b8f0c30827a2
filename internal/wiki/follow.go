package wiki

import (
	"context"
	"time"

	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// EventCursor returns a place in the feed that is after everything committed so far. Read it before the data
// that it is to go with.
func (s *Session) EventCursor(ctx context.Context) (string, error) {
	if err := s.actor.Need(model.RightRead); err != nil {
		return "", err
	}
	head, err := s.store.NumberChanges(ctx)
	return feed.Cursor{Position: head}.String(), err
}

// Subscription hands out what the feed holds for one client.
type Subscription[T any] struct {
	wiki   *Wiki
	client Client
	needs  []model.Right
	// pick turns a change into what the client gets of it. Session opens one, if it turns out to be needed.
	pick func(ctx context.Context, change *model.Change, skip int, session func() (*Session, error)) ([]T, error)

	identity *store.Identity
	access   uint64
	cursor   feed.Cursor
	changes  []*model.Change
	ready    []T
	// Close frees the client's place among its subscriptions.
	Close func()
}

func subscribe[T any](ctx context.Context, s *Session, after *string, needs ...model.Right) (sub *Subscription[T], err error) {
	if err := s.actor.Need(needs...); err != nil {
		return nil, err
	}
	ctx, stop := s.WithTimeLimit(ctx)
	defer stop()
	sub = &Subscription[T]{wiki: s.Wiki, client: s.client, needs: needs}
	if sub.cursor, err = s.startCursor(ctx, after); err != nil {
		return nil, err
	}
	// The counter is read before the identity, so that no change of access falls between them.
	sub.access = s.feed.Access(s.actor.ID)
	if sub.identity, err = identify(ctx, &s.store.Reader, s.client); err != nil {
		return nil, err
	}
	key, limit := s.limitKey(), s.settings.Limits.SubscriptionsPerClient
	if !s.subscriptions.add(key, 1, limit) {
		return nil, model.Errorf(model.ErrorCodeLimitExceeded,
			"a client may have %d subscriptions open (limits.subscriptions_per_client); close one first", limit)
	}
	sub.Close = func() { s.subscriptions.add(key, -1, limit) }
	return sub, nil
}

func (s *Session) startCursor(ctx context.Context, after *string) (cursor feed.Cursor, err error) {
	if after == nil {
		cursor.Position, err = s.store.NumberChanges(ctx)
		return cursor, err
	}
	if cursor, err = feed.ParseCursor(*after); err != nil {
		return cursor, err
	}
	pruned, head, err := s.store.FeedBounds(ctx)
	// A cursor beyond the head is of another database, or of this one before a restore.
	if err == nil && (cursor.Position < pruned || cursor.Position > head) {
		err = feed.ErrCursorExpired
	}
	return cursor, err
}

// Next waits for the next item. It fails when the client loses access or falls behind the feed's retention.
// While the database is away it keeps trying, so that nothing is lost.
func (sub *Subscription[T]) Next(ctx context.Context) (item T, err error) {
	const retryInterval = 250 * time.Millisecond
	for len(sub.ready) == 0 {
		if err = sub.advance(ctx); model.CodeOf(err) == model.ErrorCodeUnavailable {
			select {
			case <-time.After(retryInterval):
			case <-ctx.Done():
				return item, context.Cause(ctx)
			}
		} else if err != nil {
			return item, err
		}
	}
	item, sub.ready = sub.ready[0], sub.ready[1:]
	return item, nil
}

// advance deals with one change.
func (sub *Subscription[T]) advance(ctx context.Context) (err error) {
	if len(sub.changes) == 0 {
		if sub.changes, err = sub.wiki.feed.Next(ctx, sub.cursor.Position); err != nil {
			return err
		}
	}
	session := func() (*Session, error) { return sub.session(ctx) }
	if sub.accessChanged() {
		if _, err := session(); err != nil {
			return err
		}
	}
	change := sub.changes[0]
	if sub.ready, err = sub.pick(ctx, change, sub.cursor.Events, session); err != nil {
		sub.ready = nil
		return err
	}
	sub.changes, sub.cursor = sub.changes[1:], feed.Cursor{Position: change.Position}
	return nil
}

func (sub *Subscription[T]) accessChanged() bool {
	return sub.identity.Token != nil && sub.access != sub.wiki.feed.Access(sub.identity.User.ID)
}

// session reads the client's identity again only if the feed says that it changed, and all else through the reader
// that subscribers share. So the statements for an event do not grow with their number.
func (sub *Subscription[T]) session(ctx context.Context) (*Session, error) {
	w := sub.wiki
	if sub.accessChanged() {
		access := w.feed.Access(sub.identity.User.ID)
		identity, err := identify(ctx, &w.store.Reader, sub.client)
		if err != nil {
			return nil, err
		}
		sub.identity, sub.access = identity, access
	}
	shared := w.feed.Shared()
	version, err := shared.SiteVersion(ctx)
	if err != nil {
		return nil, err
	}
	sub.identity.SiteVersion = version
	s, err := w.session(ctx, sub.client, sub.identity, shared)
	if err != nil {
		return nil, err
	}
	return s, s.actor.Need(sub.needs...)
}

// PendingChange is a page entering, changing in or leaving the review queue.
type PendingChange struct {
	// Session reads what goes with the change.
	Session    *Session
	Cursor     string
	Kind       model.PendingChangeKind
	PageID     model.ID
	RevisionID model.ID
	At         time.Time
}

// FollowQueue subscribes to the review queue, or to the part of it that filter picks.
func (s *Session) FollowQueue(ctx context.Context, filter model.PendingFilter, after *string) (*Subscription[PendingChange], error) {
	namespaces := filter.Namespaces
	filter, err := s.pendingFilter(filter)
	if err != nil {
		return nil, err
	}
	// A subscription may outlive today's list of namespaces.
	filter.Namespaces = namespaces
	sub, err := subscribe[PendingChange](ctx, s, after, model.RightRead, model.RightViewPending)
	if err != nil {
		return nil, err
	}
	viewer := s.actor.ID
	sub.pick = func(_ context.Context, change *model.Change, _ int, session func() (*Session, error)) ([]PendingChange, error) {
		kind := policy.QueueChangeKind(change, &filter, viewer)
		if kind == "" {
			return nil, nil
		}
		s, err := session()
		return []PendingChange{{
			Session: s, Cursor: feed.Cursor{Position: change.Position}.String(), Kind: kind,
			PageID: change.PageID, RevisionID: change.Queue.RevisionID, At: change.At,
		}}, err
	}
	return sub, nil
}
