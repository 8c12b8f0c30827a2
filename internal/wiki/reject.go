package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// RejectChanges takes back all of a page's pending revisions, or the chosen ones, and accepts the result.
// The outcome has no revision if the latest already had that content; it is then the one accepted.
func (s *Session) RejectChanges(ctx context.Context, input model.RejectChangesInput) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		e, err := w.checkExtras(input.Summary, input.Comment, nil, nil)
		if err != nil {
			return Outcome{}, err
		}
		p, err := w.lockToEdit(store.Locator{PageID: input.PageID})
		if err != nil {
			return Outcome{}, err
		}
		if err := cmp.Or(w.policy.MayDecide(w.Actor, p.page), w.policy.MayEdit(w.Actor, p.page)); err != nil {
			return Outcome{}, err
		}
		proposed, err := p.proposeRejection(input)
		if err != nil {
			return Outcome{}, err
		}
		r, err := p.saveRevert(proposed, e, "reject")
		if err != nil {
			return Outcome{}, err
		}
		if r == nil {
			return p.outcome(nil), p.review(p.latest(), proposed.reviewLevel, e.ownWords(), policy.PinsCarried(p.page, nil))
		}
		p.decided.Rejected++
		p.log(model.LogReview, "approve", r.ID, "", Details{"level": proposed.reviewLevel})
		return p.outcome(r), nil
	})
}

func (p *pageWork) proposeRejection(input model.RejectChangesInput) (proposal, error) {
	if err := cmp.Or(p.expectLatest(&input.ExpectedLatestID), p.expectStable(input.ExpectedStableID)); err != nil {
		return proposal{}, err
	}
	rejected, err := p.choosePending(input.RevisionIds)
	if err != nil {
		return proposal{}, err
	}
	stable, err := p.history.Find(p.standing().Stable.ID)
	if err != nil {
		return proposal{}, err
	}
	reference, err := p.history.At(rejected[0].Seq - 1)
	if err != nil {
		return proposal{}, err
	}
	plan := &revertPlan{method: model.RevertMethodUndo, reference: reference, newest: rejected[len(rejected)-1], rejected: rejected}
	proposed := proposal{draft: draft{texts: policy.Texts{}, revert: plan, reviewLevel: 1}}

	if stable != nil && len(rejected) == p.page.Latest.Seq-stable.Seq {
		proposed.content = stable.Content
		proposed.naming = new(policy.RejectSummary(rejected, stable))
		err = p.mayBuildOn(stable)
	} else {
		for _, r := range rejected {
			plan.chosen = append(plan.chosen, r.ID)
		}
		proposed.naming = new(policy.RejectSummary(rejected, nil))
		err = p.undoEach(&proposed, rejected, input.Merge)
	}
	if stable != nil && p.mayBuildOn(stable) == nil && slices.Equal(proposed.content, stable.Content) {
		proposed.reviewLevel = max(1, stable.Flag.Level)
	}
	return proposed, err
}

// choosePending returns the pending revisions among ids, oldest first. Nil ids choose all.
func (p *pageWork) choosePending(ids []model.ID) ([]*model.Revision, error) {
	standing := p.standing()
	if ids != nil && len(ids) == 0 {
		return nil, model.BadInput("revisionIds is empty; name at least one revision, or leave it out to reject all")
	}
	if !standing.Pending {
		return nil, model.Errorf(model.ErrorCodeReviewConflict, "nothing on the page is pending; it may have been decided already")
	}
	chosen, err := p.history.Between(standing.Stable.Seq+1, p.page.Latest.Seq)
	if err != nil {
		return nil, err
	}
	if ids != nil {
		wanted := make(map[model.ID]bool, len(ids))
		for _, id := range ids {
			if r := p.history.ByID[id]; r == nil || r.Seq <= standing.Stable.Seq {
				return nil, model.Errorf(model.ErrorCodeReviewConflict, "revision %d is not among the page's pending revisions", id)
			}
			wanted[id] = true
		}
		chosen = slices.DeleteFunc(chosen, func(r *model.Revision) bool { return !wanted[r.ID] })
	}
	if chosen[0].Seq == 1 {
		return nil, model.Errorf(model.ErrorCodeOnlyAuthor,
			"revision %d created the page, so there is nothing to go back to; delete the page instead", chosen[0].ID)
	}
	return chosen, nil
}

// undoEach takes the rejected revisions out of the latest one, newest first, and stops at the first conflict.
func (p *pageWork) undoEach(proposed *proposal, rejected []*model.Revision, mode model.MergeMode) error {
	if err := p.mayBuildOn(p.latest()); err != nil {
		return err
	}
	proposed.content = p.latest().Content
	for _, r := range slices.Backward(rejected) {
		parent, err := p.history.At(r.Seq - 1)
		if err != nil {
			return err
		}
		if err := cmp.Or(p.mayBuildOn(r, parent), p.ctx.Err()); err != nil {
			return err
		}
		// Only the texts of this step are kept, however many revisions there are.
		proposed.texts = proposed.texts.Of(proposed.content)
		if err := p.loadTexts(proposed.texts, r.Content, parent.Content, proposed.content); err != nil {
			return err
		}
		proposed.content, proposed.conflicts = policy.Merge(r.Content, parent.Content, proposed.content, mode, proposed.texts)
		if proposed.conflicts != nil {
			break
		}
	}
	return nil
}
