package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// proposal is what a revert would save. A mutation saves it, and a preview shows it.
type proposal struct {
	draft
	conflicts []model.Conflict
}

func (p *pageWork) refuseConflicts(conflicts []model.Conflict) error {
	if conflicts == nil {
		return nil
	}
	return model.Errorf(model.ErrorCodeUndoConflict, "later edits overlap the change to take back, at line %d of slot %q",
		conflicts[0].Line, conflicts[0].Slot).LostTo(p.page.Latest.ID)
}

// Undo takes back one revision or a run of them. The outcome has no revision if nothing changed.
func (s *Session) Undo(ctx context.Context, input model.UndoInput) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		e, err := w.extras(input.Summary, input.Tags, input.Watch)
		if err != nil {
			return Outcome{}, err
		}
		p, undo, err := w.lockToUndo(input.RevisionID, input.ExpectedLatestID)
		if err != nil {
			return Outcome{}, err
		}
		proposed, err := p.proposeUndo(undo, input)
		if err != nil {
			return Outcome{}, err
		}
		return p.saveUndo(proposed, e, "undo")
	})
}

// Restore brings every slot back to an older revision, as an undo of everything since.
func (s *Session) Restore(ctx context.Context, input model.RestoreInput) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		e, err := w.extras(input.Summary, input.Tags, nil)
		if err != nil {
			return Outcome{}, err
		}
		p, restored, err := w.lockToUndo(input.RevisionID, input.ExpectedLatestID)
		if err != nil {
			return Outcome{}, err
		}
		proposed, err := p.proposeUndo(p.latest(), model.UndoInput{UndoAfterID: &restored.ID})
		if err != nil {
			return Outcome{}, err
		}
		proposed.naming = new(policy.RestoreSummary(p.latest(), restored))
		return p.saveUndo(proposed, e, "restore")
	})
}

// lockToUndo takes a revision's page, which the actor must be allowed to edit and must have seen as it is.
func (w *work) lockToUndo(id model.ID, expectedLatestID *model.ID) (*pageWork, *model.Revision, error) {
	p, revision, err := w.findRevision(id, true)
	if err != nil {
		return nil, nil, err
	}
	return p, revision, cmp.Or(w.policy.MayEdit(w.actor, p.page), p.expectLatest(expectedLatestID))
}

func (p *pageWork) proposeUndo(undo *model.Revision, input model.UndoInput) (proposed proposal, err error) {
	if input.UndoAfterID == nil && undo.ParentID == 0 {
		return proposed, model.NotFound("revision %d created the page, so there is no earlier one to go back to", undo.ID)
	}
	after, err := p.named("undoAfterId", *cmp.Or(input.UndoAfterID, &undo.ParentID))
	if err != nil {
		return proposed, err
	}
	latest := p.latest()
	proposed.draft = draft{
		texts: policy.Texts{}, bot: p.actor.Holds(model.RightBot), minor: input.Minor && p.actor.Holds(model.RightMinorEdit),
		naming: new(policy.UndoSummary(undo, after)),
		revert: &revertPlan{method: model.RevertMethodUndo, reference: after, newest: undo},
	}
	if err := cmp.Or(policy.Readable(undo), policy.Readable(after), policy.Readable(latest)); err != nil {
		return proposed, err
	}
	if err := p.loadTexts(proposed.texts, undo.Content, after.Content, latest.Content); err != nil {
		return proposed, err
	}
	proposed.content, proposed.conflicts = policy.Merge(undo.Content, after.Content, latest.Content, input.Merge, proposed.texts)
	if input.Text != nil {
		err = p.amend(&proposed, *input.Text)
	}
	return proposed, err
}

// amend puts in the user's own version of the main text. If it differs from the merge this is a plain edit,
// or any change could pass as an undo.
func (p *pageWork) amend(proposed *proposal, text string) (err error) {
	if proposed.conflicts == nil && policy.NormalizeText(text) == policy.NormalizeText(proposed.texts[proposed.content.Main().Hash]) {
		return nil
	}
	if slices.ContainsFunc(proposed.conflicts, func(c model.Conflict) bool { return c.Slot != model.MainSlot }) {
		return nil
	}
	if proposed.conflicts != nil {
		// The user has settled the main slot; the others still merge.
		plan, main := proposed.revert, p.latest().Content.Main()
		proposed.content, proposed.conflicts = policy.Merge(plan.newest.Content.With(main), plan.reference.Content.With(main),
			p.latest().Content, model.MergeModeWords, proposed.texts)
	}
	proposed.revert, proposed.naming = nil, nil
	proposed.content, err = p.withSlot(proposed.content, &model.SlotInput{Role: model.MainSlot, Text: &text}, p.latest(), proposed.texts)
	return err
}

func (p *pageWork) saveUndo(proposed proposal, e extras, action string) (Outcome, error) {
	if err := p.refuseConflicts(proposed.conflicts); err != nil {
		return Outcome{}, err
	}
	revision, err := p.saveWith(proposed.draft, e)
	if plan := proposed.revert; revision != nil && plan != nil {
		if p.actor.Holds(model.RightAutoreview) {
			p.countReverted(plan.newest)
		}
		p.recordRevert(action, revision, e.summary)
	}
	return p.outcome(revision), err
}

// countReverted counts an edit against its author, unless they took it back themselves.
func (p *pageWork) countReverted(revision *model.Revision) {
	if revision.AuthorID != p.actor.ID && !revision.Null {
		p.count(revision.AuthorID, count{reverted: 1})
	}
}

func (p *pageWork) recordRevert(action string, r *model.Revision, reason string) {
	p.record(model.LogRevert, action, r.ID, reason,
		details{"oldestRevertedId": r.Revert.OldestID.String(), "newestRevertedId": r.Revert.NewestID.String()})
}
