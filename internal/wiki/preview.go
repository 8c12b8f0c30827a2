package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Preview is what a revert would save. Text is nil when there are conflicts.
type Preview struct {
	Revisions []*model.Revision
	Text      *string
	// Replaced is the latest main text. It is nil if Text is, or if it is hidden from the viewer.
	Replaced  *string
	Summary   string
	Conflicts []model.Conflict
}

// UndoPreview shows what Undo would save, or where it conflicts.
func (s *Session) UndoPreview(ctx context.Context, input model.UndoInput) (*Preview, error) {
	return s.preview(ctx, store.Locator{RevisionID: input.RevisionID}, input.Summary, input.Comment, func(p *pageWork) (proposal, error) {
		undo, err := p.history.Find(input.RevisionID)
		if err != nil {
			return proposal{}, err
		}
		if err := p.expectLatest(input.ExpectedLatestID); err != nil {
			return proposal{}, err
		}
		return p.proposeUndo(undo, input)
	})
}

// RollbackPreview shows what rolling back a page's last editor would save.
func (s *Session) RollbackPreview(ctx context.Context, pageID model.ID) (*Preview, error) {
	return s.preview(ctx, store.Locator{PageID: pageID}, nil, nil, (*pageWork).proposeRollback)
}

// RejectPreview shows what RejectChanges would save, or where it conflicts.
func (s *Session) RejectPreview(ctx context.Context, input model.RejectChangesInput) (*Preview, error) {
	return s.preview(ctx, store.Locator{PageID: input.PageID}, input.Summary, input.Comment, func(p *pageWork) (proposal, error) {
		return p.proposeRejection(input)
	})
}

func (s *Session) preview(ctx context.Context, at store.Locator, summary, comment *string,
	propose func(*pageWork) (proposal, error)) (*Preview, error) {
	return rehearse(ctx, s, func(w *Work) (*Preview, error) {
		p, err := w.peek(at)
		if err != nil {
			return nil, err
		}
		proposed, err := propose(p)
		if err != nil {
			return nil, err
		}
		explained, err := checkExplanation(summary, comment)
		if err != nil {
			return nil, err
		}
		proposed.explain(explained)
		return p.describe(proposed)
	})
}

func (p *pageWork) describe(proposed proposal) (*Preview, error) {
	takenBack, err := p.takenBackBy(proposed.revert)
	if err != nil {
		return nil, err
	}
	preview := &Preview{Summary: proposed.summary, Conflicts: proposed.conflicts}
	if preview.Revisions, err = p.Session.viewRevisions(p.ctx, takenBack); err != nil {
		return nil, err
	}
	if proposed.naming != nil {
		if preview.Summary, err = p.history.FillNames(*proposed.naming); err != nil {
			return nil, err
		}
	}
	if proposed.conflicts != nil {
		return preview, nil
	}

	latest := p.latest()
	seesLatest := p.mayBuildOn(latest) == nil
	if proposed.changesNothing && !seesLatest {
		return preview, nil
	}
	if err := p.loadTexts(proposed.texts, proposed.content, latest.Content); err != nil {
		return nil, err
	}
	preview.Text = new(proposed.texts[proposed.content.Main().Hash])
	if seesLatest {
		preview.Replaced = new(proposed.texts[latest.Content.Main().Hash])
	}
	return preview, nil
}

// takenBackBy returns the oldest MaxFirst revisions of a plan, which is nil for a plain edit.
func (p *pageWork) takenBackBy(plan *revertPlan) ([]*model.Revision, error) {
	switch {
	case plan == nil:
		return nil, nil
	case plan.rejected != nil:
		return plan.rejected[:min(len(plan.rejected), model.MaxFirst)], nil
	}
	return p.history.Between(plan.reference.Seq+1, min(plan.newest.Seq, plan.reference.Seq+model.MaxFirst))
}
