package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/compare"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func (Queries) UndoPreview(ctx context.Context, input model.UndoInput) (*RevertPreview, error) {
	read := queryContext(ctx)
	preview, err := read.session.UndoPreview(ctx, input)
	if err != nil {
		return nil, err
	}
	return newRevertPreview(read, preview), nil
}

func (Queries) RollbackPreview(ctx context.Context, pageID model.ID) (*RevertPreview, error) {
	read := queryContext(ctx)
	preview, err := read.session.RollbackPreview(ctx, pageID)
	if err != nil {
		return nil, err
	}
	return newRevertPreview(read, preview), nil
}

func (Queries) RejectPreview(ctx context.Context, input model.RejectChangesInput) (*RevertPreview, error) {
	read := queryContext(ctx)
	preview, err := read.session.RejectPreview(ctx, input)
	if err != nil {
		return nil, err
	}
	return newRevertPreview(read, preview), nil
}

// RevertPreview is what a revert would save.
type RevertPreview struct {
	Revisions []*Revision
	Text      *string
	Summary   string
	Conflicts []model.Conflict

	replaced *string
}

func newRevertPreview(read readContext, found *wiki.Preview) *RevertPreview {
	return &RevertPreview{
		// These rows come from a rehearsal of the revert, so they stay out of the cache.
		Revisions: newObjects[Revision](read, found.Revisions),
		Text:      found.Text,
		Summary:   found.Summary,
		Conflicts: found.Conflicts,
		replaced:  found.Replaced,
	}
}

func (p *RevertPreview) Diff(context int) (*Diff, error) {
	if p.replaced == nil {
		return nil, nil
	}
	found, err := compare.Texts(*p.replaced, *p.Text, context)
	return newDiff(found), err
}
