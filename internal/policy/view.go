package policy

import (
	"slices"
	"time"

	"github.com/stetwiki/stet/model"
)

// Viewer is all of an actor that decides what they may see.
type Viewer struct {
	// SeesPending is the right viewpending, and SeesHidden the use of deletedtext.
	SeesPending, SeesHidden bool
	// SeesRisk is for reviewers and patrollers alone, so that no vandal can try what gets past the model.
	SeesRisk bool
}

// Viewer returns what the actor may see.
func (a *Actor) Viewer() Viewer {
	seesPending := a.HasRightIgnoringGrants(model.RightViewPending)
	return Viewer{
		SeesPending: seesPending,
		SeesHidden:  a.Can(model.RightDeletedText),
		SeesRisk:    seesPending && a.Block == nil && (a.Can(model.RightReview) || a.Can(model.RightPatrol)),
	}
}

// ViewedPage is a page as one viewer sees it now.
type ViewedPage struct {
	model.Page
	Standing
}

// View says what a viewer may see of a page. It returns nil if the page does not exist for them.
func (p *Policy) View(v Viewer, stored *model.Page, now time.Time) *ViewedPage {
	if stored == nil || stored.Deleted && !v.SeesHidden {
		return nil
	}
	return p.ViewEvenIfDeleted(v, stored, now)
}

// ViewEvenIfDeleted is View for the feed, whose followers must hear that a page they could see is gone.
func (p *Policy) ViewEvenIfDeleted(v Viewer, stored *model.Page, now time.Time) *ViewedPage {
	page := &ViewedPage{Page: *stored}
	page.Lapse(now)
	page.Standing = p.Standing(&page.Page)
	page.Stabilization = p.publishing.stabilizationInForce(&page.Page)
	if page.Provisional() {
		page.Deferral.ProvisionalID = page.Hold.ID
	}
	if v.SeesPending {
		return page
	}
	if page.Horizon.ID == 0 {
		return nil
	}
	endAtHorizon(page, p.publishing.showsStable(&page.Page))
	page.Default = p.publishing.defaultVersion(&page.Page)
	return page
}

// endAtHorizon makes a page look as if nothing had happened after its horizon, and as if it were not deferred.
func endAtHorizon(page *ViewedPage, showsStable bool) {
	page.Latest = page.Horizon
	page.Reviewable = page.ReviewableBySettings
	page.Stable = model.Point{}
	switch {
	case page.ReviewableBySettings:
		page.Links = page.AcceptedLinks
		page.Stable = page.Accepted
		// Readers are kept before the accepted revision if that repeats a hidden text.
		keepsOlder := showsStable && page.Hold.Kept && page.Hold.Seq < page.Accepted.Seq
		if !keepsOlder && !page.Deleted {
			page.AtHold = false
			page.Published = page.Accepted
			page.PublishedLinks = page.AcceptedLinks
		}
		page.Guarded = true
	case page.Guarded:
		page.Links = page.Hold.Links
	}
	page.Pending = false
	page.Queued = false
	page.PendingSince = nil
	page.PendingRisk = model.PendingRisk{}
	page.Deferral = model.Deferral{}
}

// Revision says what a viewer may see of a revision, and returns nil if it does not exist for them. Page is the
// revision's page as they see it; only a viewer without viewpending needs it.
func (v Viewer) Revision(stored *model.Revision, page *ViewedPage) *model.Revision {
	if stored.Deleted && !v.SeesHidden || !v.SeesPending && (page == nil || stored.Seq > page.Latest.Seq) {
		return nil
	}
	hidden := stored.Hidden
	if stored.RepeatsHidden {
		hidden |= model.PartContent
	}
	var blanked model.Parts
	if !v.SeesHidden {
		blanked = hidden
	}
	if !v.SeesPending && page.ReviewableBySettings && stored.Flag.Level == 0 {
		blanked |= model.PartContent | model.PartSummary
	}
	if hidden|blanked == 0 {
		return stored
	}
	r := *stored
	r.Hidden = hidden | blanked
	blank(&r, blanked)
	return &r
}

// WithoutHiddenParts returns a revision as it is to a viewer who sees all but what is hidden.
func WithoutHiddenParts(stored *model.Revision) *model.Revision {
	return Viewer{SeesPending: true}.Revision(stored, nil)
}

func blank(r *model.Revision, parts model.Parts) {
	r.Blanked = parts
	if parts.Has(model.PartContent) {
		r.SHA1 = ""
		// A hash is all that it takes to ask for a text.
		r.Content = slices.Clone(r.Content)
		for i := range r.Content {
			r.Content[i].Hash = model.Hash{}
		}
	}
	if parts.Has(model.PartSummary) {
		r.Summary = ""
	}
	if parts.Has(model.PartAuthor) {
		r.AuthorID = 0
		// A flag that came with the save is the author's. A later review stays, or its absence would tell whose it is.
		if r.Flag.Automatic || !model.Value(r.Flag.ReviewedAt).After(r.CreatedAt) {
			r.Flag.ReviewerID = 0
		}
	}
}

// LogEntry says what a viewer may see of a log entry. Revision is the entry's revision as they see it; only a viewer
// without viewpending needs it.
func (v Viewer) LogEntry(stored *model.LogEntry, revision *model.Revision) *model.LogEntry {
	var blanked model.Parts
	if !v.SeesHidden {
		blanked = stored.Hidden
	}
	if stored.RepeatsRevision && !v.SeesPending && (revision == nil || revision.Blanked.Has(model.PartSummary)) {
		blanked |= model.PartSummary
	}
	if blanked == 0 && v.SeesPending {
		return stored
	}
	entry := *stored
	// The revision that was stable once may be pending by now.
	if !v.SeesPending || blanked.Has(model.PartTarget) {
		entry.PreviousStableID = nil
	}
	entry.Hidden |= blanked
	entry.Blanked = blanked
	if blanked.Has(model.PartAuthor) {
		entry.ActorID = 0
	}
	if blanked.Has(model.PartSummary) {
		entry.Reason = ""
	}
	if blanked.Has(model.PartTarget) {
		entry.Target = ""
		entry.Details = nil
		entry.PageID = 0
		entry.RevisionID = 0
	}
	return &entry
}

// MayBuildOn refuses a revision whose text the viewer cannot put into a new one.
func (v Viewer) MayBuildOn(revisions ...*model.Revision) error {
	for _, r := range revisions {
		if err := Readable(r); err != nil {
			return err
		}
		if r.RepeatsHidden && !v.SeesHidden {
			return model.Errorf(model.ErrorCodeRevisionHidden, "revision %d repeats content that is hidden", r.ID)
		}
	}
	return nil
}

// SeesSame reports whether the viewer can tell that two revisions have the same content. Otherwise a guess at a hidden
// text would be confirmed.
func (v Viewer) SeesSame(a, b *model.Revision) bool {
	return a.SameContent(b) && (v.SeesHidden || !a.ContentHidden() && !b.ContentHidden())
}

// SeesAsAuthor reports whether the viewer sees a user as a revision's author. A hidden author is the user 0.
func (v Viewer) SeesAsAuthor(r *model.Revision, user model.ID) bool {
	return user == knownAuthor(r) || v.SeesHidden && user == r.AuthorID
}
