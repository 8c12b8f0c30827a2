package wiki

import (
	"context"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Page is a page as one viewer sees it now.
type Page = policy.ViewedPage

func (s *Session) viewer() policy.Viewer { return s.actor.Viewer() }

// stableOnly is true for a viewer to whom every reviewable page ends at its stable revision.
func (s *Session) stableOnly() bool { return !s.viewer().SeesPending }

func (s *Session) seesHidden() bool { return s.viewer().SeesHidden }

// Audience is all that decides what a subscription's session sees, apart from the viewer's abilities and watches.
type Audience struct {
	readerGeneration uint64
	second           int64
	viewer           policy.Viewer
}

// Audience is equal for sessions of subscriptions that see the same.
func (s *Session) Audience() Audience {
	return Audience{readerGeneration: s.read.Generation(), second: s.now.Unix(), viewer: s.viewer()}
}

func (s *Session) scope() store.Scope {
	return store.Scope{
		Now: s.now, ReviewNamespaces: s.Settings().Review.Namespaces, ProtectionMode: s.Policy().ProtectionMode(),
		DefaultsToStable: s.Policy().Publishing().Default == model.VersionStable,
		ViewerID:         s.actor.ID, StableOnly: s.stableOnly(), SeesHidden: s.seesHidden(),
	}
}

// viewPage returns nil for a page that does not exist for the viewer.
func (s *Session) viewPage(stored *model.Page) *Page {
	return s.Policy().View(s.viewer(), stored, s.now)
}

func viewPages[K comparable](s *Session, stored map[K]*model.Page) map[K]*Page {
	pages := make(map[K]*Page, len(stored))
	for key, page := range stored {
		if viewed := s.viewPage(page); viewed != nil {
			pages[key] = viewed
		}
	}
	return pages
}

// viewRevisions keeps the revisions that exist for the viewer, without what is hidden from them.
func (s *Session) viewRevisions(ctx context.Context, stored []*model.Revision) ([]*model.Revision, error) {
	lists, err := s.viewLists(ctx, [][]*model.Revision{stored})
	if err != nil {
		return nil, err
	}
	return lists[0], nil
}

// viewLists is viewRevisions for several lists at once.
func (s *Session) viewLists(ctx context.Context, stored [][]*model.Revision) (_ [][]*model.Revision, err error) {
	viewer := s.viewer()
	var pages map[model.ID]*Page
	if !viewer.SeesPending {
		pageIDs := map[model.ID]bool{}
		for _, r := range slices.Concat(stored...) {
			pageIDs[r.PageID] = true
		}
		if pages, err = s.Pages(ctx, slices.Sorted(maps.Keys(pageIDs))); err != nil {
			return nil, err
		}
	}
	lists := make([][]*model.Revision, len(stored))
	for i, list := range stored {
		lists[i] = make([]*model.Revision, 0, len(list))
		for _, r := range list {
			if viewed := viewer.Revision(r, pages[r.PageID]); viewed != nil {
				lists[i] = append(lists[i], viewed)
			}
		}
	}
	return lists, nil
}

// viewWindows is viewRevisions for one window of a list for each owner.
func (s *Session) viewWindows(ctx context.Context, windows map[model.ID]model.Revisions) (map[model.ID]model.Revisions, error) {
	owners := slices.Collect(maps.Keys(windows))
	stored := make([][]*model.Revision, len(owners))
	for i, owner := range owners {
		stored[i] = windows[owner].Nodes
	}
	lists, err := s.viewLists(ctx, stored)
	if err != nil {
		return nil, err
	}
	for i, owner := range owners {
		window := windows[owner]
		window.Nodes = lists[i]
		windows[owner] = window
	}
	return windows, nil
}

// viewLogEntries takes what is hidden from the viewer out of entries that exist for them.
func (s *Session) viewLogEntries(ctx context.Context, stored []*model.LogEntry) (_ []*model.LogEntry, err error) {
	viewer := s.viewer()
	var revisions map[model.ID]*model.Revision
	if !viewer.SeesPending {
		var repeated []model.ID
		for _, entry := range stored {
			if entry.RepeatsRevision {
				repeated = append(repeated, entry.RevisionID)
			}
		}
		if revisions, err = s.Revisions(ctx, repeated); err != nil {
			return nil, err
		}
	}
	entries := make([]*model.LogEntry, len(stored))
	for i, entry := range stored {
		entries[i] = viewer.LogEntry(entry, revisions[entry.RevisionID])
	}
	return entries, nil
}

// Risk returns the risk of a revision or a page that the session's reads returned, if the viewer may see one.
func (s *Session) Risk(risk model.Risk) *model.Risk { return s.viewer().Risk(risk) }

// Abilities are what the viewer may do on a page.
type Abilities = policy.Abilities

// Abilities says what the viewer may do on a page.
func (s *Session) Abilities(page *Page) Abilities {
	if s.stableOnly() {
		return Abilities{}
	}
	return s.Policy().Abilities(s.actor, &page.Page)
}
