package wiki

import (
	"cmp"
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// Review accepts a revision.
func (s *Session) Review(ctx context.Context, input model.ReviewInput) (Outcome, error) {
	level, err := s.Policy().ReviewLevel(input.Level)
	if err != nil {
		return Outcome{}, err
	}
	return s.onRevision(ctx, input.RevisionID, "comment", input.Comment, func(p *pageWork, r *model.Revision, comment string) error {
		if err := cmp.Or(p.policy.MayReview(p.Actor, p.page, r, level), p.expectStable(input.ExpectedStableID)); err != nil {
			return err
		}
		return p.review(r, level, comment, nil)
	})
}

// review is the actor's word for a revision. Its templates are pinned afresh, but for those that carriedFrom have pinned.
func (p *pageWork) review(r *model.Revision, level int, comment string, carriedFrom []model.ID) error {
	p.reviewed = r.ID
	repinned, err := p.pin(r, carriedFrom)
	if err != nil {
		return err
	}
	if p.policy.AlreadyReviewed(r, level) {
		return p.reviewAgain(r, comment, repinned)
	}
	lowered := r.Flag.Level > level
	p.setFlag(r, p.newFlag(level, false))
	p.log(model.LogReview, "approve", r.ID, comment, Details{"level": level})
	p.subject = r.ID
	p.decided.Accepted++
	if err := p.accept(r, policy.BasisWord); err != nil {
		return err
	}
	if lowered {
		if err := p.findAccepted(); err != nil {
			return err
		}
	}
	p.softMarkThrough(p.page.Accepted.Seq)
	return p.tagReverted(r)
}

// reviewAgain leaves a revision's flag as it is. It is logged if it changes what this page or another includes.
func (p *pageWork) reviewAgain(r *model.Revision, comment string, repinned bool) error {
	before := *p.page
	if err := p.accept(r, policy.BasisWord); err != nil {
		return err
	}
	if repinned || p.page.VouchedID != before.VouchedID || p.page.VouchedAtTitle != before.VouchedAtTitle {
		p.log(model.LogReview, "refresh", r.ID, comment, Details{"level": r.Flag.Level})
	}
	return nil
}

func (w *Work) newFlag(level int, automatic bool) model.Flag {
	return model.Flag{Level: level, ReviewerID: w.Actor.ID, ReviewedAt: new(w.Now()), Automatic: automatic}
}

func (p *pageWork) setFlag(r *model.Revision, flag model.Flag) {
	// Without viewpending, only a flag lets a reader have an older revision that is pinned or kept.
	if r.Seq < p.page.Accepted.Seq && (r.Flag.Level == 0) != (flag.Level == 0) && !p.policy.Publishing().EveryoneSeesPending {
		p.alter(r)
	}
	r.Flag = flag
	p.Tx.UpdateFlag(r)
}

// accept draws the consequences of a flag that has just been written.
func (p *pageWork) accept(r *model.Revision, basis policy.Basis) error {
	return p.replaceAccepted(policy.Accept(*p.page, r, basis))
}

// findAccepted looks for the newest accepted revision afresh, after a flag was lowered, removed, hidden or shown.
func (p *pageWork) findAccepted() error {
	var flags policy.Flags
	var err error
	if flags.Newest, flags.TopLevel, err = p.Tx.NewestAccepted(p.ctx, p.page.ID); err != nil {
		return err
	}
	if flags.NewestVouched, err = p.Tx.NewestVouched(p.ctx, p.page.ID); err != nil {
		return err
	}
	if flags.Vouched, err = p.history.Find(p.page.VouchedID); err != nil {
		return err
	}
	return p.replaceAccepted(policy.Reaccept(*p.page, flags))
}

// replaceAccepted takes over a page whose accepted revision may be another, and reads that one's links.
func (p *pageWork) replaceAccepted(page model.Page) (err error) {
	if page.AcceptedLinks, err = p.linksAt(page.Accepted); err != nil {
		return err
	}
	*p.page = page
	return nil
}

// softMarkThrough gives every revision up to seq a patrol mark.
func (p *pageWork) softMarkThrough(seq int) {
	p.Tx.ReplaceMarks(p.history.Range(p.page.MarkedSeq+1, seq), model.MarkNone, model.MarkSoft)
	p.page.MarkedSeq = max(p.page.MarkedSeq, seq)
}

// Unreview withdraws a revision's review.
func (s *Session) Unreview(ctx context.Context, input model.UnreviewInput) (Outcome, error) {
	return s.onRevision(ctx, input.RevisionID, "comment", input.Comment, func(p *pageWork, r *model.Revision, comment string) error {
		if err := p.policy.MayUnreview(p.Actor, p.page, r); err != nil {
			return err
		}
		details := Details{"level": r.Flag.Level}
		p.setFlag(r, model.Flag{})
		if err := p.findAccepted(); err != nil {
			return err
		}
		p.logEntry(model.LogEntry{
			Type: model.LogReview, Action: "unapprove", ActorID: p.Actor.ID, RevisionID: r.ID, Reason: comment,
			PreviousStableID: new(p.page.Accepted.ID),
		}, details)
		stable := p.page.Accepted.Seq
		p.Tx.ReplaceMarks(p.history.Range(stable+1, p.page.Latest.Seq), model.MarkSoft, model.MarkNone)
		p.page.MarkedSeq = min(p.page.MarkedSeq, stable)
		return nil
	})
}

// Patrol marks a revision of a page that is not reviewable as checked.
func (s *Session) Patrol(ctx context.Context, revisionID model.ID) (Outcome, error) {
	return s.onRevision(ctx, revisionID, "", nil, func(p *pageWork, r *model.Revision, _ string) error {
		if err := p.policy.MayPatrol(p.Actor, p.page, r); err != nil {
			return err
		}
		// Only a page outside the review namespaces can have any, and they would defer it if it moved in.
		p.page.Deferral.Problems = policy.WithoutProblems(p.page.Deferral.Problems, func(problem model.Problem) bool {
			return problem.Seq == r.Seq
		})
		if r.Mark != model.MarkNone {
			return nil
		}
		p.Tx.ReplaceMarks(p.history.Range(r.Seq, r.Seq), model.MarkNone, model.MarkSoft)
		p.log(model.LogPatrol, "patrol", r.ID, "", nil)
		return p.tagReverted(r)
	})
}
