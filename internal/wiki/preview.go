package wiki

import (
	"context"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// DefaultContext is how many unchanged lines a diff shows around a change.
const DefaultContext = 3

// Preview is what a revert would save. Text and Diff are nil when there are conflicts.
type Preview struct {
	Revisions []*model.Revision
	Text      *string
	Diff      *diff.Diff
	Summary   string
	Conflicts []model.Conflict
}

// UndoPreview shows what Undo would save, or where it conflicts.
func (s *Session) UndoPreview(ctx context.Context, input model.UndoInput) (*Preview, error) {
	return rehearse(ctx, s, func(w *work) (*Preview, error) {
		p, undo, err := w.findRevision(input.RevisionID, false)
		if err != nil {
			return nil, err
		}
		if err := p.expectLatest(input.ExpectedLatestID); err != nil {
			return nil, err
		}
		proposed, err := p.proposeUndo(undo, input)
		if err != nil {
			return nil, err
		}
		return p.preview(proposed, nil, input.Summary)
	})
}

// RollbackPreview shows what rolling back a page's last editor would save.
func (s *Session) RollbackPreview(ctx context.Context, pageID model.ID) (*Preview, error) {
	return rehearse(ctx, s, func(w *work) (*Preview, error) {
		p, err := w.find(store.Locator{PageID: pageID}, false)
		if err != nil {
			return nil, err
		}
		proposed, err := p.proposeRollback()
		if err != nil {
			return nil, err
		}
		return p.preview(proposed, nil, nil)
	})
}

// RejectPreview shows what RejectChanges would save, or where it conflicts.
func (s *Session) RejectPreview(ctx context.Context, input model.RejectChangesInput) (*Preview, error) {
	return rehearse(ctx, s, func(w *work) (*Preview, error) {
		p, err := w.find(store.Locator{PageID: input.PageID}, false)
		if err != nil {
			return nil, err
		}
		proposed, rejected, err := p.proposeRejection(input)
		if err != nil {
			return nil, err
		}
		return p.preview(proposed, rejected, input.Summary)
	})
}

// preview describes a proposal. Taken are the revisions that it takes back, or nil for its whole range.
func (p *pageWork) preview(proposed proposal, taken []*model.Revision, summary *string) (preview *Preview, err error) {
	preview = &Preview{Conflicts: proposed.conflicts}
	if plan := proposed.revert; taken == nil && plan != nil {
		if taken, err = p.between(plan.reference.Seq+1, min(plan.newest.Seq, plan.reference.Seq+model.MaxFirst)); err != nil {
			return nil, err
		}
	}
	preview.Revisions = p.redactAll(taken[:min(len(taken), model.MaxFirst)])
	if preview.Summary, err = policy.Summary("summary", summary); err == nil && preview.Summary == "" && proposed.naming != nil {
		preview.Summary, err = p.fillNames(*proposed.naming)
	}
	if err != nil || proposed.conflicts != nil {
		return preview, err
	}

	texts, latest := proposed.texts, p.latest()
	if texts == nil {
		texts = policy.Texts{}
	}
	if err := p.loadTexts(texts, proposed.content, latest.Content); err != nil {
		return nil, err
	}
	preview.Text = new(texts[proposed.content.Main().Hash])
	if policy.Readable(latest) == nil {
		preview.Diff = diff.Compare(texts[latest.Content.Main().Hash], *preview.Text, DefaultContext)
	}
	return preview, nil
}
