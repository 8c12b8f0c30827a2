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
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		e, err := w.extras(input.Summary, nil, nil)
		if err != nil {
			return Outcome{}, err
		}
		p, err := w.lock(store.Locator{PageID: input.PageID})
		if err != nil {
			return Outcome{}, err
		}
		if err := cmp.Or(w.policy.MayDecide(w.actor, p.page), w.policy.MayEdit(w.actor, p.page)); err != nil {
			return Outcome{}, err
		}
		proposed, rejected, err := p.proposeRejection(input)
		if err := cmp.Or(err, p.refuseConflicts(proposed.conflicts)); err != nil {
			return Outcome{}, err
		}
		revision, err := p.saveWith(proposed.draft, e)
		if err != nil {
			return Outcome{}, err
		}
		if revision == nil {
			return p.outcome(nil), p.review(p.latest(), proposed.level, e.summary)
		}
		for _, r := range rejected {
			p.countReverted(r)
		}
		p.rejected++
		p.recordRevert("reject", revision, e.summary)
		p.record(model.LogReview, "approve", revision.ID, "", details{"level": proposed.level})
		return p.outcome(revision), nil
	})
}

// proposeRejection also returns the revisions that it takes back, oldest first.
func (p *pageWork) proposeRejection(input model.RejectChangesInput) (proposed proposal, rejected []*model.Revision, err error) {
	if err := cmp.Or(p.expectLatest(&input.ExpectedLatestID), p.expectStable(input.ExpectedStableID)); err != nil {
		return proposed, nil, err
	}
	stable, rejected, err := p.choose(input.RevisionIds)
	if err != nil {
		return proposed, nil, err
	}
	reference, err := p.at(rejected[0].Seq - 1)
	if err != nil {
		return proposed, nil, err
	}
	proposed.texts, proposed.level = policy.Texts{}, 1
	proposed.revert = &revertPlan{method: model.RevertMethodUndo, reference: reference, newest: rejected[len(rejected)-1], rejection: true}

	if stable != nil && len(rejected) == p.page.Latest.Seq-stable.Seq {
		proposed.content, proposed.naming = stable.Content, new(policy.RejectSummary(rejected, stable))
		err = policy.Readable(stable)
	} else {
		for _, r := range rejected {
			proposed.revert.chosen = append(proposed.revert.chosen, r.ID)
		}
		proposed.naming = new(policy.RejectSummary(rejected, nil))
		err = p.undoEach(&proposed, rejected, input.Merge)
	}
	if stable != nil && slices.Equal(proposed.content, stable.Content) {
		proposed.level = stable.Flag.Level
	}
	return proposed, rejected, err
}

// choose returns the stable revision, if any, and the pending ones among ids, oldest first. Nil ids choose all.
func (p *pageWork) choose(ids []model.ID) (stable *model.Revision, chosen []*model.Revision, err error) {
	standing := p.standing()
	if ids != nil && len(ids) == 0 {
		return nil, nil, model.BadInput("revisionIds is empty; name at least one revision, or leave it out to reject all")
	}
	if !standing.Pending {
		return nil, nil, model.Errorf(model.ErrorCodeReviewConflict, "nothing on the page is pending; it may have been decided already")
	}
	if stable, err = p.revision(standing.Stable.ID); err != nil {
		return nil, nil, err
	}
	if chosen, err = p.between(standing.Stable.Seq+1, p.page.Latest.Seq); err != nil {
		return nil, nil, err
	}
	if ids != nil {
		wanted := make(map[model.ID]bool, len(ids))
		for _, id := range ids {
			if r := p.known[id]; r == nil || r.Seq <= standing.Stable.Seq {
				return nil, nil, model.Errorf(model.ErrorCodeReviewConflict, "revision %d is not among the page's pending revisions", id)
			}
			wanted[id] = true
		}
		chosen = slices.DeleteFunc(chosen, func(r *model.Revision) bool { return !wanted[r.ID] })
	}
	if chosen[0].Seq == 1 {
		return nil, nil, model.Errorf(model.ErrorCodeOnlyAuthor,
			"revision %d created the page, so there is nothing to go back to; delete the page instead", chosen[0].ID)
	}
	return stable, chosen, nil
}

func (p *pageWork) undoEach(proposed *proposal, rejected []*model.Revision, mode model.MergeMode) error {
	if err := policy.Readable(p.latest()); err != nil {
		return err
	}
	proposed.content = p.latest().Content
	for _, r := range slices.Backward(rejected) {
		parent, err := p.at(r.Seq - 1)
		if err != nil {
			return err
		}
		if err := cmp.Or(policy.Readable(r), policy.Readable(parent), p.ctx.Err()); err != nil {
			return err
		}
		// Only the texts of this step are kept, however many revisions there are.
		texts := policy.Texts{}
		for _, slot := range proposed.content {
			if text, there := proposed.texts[slot.Hash]; there {
				texts[slot.Hash] = text
			}
		}
		proposed.texts = texts
		if err := p.loadTexts(texts, r.Content, parent.Content, proposed.content); err != nil {
			return err
		}
		if proposed.content, proposed.conflicts = policy.Merge(r.Content, parent.Content, proposed.content, mode, texts); proposed.conflicts != nil {
			break
		}
	}
	return nil
}
