package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// Undo takes back one revision or a run of them. The outcome has no revision if nothing changed.
func (s *Session) Undo(ctx context.Context, input model.UndoInput) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		e, err := w.checkExtras(input.Summary, input.Comment, input.Tags, input.Watch)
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
		r, err := p.saveRevert(proposed, e, "undo")
		return p.outcome(r), err
	})
}

// Restore brings every slot back to an older revision, as an undo of everything since.
func (s *Session) Restore(ctx context.Context, input model.RestoreInput) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		e, err := w.checkExtras(input.Summary, input.Comment, input.Tags, nil)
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
		r, err := p.saveRevert(proposed, e, "restore")
		return p.outcome(r), err
	})
}

// lockToUndo takes a revision's page, which the actor must be allowed to edit and must have seen as it is.
func (w *Work) lockToUndo(id model.ID, expectedLatestID *model.ID) (*pageWork, *model.Revision, error) {
	w.expectEdit()
	p, r, err := w.lockRevision(id)
	if err != nil {
		return nil, nil, err
	}
	return p, r, cmp.Or(w.policy.MayEdit(w.Actor, p.page), p.expectLatest(expectedLatestID))
}

func (p *pageWork) proposeUndo(undo *model.Revision, input model.UndoInput) (proposal, error) {
	if input.UndoAfterID == nil && undo.ParentID == 0 {
		return proposal{}, model.NotFound("revision %d created the page, so there is no earlier one to go back to", undo.ID)
	}
	after, err := p.revisionNamedBy("undoAfterId", *cmp.Or(input.UndoAfterID, &undo.ParentID))
	if err != nil {
		return proposal{}, err
	}
	latest := p.latest()
	if err := cmp.Or(policy.Readable(undo), policy.Readable(after), policy.Readable(latest)); err != nil {
		return proposal{}, err
	}
	proposed := proposal{draft: draft{
		texts:  policy.Texts{},
		bot:    p.Actor.HasRightIgnoringGrants(model.RightBot),
		minor:  input.Minor && p.Actor.HasRightIgnoringGrants(model.RightMinorEdit),
		naming: new(policy.UndoSummary(undo, after)),
		revert: &revertPlan{method: model.RevertMethodUndo, reference: after, newest: undo},
	}}
	if undo.Null && undo.ParentID == after.ID && input.Text == nil {
		proposed.content = latest.Content
		proposed.changesNothing = true
		return proposed, nil
	}
	if err := p.mayBuildOn(undo, after, latest); err != nil {
		return proposal{}, err
	}
	if err := p.loadTexts(proposed.texts, undo.Content, after.Content, latest.Content); err != nil {
		return proposal{}, err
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
	merged := proposed.texts[proposed.content.Main().Hash]
	if proposed.conflicts == nil && policy.NormalizeText(text) == policy.NormalizeText(merged) {
		return nil
	}
	if slices.ContainsFunc(proposed.conflicts, func(c model.Conflict) bool { return c.Slot != model.MainSlot }) {
		return nil
	}
	latest := p.latest()
	if proposed.conflicts != nil {
		// The user has settled the main slot; the others still merge.
		from := proposed.revert.newest.Content.With(latest.Content.Main())
		to := proposed.revert.reference.Content.With(latest.Content.Main())
		proposed.content, proposed.conflicts = policy.Merge(from, to, latest.Content, model.MergeModeWords, proposed.texts)
	}
	proposed.revert = nil
	proposed.naming = nil
	proposed.content, err = p.withSlot(proposed.content, &model.SlotInput{Role: model.MainSlot, Text: &text}, latest, proposed.texts)
	return err
}
