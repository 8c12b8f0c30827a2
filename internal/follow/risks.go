package follow

import (
	"cmp"
	"context"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// concernsRisk reports whether an event is about a revision whose risk is within bounds. It fails once the viewer has
// lost the right to know.
func concernsRisk(ctx context.Context, event *Event, bounds model.RiskBounds) (bool, error) {
	if err := event.Session.Actor().Viewer().NeedRisk(); err != nil {
		return false, err
	}
	revisions, err := event.Session.Revisions(ctx, []model.ID{event.RevisionID})
	return bounds.Hold(model.Value(revisions[event.RevisionID]).Risk), err
}

// withRisks returns a change of the queue whose entries have the risks that their revisions have now. It fails once the
// viewer has lost the right to know.
func (f *Service) withRisks(ctx context.Context, s *wiki.Session, change *model.Change) (*model.Change, error) {
	failures := []error{s.Actor().Viewer().NeedRisk()}
	marked := change.WithQueueEntries(func(entry *model.QueueEntry) {
		risk, err := f.hub.Shared().RiskIn(ctx, change.PageID, entry.Pending)
		failures = append(failures, err)
		entry.Risk = risk
	})
	if before := marked.Queue.Before; before != nil && marked.Queue.Rescored {
		before.Risk = nil
	}
	return marked, cmp.Or(failures...)
}
