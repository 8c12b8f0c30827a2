package integrity

import (
	"fmt"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// pageCheck works out, a revision at a time, what a page's row should say.
type pageCheck struct {
	*model.Page
	checker *checker

	last         model.Revision
	accepted     model.Point
	topLevel     int
	pendingSince *time.Time
	pendingRisk  model.PendingRisk
	// held and vouched are the revisions that the page names so.
	held, vouched model.Revision
}

// expect reports a fault of the page unless ok.
func (p *pageCheck) expect(ok bool, format string, args ...any) {
	if !ok {
		p.checker.fault("page %d: %s", p.ID, fmt.Sprintf(format, args...))
	}
}

func (p *pageCheck) add(r *model.Revision) {
	parent := &p.last
	p.expect(r.ParentID == parent.ID, "the parent of revision %d is %d, not %d", r.ID, r.ParentID, parent.ID)
	p.expect(parent.ID == 0 || !r.CreatedAt.Before(parent.CreatedAt), "revision %d is older than the one before it", r.ID)
	sizeDelta := r.Content.Size() - parent.Content.Size()
	p.expect(r.SizeDelta == sizeDelta, "the size_delta of revision %d is %d, not %d", r.ID, r.SizeDelta, sizeDelta)
	mayRepeatParent := r.SameContent(parent) || slices.Equal(r.Content, parent.Content) || r.Erased.Has(model.PartContent)
	p.expect(!r.Null || mayRepeatParent, "revision %d is null but changes the content", r.ID)
	p.expect(r.Erased&^r.Hidden == 0, "revision %d is erased but not hidden", r.ID)
	p.expect(!r.Erased.Has(presentParts(r)), "revision %d still has a part that is erased", r.ID)
	p.expect(r.RepeatsHidden == policy.RepeatsHidden(r, parent), "the repeats_hidden of revision %d is wrong", r.ID)
	p.expect(!r.Null || !r.Bot, "revision %d is null but has the bot flag", r.ID)
	p.expect(r.Seq > p.MarkedSeq || r.Mark != model.MarkNone, "marked_seq is %d, but revision %d has no patrol mark", p.MarkedSeq, r.ID)
	p.expect(slices.Contains(r.Tags, model.TagReverted) == (r.RevertedByID != 0),
		"the tag %s and the reverted_by_id of revision %d disagree", model.TagReverted, r.ID)
	for _, problem := range p.Deferral.Problems {
		p.expect(problem.Seq != r.Seq || slices.Contains(r.Tags, problem.Tag), "the deferral names the tag %q, which revision %d lacks", problem.Tag, r.ID)
	}

	if r.Accepted() {
		p.accepted = r.Point()
		p.topLevel = max(p.topLevel, r.Flag.Level)
	}
	if r.Seq == policy.FirstPendingSeq(p.Page) {
		p.pendingSince = &r.CreatedAt
	}
	if p.pendingSince != nil {
		p.pendingRisk = p.pendingRisk.With(r)
	}
	p.expect(r.Risk == model.Risk{} || !r.Null && !r.ContentHidden(), "revision %d has a risk, but no edit to see", r.ID)
	if r.ID == p.Hold.ID {
		p.held = *r
	}
	if r.ID == p.VouchedID {
		p.vouched = *r
	}
	p.last = *r
}

// presentParts says whether anything is stored of a revision's content, and of its summary.
func presentParts(r *model.Revision) (parts model.Parts) {
	if r.SHA1 != "" || slices.ContainsFunc(r.Content, func(slot model.Slot) bool { return !slot.Hash.IsZero() }) {
		parts |= model.PartContent
	}
	if r.Summary != "" {
		parts |= model.PartSummary
	}
	return parts
}

// finish compares the row with what the revisions gave. It does nothing for nil.
func (p *pageCheck) finish() {
	if p == nil {
		return
	}
	p.expect(p.Latest == p.last.Point(), "latest is %+v, not %+v", p.Latest, p.last.Point())
	p.expect(p.Accepted == p.accepted, "accepted is %+v, not %+v", p.Accepted, p.accepted)
	p.expect(p.TopLevel == p.topLevel, "top_level is %d, not %d", p.TopLevel, p.topLevel)
	p.expect(model.SameTime(p.PendingSince, p.pendingSince), "pending_since is %v, not %v", p.PendingSince, p.pendingSince)
	p.expect(p.PendingRisk == p.pendingRisk, "the pending risk is %+v, not %+v", p.PendingRisk, p.pendingRisk)
	p.expect(p.MarkedSeq <= p.Latest.Seq, "marked_seq %d is past the latest revision", p.MarkedSeq)
	p.expect(p.CoveredSeq <= p.Latest.Seq && p.CoveredSeq >= p.Accepted.Seq,
		"covered_seq %d is not between the accepted and the latest revision", p.CoveredSeq)
	p.expect(p.VouchedID == 0 || p.vouched.Accepted(), "vouched_id %d is no accepted revision", p.VouchedID)
	if p.Accepted.ID == 0 || p.Accepted.ID == p.Latest.ID {
		var links model.Links
		if p.Accepted.ID != 0 {
			links = p.Links
		}
		p.expect(links.Redirect == p.AcceptedLinks.Redirect && slices.Equal(links.Categories, p.AcceptedLinks.Categories),
			"the accepted redirect and categories are %q, not %q", p.AcceptedLinks, links)
	}

	p.checkDeferral()
}

func (p *pageCheck) checkDeferral() {
	deferral := p.Deferral
	kind := policy.DeferralKind(deferral.Problems)
	// Outside the review namespaces, problems defer nothing.
	p.expect(deferral.Kind == kind || deferral.Kind == "", "deferral_kind is %q, but its problems make it %q", deferral.Kind, kind)
	p.expect((deferral.Since != nil) == (deferral.Kind != ""), "deferral_since and deferral_kind disagree")
	p.expect(p.Hold.Point == p.held.Point(), "the hold is at %+v, not %+v", p.Hold.Point, p.held.Point())
	p.expect(p.Hold.ID == 0 || p.Hold.Kept || deferral.Kind != "", "the page has a hold, but no reason for one")
	for _, problem := range deferral.Problems {
		p.expect(p.Accepted.Seq < problem.Seq && problem.Seq <= p.Latest.Seq,
			"the deferral names revision number %d, which is not pending", problem.Seq)
	}
}
