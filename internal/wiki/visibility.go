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
type Page struct {
	model.Page
	policy.Standing
}

// stableOnly is true for a viewer to whom every reviewable page ends at its stable revision.
func (s *Session) stableOnly() bool { return !s.actor.Holds(model.RightViewPending) }

func (s *Session) seesHidden() bool { return s.actor.Can(model.RightDeletedText) }

// Audience is all that decides what a subscription's session sees, apart from the viewer's abilities and watches.
type Audience struct {
	rows                   uint64
	second                 int64
	stableOnly, seesHidden bool
}

// Audience is equal for sessions of subscriptions that see the same.
func (s *Session) Audience() Audience {
	return Audience{s.read.Generation(), s.now.Unix(), s.stableOnly(), s.seesHidden()}
}

func (s *Session) scope() store.Scope {
	return store.Scope{
		Now: s.now, ReviewNamespaces: s.settings.Review.Namespaces, ProtectionMode: s.policy.ProtectionMode(),
		ViewerID: s.actor.ID, StableOnly: s.stableOnly(), SeesHidden: s.seesHidden(),
	}
}

// viewPage returns nil for a page that does not exist for the viewer.
func (s *Session) viewPage(stored *model.Page) *Page {
	if stored == nil || stored.Deleted && !s.seesHidden() {
		return nil
	}
	return s.viewEvenIfDeleted(stored)
}

func (s *Session) viewEvenIfDeleted(stored *model.Page) *Page {
	page := &Page{Page: *stored}
	page.Lapse(s.now)
	page.Standing = s.policy.Standing(&page.Page)
	if !s.stableOnly() {
		return page
	}
	if page.Horizon.ID == 0 {
		return nil
	}
	if page.Horizon != page.Latest {
		page.Latest, page.Links = page.Horizon, page.AcceptedLinks
	}
	if !page.Deleted {
		page.Published = page.Horizon
	}
	page.Pending, page.Queued, page.PendingSince, page.Deferral = false, false, nil, model.Deferral{}
	return page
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

// redact returns a revision without the parts that are hidden from the viewer. Its Hidden still says which.
func (s *Session) redact(stored *model.Revision) *model.Revision {
	if stored.Hidden == 0 || s.seesHidden() {
		return stored
	}
	r := *stored
	if r.Hidden.Has(model.PartContent) {
		// A hash is all that it takes to ask for a text.
		r.Content, r.SHA1 = slices.Clone(r.Content), ""
		for i := range r.Content {
			r.Content[i].Hash = model.Hash{}
		}
	}
	if r.Hidden.Has(model.PartSummary) {
		r.Summary = ""
	}
	if r.Hidden.Has(model.PartAuthor) {
		if r.Flag.ReviewerID == r.AuthorID {
			r.Flag.ReviewerID = 0
		}
		r.AuthorID = 0
	}
	return &r
}

// Hides reports whether a part of a revision is hidden from the viewer.
func (s *Session) Hides(r *model.Revision, part model.Parts) bool {
	return r.Hidden.Has(part) && !s.seesHidden()
}

// redactAll is for revisions that are known to exist for the viewer, but for a deletion in the meantime.
func (s *Session) redactAll(stored []*model.Revision) []*model.Revision {
	revisions := make([]*model.Revision, 0, len(stored))
	for _, r := range stored {
		if !r.Deleted || s.seesHidden() {
			revisions = append(revisions, s.redact(r))
		}
	}
	return revisions
}

// viewRevisions keeps the revisions that exist for the viewer, redacted.
func (s *Session) viewRevisions(ctx context.Context, stored []*model.Revision) ([]*model.Revision, error) {
	revisions := s.redactAll(stored)
	if !s.stableOnly() || len(revisions) == 0 {
		return revisions, nil
	}
	ids := map[model.ID]bool{}
	for _, r := range revisions {
		ids[r.PageID] = true
	}
	pages, err := s.Pages(ctx, slices.Sorted(maps.Keys(ids)))
	return slices.DeleteFunc(revisions, func(r *model.Revision) bool {
		return pages[r.PageID] == nil || r.Seq > pages[r.PageID].Latest.Seq
	}), err
}

func (s *Session) redactLogEntry(stored *model.LogEntry) *model.LogEntry {
	if stored == nil || stored.Hidden == 0 || s.seesHidden() {
		return stored
	}
	entry := *stored
	if entry.Hidden.Has(model.PartAuthor) {
		entry.ActorID = 0
	}
	if entry.Hidden.Has(model.PartSummary) {
		entry.Reason = ""
	}
	return &entry
}

// Abilities says what the viewer may do on a page.
type Abilities struct {
	Edit, Rollback, Stabilize bool
	ReviewLevel               int
}

// Abilities says what the viewer may do on a page, as far as rights, grants, blocks and protection go.
func (s *Session) Abilities(page *Page) Abilities {
	if page.Deleted || s.actor.Block != nil || s.stableOnly() {
		return Abilities{}
	}
	return Abilities{
		Edit:        s.policy.MayEdit(s.actor, &page.Page) == nil,
		Rollback:    s.policy.MayRollBack(s.actor, &page.Page) == nil,
		Stabilize:   s.policy.MayStabilize(s.actor, &page.Page) == nil,
		ReviewLevel: s.policy.MaxLevel(s.actor, &page.Page),
	}
}
