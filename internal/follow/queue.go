package follow

import (
	"context"
	"time"

	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// PendingChange is a page entering, changing in or leaving the review queue.
type PendingChange struct {
	// Session reads what goes with the change.
	Session    *wiki.Session
	Cursor     string
	Kind       model.PendingChangeKind
	PageID     model.ID
	RevisionID model.ID
	At         time.Time
}

// Queue subscribes to the review queue, or to the part of it that filter picks.
func (f *Service) Queue(ctx context.Context, s *wiki.Session, filter model.PendingFilter, after *string) (*Subscription[PendingChange], error) {
	filter, err := s.Site().PendingFilter(filter)
	if err != nil {
		return nil, err
	}
	if err := s.Actor().Viewer().MayAskByRisk(filter.RiskBounds(), ""); err != nil {
		return nil, err
	}
	if filter.Author, err = authorName(ctx, s, filter.Author); err != nil {
		return nil, err
	}
	sub, err := subscribe[PendingChange](ctx, f, s, after, model.RightRead, model.RightViewPending)
	if err != nil {
		return nil, err
	}
	viewer := s.Actor().ID
	needsFacts := filter.Category != nil || filter.Redirect != nil || filter.Author != nil || filter.RiskBounds().Set()
	sub.pick = func(ctx context.Context, change *model.Change, _ int) (*PendingChange, feed.Cursor, error) {
		cursor := feed.Cursor{Position: change.Position}
		if change.Queue != nil && needsFacts {
			session, err := sub.session(ctx)
			if err != nil {
				return nil, cursor, err
			}
			if change, err = f.withFactsFor(ctx, session, change, filter); err != nil {
				return nil, cursor, err
			}
		}
		kind := policy.QueueChangeKind(change, &filter, viewer)
		if kind == "" {
			return nil, cursor, nil
		}
		session, err := sub.session(ctx)
		if err != nil {
			return nil, feed.Cursor{}, err
		}
		return &PendingChange{
			Session: session, Cursor: cursor.String(), Kind: kind,
			PageID: change.PageID, RevisionID: change.Queue.RevisionID, At: change.At,
		}, cursor, nil
	}
	return sub, nil
}

// withFactsFor returns a change of the queue with what a filter asks about, as far as the viewer may know it by now.
func (f *Service) withFactsFor(ctx context.Context, s *wiki.Session, change *model.Change, filter model.PendingFilter) (*model.Change, error) {
	var err error
	if filter.Category != nil || filter.Redirect != nil {
		if change, err = s.WithHiddenLinks(ctx, change); err != nil {
			return nil, err
		}
	}
	if filter.RiskBounds().Set() {
		if change, err = f.withRisks(ctx, s, change); err != nil {
			return nil, err
		}
	}
	if filter.Author == nil {
		return change, nil
	}
	return f.withAuthorship(ctx, s, change, *filter.Author)
}
