package policy

import (
	"slices"

	"github.com/stetwiki/stet/model"
)

// Save is what the rules need to know about a new revision. Page and Stable are as they were before it.
type Save struct {
	Actor    *Actor
	Page     *model.Page
	Revision *model.Revision
	// Parent is nil for a new page, and Stable unless it has an accepted revision.
	Parent, Stable *model.Revision
	// A revert takes back the revisions after Reference, up to Newest. Original repeats Reference if it is exact.
	Reference, Newest, Original *model.Revision
	// Tags have landed on the revision.
	Tags []model.Tag
	// SelfRevert says that everything a revert takes back is the actor's own, and OwnSinceOriginal that
	// everything after its original is.
	SelfRevert, OwnSinceOriginal bool
	// ReviewLevel is set when the actor reviews the revision as part of saving it.
	ReviewLevel int
	// MatchesAcceptingRule is set when a rule asks for the revision to be accepted.
	MatchesAcceptingRule bool
}

// Decision is what becomes of a new revision.
type Decision struct {
	// Level is that of the revision's flag, and 0 for none. Automatic tells an auto-review from the actor's review.
	Level     int
	Automatic bool
	// ByRule says that the flag is an accepting rule's.
	ByRule bool
	// Mark is the revision's patrol mark. MarksEarlier gives every revision before it one too.
	Mark         model.Mark
	MarksEarlier bool
	// Basis is what the flag rests on.
	Basis Basis
	// Trusted says that the actor's edits skip review here.
	Trusted bool
	// Problems are the page's open ones afterwards, unless the flag covers them.
	Problems []model.Problem
	// TagsReverted says that a revert tags what it took back now, rather than when it is patrolled or reviewed.
	TagsReverted bool
}

// Decide says what saving a revision does.
func (p *Policy) Decide(s Save) Decision {
	trusted := p.Trusted(s.Actor, s.Page)
	d := Decision{Trusted: trusted, Problems: problemsAfter(s, trusted)}
	autoLevel := p.autoReviewLevel(s)
	switch {
	case s.ReviewLevel > 0:
		d.Level = s.ReviewLevel
		d.Basis = BasisWord
		d.MarksEarlier = true
	case autoLevel > 0:
		d.Level = autoLevel
		d.Automatic = true
		d.Basis = BasisRepetition
		if trusted && !s.Revision.Null {
			d.Basis = BasisWord
		}
		d.MarksEarlier = p.autoReviewMarks(s.Revision)
	case s.MatchesAcceptingRule && s.Parent.Accepted() && p.RuleMayAccept(s):
		// Nobody has looked at the text, so the flag rests on nothing that could move a pin.
		d.Level = 1
		d.Automatic = true
		d.ByRule = true
		d.MarksEarlier = true
	}
	switch {
	case p.settings.Reverts.Patrol && s.Actor.HasRightIgnoringGrants(model.RightAutopatrol):
		d.Mark = model.MarkFirm
	case d.MarksEarlier:
		d.Mark = model.MarkSoft
	}
	d.TagsReverted = d.Level > 0 || p.revertNeedsNoApproval(s)
	return d
}

// RuleMayAccept reports whether an accepting rule may take an edit, given that its parent is accepted.
func (p *Policy) RuleMayAccept(s Save) bool {
	// A revert overrules someone, who may be a reviewer.
	if s.Parent == nil || s.Parent.ContentHidden() || s.Revision.Null || s.Revision.Revert != nil {
		return false
	}
	isOpen := s.Page.Stabilization.Restriction == "" && s.Page.Protection.Edit == ""
	hasProblem := slices.ContainsFunc(s.Tags, func(tag model.Tag) bool { return tag.Defers != nil })
	// A condition sees only the main text.
	was, is := s.Parent.Content, s.Revision.Content
	changesOnlyMainText := was.Main().Model == is.Main().Model && slices.Equal(was[1:], is[1:])
	return p.publishing.reviewableBySettings(s.Page) && isOpen && !hasProblem && s.Actor.Block == nil && changesOnlyMainText
}

// TagsInherited lists the tags that a new revision takes over if they are problem tags.
func (p *Policy) TagsInherited(s Save, history History) []string {
	if s.Reference == nil || s.ReviewLevel > 0 || p.Trusted(s.Actor, s.Page) {
		return nil
	}
	return history.tagsReturnedTo(s.Reference, s.Parent.Seq)
}

// autoReviewLevel is the level that a new revision gets by itself, or 0.
func (p *Policy) autoReviewLevel(s Save) int {
	review := p.settings.Review
	switch {
	case !p.publishing.reviewableBySettings(s.Page):
		// A deferral is no reason to accept anything.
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
	if restoresStable && (s.OwnSinceOriginal || s.Actor.HasRightIgnoringGrants(model.RightAutoreviewRestore)) {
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
	case s.Actor.HasRightIgnoringGrants(model.RightBot):
		return s.Stable.Flag.Level
	}
	return min(s.Stable.Flag.Level, p.settings.Review.Flag.MaxLevel.Autoreview)
}

// autoReviewMarks reports whether an auto-reviewed revision soft-marks itself and all before it.
func (p *Policy) autoReviewMarks(r *model.Revision) bool {
	return !p.ProtectionMode() && r.Origin != model.OriginMove && r.Origin != model.OriginStabilize
}

// revertNeedsNoApproval reports whether a revert that got no flag is believed all the same.
func (p *Policy) revertNeedsNoApproval(s Save) bool {
	if p.Standing(s.Page).Reviewable {
		return s.SelfRevert || p.Trusted(s.Actor, s.Page)
	}
	return !p.settings.Reverts.Patrol || s.Actor.HasRightIgnoringGrants(model.RightAutopatrol)
}

// ImportAccepts reports whether an import that was asked to accept pages gives this latest revision a flag.
// The page's expired settings must have been dropped.
func (p *Policy) ImportAccepts(page *model.Page, latest *model.Revision) bool {
	return latest.Flag.Level == 0 && !latest.ContentHidden() && p.publishing.reviewableBySettings(page)
}

// AcceptedByRule reports whether a revision's flag is an accepting rule's. Of the edits made here, only those have an
// automatic flag that names no reviewer.
func AcceptedByRule(r *model.Revision) bool {
	return r.Accepted() && r.Flag.Automatic && r.Flag.ReviewerID == 0 && r.Origin == model.OriginEdit
}
