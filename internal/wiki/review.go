package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// onRevision runs an operation on a revision, with its page locked and its reason checked.
func onRevision(ctx context.Context, s *Session, id model.ID, reasonArgument string, reason *string,
	operation func(p *pageWork, r *model.Revision, reason string) error) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		reason, err := policy.Summary(reasonArgument, reason)
		if err != nil {
			return Outcome{}, err
		}
		p, r, err := w.findRevision(id, true)
		if err != nil {
			return Outcome{}, err
		}
		p.subject = r.ID
		return p.outcome(r), operation(p, r, reason)
	})
}

// Review accepts a revision.
func (s *Session) Review(ctx context.Context, input model.ReviewInput) (Outcome, error) {
	level, err := s.policy.ReviewLevel(input.Level)
	if err != nil {
		return Outcome{}, err
	}
	return onRevision(ctx, s, input.RevisionID, "comment", input.Comment, func(p *pageWork, r *model.Revision, comment string) error {
		if err := p.policy.MayReview(p.actor, p.page, r, level); err != nil {
			return err
		}
		if err := p.expectStable(input.ExpectedStableID); err != nil {
			return err
		}
		return p.review(r, level, comment)
	})
}

func (p *pageWork) review(r *model.Revision, level int, comment string) error {
	if p.policy.AlreadyReviewed(p.page, r, level) {
		return p.refreshIncludes(r, comment)
	}
	if r.ID == p.page.Deferral.ProvisionalID {
		p.page.Deferral.ProvisionalID = 0
	}
	lowered := r.Flag.Level > level
	r.Flag, p.subject = p.flag(level, false), r.ID
	p.tx.UpdateFlag(r)
	p.record(model.LogReview, "approve", r.ID, comment, details{"level": level})
	p.accepted++
	if err := p.accept(r, nil); err != nil {
		return err
	}
	if lowered {
		if err := p.findAccepted(); err != nil {
			return err
		}
	}
	p.softMark(p.page.Accepted.Seq)
	return p.release(r)
}

func (w *work) flag(level int, automatic bool) model.Flag {
	return model.Flag{Level: level, ReviewerID: w.actor.ID, ReviewedAt: new(w.now), Automatic: automatic}
}

// accept draws the consequences of a flag that has just been written. Previous is the stable revision before it.
func (p *pageWork) accept(r, previous *model.Revision) error {
	if err := p.withdrawProvisional(); err != nil {
		return err
	}
	if r.Seq >= p.page.Accepted.Seq {
		if err := p.setAccepted(r); err != nil {
			return err
		}
	}
	p.page.TopLevel, p.page.CoveredSeq = max(p.page.TopLevel, r.Flag.Level), max(p.page.CoveredSeq, r.Seq)
	if !r.Flag.Automatic {
		previous = nil
	}
	if _, err := p.recordIncludes(r, previous); err != nil {
		return err
	}
	return p.setProblems(policy.Uncovered(p.page.Deferral.Problems, r.Seq))
}

// setAccepted names the page's newest accepted revision, which may be nil.
func (p *pageWork) setAccepted(r *model.Revision) error {
	switch {
	case r == nil:
		p.page.Accepted, p.page.AcceptedLinks = model.Point{}, model.Links{}
	case r.ID == p.page.Latest.ID:
		p.page.Accepted, p.page.AcceptedLinks = r.Point(), p.page.Links
	case r.ID != p.page.Accepted.ID:
		text, err := p.mainText(r)
		p.page.Accepted, p.page.AcceptedLinks = r.Point(), p.site.links(r.Content.Main().Model, text)
		return err
	}
	return nil
}

// findAccepted looks for the newest accepted revision afresh, after a flag was lowered, hidden or shown.
func (p *pageWork) findAccepted() error {
	newest, top, err := p.tx.NewestAccepted(p.ctx, p.page.ID)
	if err != nil {
		return err
	}
	p.page.TopLevel = top
	return p.setAccepted(newest)
}

func (p *pageWork) clearFlag(r *model.Revision) error {
	if r.ID == p.page.Deferral.ProvisionalID {
		p.page.Deferral.ProvisionalID = 0
	}
	r.Flag = model.Flag{}
	p.tx.UpdateFlag(r)
	return p.findAccepted()
}

// Unreview withdraws a revision's review.
func (s *Session) Unreview(ctx context.Context, input model.UnreviewInput) (Outcome, error) {
	return onRevision(ctx, s, input.RevisionID, "comment", input.Comment, func(p *pageWork, r *model.Revision, comment string) error {
		if err := p.policy.MayUnreview(p.actor, p.page, r); err != nil {
			return err
		}
		p.record(model.LogReview, "unapprove", r.ID, comment, details{"level": r.Flag.Level})
		if err := p.clearFlag(r); err != nil {
			return err
		}
		stable := p.page.Accepted.Seq
		p.tx.ReplaceMarks(p.span(stable+1, p.page.Latest.Seq), model.MarkSoft, model.MarkNone)
		p.page.MarkedSeq = min(p.page.MarkedSeq, stable)
		return nil
	})
}

// Patrol marks a revision of a page that is not reviewable as checked.
func (s *Session) Patrol(ctx context.Context, revisionID model.ID) (Outcome, error) {
	return onRevision(ctx, s, revisionID, "", nil, func(p *pageWork, r *model.Revision, _ string) error {
		if err := p.policy.MayPatrol(p.actor, p.page, r); err != nil || r.Mark != model.MarkNone {
			return err
		}
		p.tx.ReplaceMarks(p.span(r.Seq, r.Seq), model.MarkNone, model.MarkSoft)
		p.record(model.LogPatrol, "patrol", r.ID, "", nil)
		return p.release(r)
	})
}
