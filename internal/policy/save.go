package policy

import (
	"slices"

	"github.com/stetwiki/stet/model"
)

// ManualRevertReference finds the revision that an edit restores. Earlier are the revisions before its parent,
// newest first.
func (p *Policy) ManualRevertReference(edit *model.Revision, earlier []*model.Revision) *model.Revision {
	earlier = earlier[:min(len(earlier), p.settings.Reverts.ManualSearchRadius)]
	if i := slices.IndexFunc(earlier, edit.SameContent); i >= 0 {
		return earlier[i]
	}
	return nil
}

// RevertTag is the software tag of each revert method.
var RevertTag = map[model.RevertMethod]string{
	model.RevertMethodUndo:     model.TagUndo,
	model.RevertMethodRollback: model.TagRollback,
	model.RevertMethodManual:   model.TagManualRevert,
}

// Save is what the rules need to know about a new revision. Page and Stable are as they were before it.
type Save struct {
	Actor    *Actor
	Page     *model.Page
	Revision *model.Revision
	// Parent, Stable and Original are nil where there is none.
	Parent, Stable, Original *model.Revision
	// SelfRevert says that everything a revert takes back is the actor's own, and OwnSinceOriginal that
	// everything after its original is.
	SelfRevert, OwnSinceOriginal bool
}

// AutoReviewLevel is the level that a new revision gets by itself, or 0.
func (p *Policy) AutoReviewLevel(s Save) int {
	review := p.settings.Review
	switch {
	case !p.Standing(s.Page).Reviewable:
		return 0
	case s.Parent == nil:
		if review.AutoReviewNewPages && p.Trusted(s.Actor, s.Page) {
			return 1
		}
		return 0
	case !review.AutoReviewEdits && !s.Revision.Null:
		return 0
	case p.Trusted(s.Actor, s.Page):
		return p.trustedLevel(s)
	}
	restoresStable := s.Original != nil && s.Stable != nil && s.Original.ID == s.Stable.ID
	if restoresStable && (s.OwnSinceOriginal || s.Actor.Holds(model.RightAutoreviewRestore)) {
		return s.Stable.Flag.Level
	}
	return 0
}

func (p *Policy) trustedLevel(s Save) int {
	switch {
	case s.Original.Accepted():
		return s.Original.Flag.Level
	case s.Revision.Null && s.Parent.Accepted():
		return s.Parent.Flag.Level
	case s.Stable == nil || !s.Parent.Accepted() && !s.Revision.SameContent(s.Stable):
		return 0
	case s.Actor.Holds(model.RightBot):
		return s.Stable.Flag.Level
	}
	return min(s.Stable.Flag.Level, p.settings.Review.Flag.MaxLevel.Autoreview)
}

// Launders reports whether an auto-review would turn a deferral's provisional revision into a reviewed one on the
// word of someone who is not trusted. Such a revert takes the problems back and gets no flag.
func (p *Policy) Launders(s Save) bool {
	return s.Page.Provisional() && !p.Trusted(s.Actor, s.Page)
}

// NewMark is the patrol mark that a new revision gets for its author's rights.
func (p *Policy) NewMark(a *Actor) model.Mark {
	if p.settings.Reverts.Patrol && a.Holds(model.RightAutopatrol) {
		return model.MarkFirm
	}
	return model.MarkNone
}

// AutoReviewMarks reports whether an auto-reviewed revision soft-marks itself and all before it.
func (p *Policy) AutoReviewMarks(r *model.Revision) bool {
	return !p.ProtectionMode() && r.Origin != model.OriginMove && r.Origin != model.OriginStabilize
}

// ReleasedAtOnce reports whether a revert tags what it reverted now, rather than when it is patrolled or reviewed.
func (p *Policy) ReleasedAtOnce(s Save, autoReviewed bool) bool {
	if p.Standing(s.Page).Reviewable {
		return autoReviewed || s.SelfRevert || p.Trusted(s.Actor, s.Page)
	}
	return !p.settings.Reverts.Patrol || s.Actor.Holds(model.RightAutopatrol)
}

// Releasable reports whether releasing a revision can tag anything.
func (p *Policy) Releasable(r *model.Revision) bool {
	return r.Revert != nil && !r.Hidden.Has(model.PartContent) && r.RevertedByID == 0 && p.TagEnabled(model.TagReverted)
}

// Reverted picks the revisions that a released revert tags, from those between its oldest and newest that
// are not hidden.
func (p *Policy) Reverted(revert *model.Revert, visible []*model.Revision) []*model.Revision {
	if !revert.Rejection && len(visible) > p.settings.Reverts.RevertedTagMaxDepth {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(visible), func(r *model.Revision) bool {
		return r.Null || r.RevertedByID != 0 || revert.ChosenIDs != nil && !slices.Contains(revert.ChosenIDs, r.ID)
	})
}
