package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func (Mutations) Undo(ctx context.Context, input model.UndoInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Undo, input)
}

func (Mutations) Restore(ctx context.Context, input model.RestoreInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Restore, input)
}

func (Mutations) Rollback(ctx context.Context, input model.RollbackInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Rollback, input)
}

// RollbackUserPayload is what became of each page in a mass rollback.
type RollbackUserPayload struct {
	Outcomes []*Payload
	PageInfo model.PageInfo
}

func (Mutations) RollbackUser(ctx context.Context, input model.RollbackUserInput) (*RollbackUserPayload, error) {
	return mutate(ctx, func(s *wiki.Session) (model.Connection[wiki.Outcome], error) { return s.RollbackUser(ctx, input) },
		func(v view, done model.Connection[wiki.Outcome]) (*RollbackUserPayload, error) {
			return &RollbackUserPayload{wrapAll[Payload](newSet[wiki.Outcome](v), done.Nodes), done.PageInfo}, nil
		})
}

// RevertPreview is what a revert would save.
type RevertPreview struct {
	Revisions []*Revision
	Text      *string
	Diff      *Diff
	Summary   string
	Conflicts []model.Conflict
}

func preview[I any](ctx context.Context, show func(*wiki.Session, context.Context, I) (*wiki.Preview, error), input I) (*RevertPreview, error) {
	v := viewOf(ctx)
	found, err := show(v.Session, ctx, input)
	if err != nil {
		return nil, err
	}
	shown := &RevertPreview{
		Revisions: wrapAll[Revision](newSet[*model.Revision](v), found.Revisions),
		Text:      found.Text, Summary: found.Summary, Conflicts: found.Conflicts,
	}
	if found.Diff != nil {
		shown.Diff = &Diff{get: func() *diff.Diff { return found.Diff }}
	}
	return shown, nil
}

func (Queries) UndoPreview(ctx context.Context, input model.UndoInput) (*RevertPreview, error) {
	return preview(ctx, (*wiki.Session).UndoPreview, input)
}

func (Queries) RollbackPreview(ctx context.Context, pageID model.ID) (*RevertPreview, error) {
	return preview(ctx, (*wiki.Session).RollbackPreview, pageID)
}

func (Queries) RejectPreview(ctx context.Context, input model.RejectChangesInput) (*RevertPreview, error) {
	return preview(ctx, (*wiki.Session).RejectPreview, input)
}
