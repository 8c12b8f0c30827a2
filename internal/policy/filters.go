package policy

import (
	"slices"
	"time"

	"github.com/stetwiki/stet/model"
)

// PicksEvent reports whether a filter picks one of a change's events, leaving its author, risk and watches aside. A move
// counts for both its namespaces.
func PicksEvent(f model.EventFilter, change *model.Change, event model.Event) bool {
	inNamespace := change.PageID != 0 && slices.Contains(f.Namespaces, change.Namespace) ||
		change.PreviousTitle != "" && slices.Contains(f.Namespaces, change.PreviousNamespace)
	return (f.Kinds == nil || slices.Contains(f.Kinds, event.Kind)) &&
		(f.Namespaces == nil || inNamespace) &&
		(f.PageID == nil || change.PageID != 0 && *f.PageID == change.PageID)
}

// QueueChangeKind says what a change of the queue means to a viewer who follows the part that filter picks.
// It is empty when the change means nothing to them.
func QueueChangeKind(change *model.Change, filter *model.PendingFilter, viewer model.ID) model.PendingChangeKind {
	queue := change.Queue
	if queue == nil {
		return ""
	}
	watches := viewer != 0 && slices.Contains(change.Watchers, viewer)
	watched := watches != (viewer != 0 && queue.Watcher == viewer)
	before := matchesVisibly(queue.Before, filter, watched)
	after := matchesVisibly(queue.After, filter, watches)
	switch {
	case before && after && !queue.Quiet:
		return model.PendingChangeKindUpdated
	// What is hidden must not decide the answer, so a page that may have been in the queue is seen to leave.
	case mayMatch(queue.Before, filter, watched) && !after:
		return model.PendingChangeKindLeft
	case after && !before:
		return model.PendingChangeKindEntered
	}
	return ""
}

// matchesVisibly reports whether a filter picks an entry by what the viewer may see of it.
func matchesVisibly(entry *model.QueueEntry, f *model.PendingFilter, watched bool) bool {
	return matches(entry, f, watched) && matchesLinks(entry, f) && matchesAuthor(entry, f) && matchesRisk(entry, f)
}

// mayMatch reports whether a filter picks an entry, or would if what is hidden of it were as the filter asks.
func mayMatch(entry *model.QueueEntry, f *model.PendingFilter, watched bool) bool {
	return matches(entry, f, watched) &&
		(matchesLinks(entry, f) || entry.LinksHidden) &&
		(matchesAuthor(entry, f) || entry.AuthorHidden) &&
		(matchesRisk(entry, f) || entry.Risk == nil)
}

func matchesRisk(entry *model.QueueEntry, f *model.PendingFilter) bool {
	bounds := f.RiskBounds()
	return !bounds.Set() || entry.Risk != nil && bounds.HoldPending(*entry.Risk)
}

func matchesAuthor(entry *model.QueueEntry, f *model.PendingFilter) bool {
	return f.Author == nil || entry.ByAuthor
}

// Authorship reports whether the viewer sees a name among some authors, and whether any of them is hidden from them.
func (v Viewer) Authorship(authors []model.Author, name string) (seen, anyHidden bool) {
	for _, author := range authors {
		if author.Hidden && !v.SeesHidden {
			anyHidden = true
		} else if author.Name == name {
			seen = true
		}
	}
	return seen, anyHidden
}

func matches(entry *model.QueueEntry, f *model.PendingFilter, watched bool) bool {
	return entry != nil &&
		(f.Namespaces == nil || slices.Contains(f.Namespaces, entry.Namespace)) &&
		(f.Watched == nil || *f.Watched == watched) &&
		within(entry.Since, f.Since, f.Until) &&
		(f.MaxSizeDelta == nil || max(entry.SizeDelta, -entry.SizeDelta) <= *f.MaxSizeDelta)
}

func matchesLinks(entry *model.QueueEntry, f *model.PendingFilter) bool {
	if entry.LinksHidden {
		return f.Category == nil && f.Redirect == nil
	}
	return (f.Category == nil || slices.Contains(entry.Categories, *f.Category)) && (f.Redirect == nil || *f.Redirect == entry.Redirect)
}

func within(t time.Time, since, until *time.Time) bool {
	return (since == nil || !t.Before(*since)) && (until == nil || !t.After(*until))
}
