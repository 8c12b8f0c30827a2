package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/compare"
	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/model"
)

func (Queries) Diff(ctx context.Context, from, to model.ID, slot string, lines int) (*Diff, error) {
	found, err := compare.Revisions(ctx, requestOf(ctx).Session, from, to, compare.Options{Slot: slot, Context: lines})
	if err != nil {
		return nil, err
	}
	return newDiff(found), nil
}

func (Queries) DiffText(ctx context.Context, from model.ID, text string, lines int) (*Diff, error) {
	found, err := compare.WithText(ctx, requestOf(ctx).Session, from, text, lines)
	return newDiff(found), err
}

func (r *Revision) Diff(slot string, context int) (*Diff, error) {
	return r.loadDiff(compare.Options{Slot: slot, Context: context})
}

// diffRelation names the relation of a row to its diff with these options.
type diffRelation compare.Options

func (r *Revision) loadDiff(options compare.Options) (*Diff, error) {
	fetch := func(ctx context.Context, rows []*model.Revision) (map[*model.Revision]*Diff, error) {
		found, err := compare.WithParents(ctx, r.set.session, rows, options)
		if err != nil {
			return nil, err
		}
		diffs := make(map[*model.Revision]*Diff, len(rows))
		for i, row := range rows {
			diffs[row] = newDiff(found[i])
		}
		return diffs, nil
	}
	return loadRelation(r.sibling, diffRelation(options), wholeRow, fetch)
}

// Diff resolves the schema's Diff.
type Diff struct {
	get func() *diff.Diff
	// steps gives the revision for each diff.Span.Step, or nil where none is credited.
	steps []*Revision
}

func newDiff(found *compare.Diff) *Diff {
	if found == nil {
		return nil
	}
	return &Diff{get: found.Get}
}

// newCreditingDiff is newDiff for a diff that says which revision made each change. Those revisions join a set.
func newCreditingDiff(found *compare.Diff, credited *resultSet[*model.Revision]) *Diff {
	if found == nil {
		return nil
	}
	steps := make([]*Revision, len(found.Steps))
	for i, step := range found.Steps {
		if step != nil {
			credited.loaders.RevisionsByID.Prime(step)
			steps[i] = &Revision{sibling: credited.add(step)}
		}
	}
	return &Diff{get: found.Get, steps: steps}
}

func (d *Diff) Unified() string   { return d.get().Unified() }
func (d *Diff) LinesAdded() int   { return d.get().LinesAdded }
func (d *Diff) LinesRemoved() int { return d.get().LinesRemoved }

// Hunk is a run of changed lines with their context.
type Hunk struct {
	FromLine, ToLine int
	Spans            []Span
}

// Span is a run of words that were kept, added or removed.
type Span struct {
	Kind     model.SpanKind
	Text     string
	Revision *Revision
	Move     *int
}

func (d *Diff) Hunks() (hunks []Hunk) {
	for _, hunk := range d.get().Hunks() {
		spans := make([]Span, len(hunk.Spans))
		for i, span := range hunk.Spans {
			spans[i] = Span{Kind: model.SpanKind(span.Kind), Text: span.Text, Move: model.Optional(span.Move)}
			if span.Step < len(d.steps) {
				spans[i].Revision = d.steps[span.Step]
			}
		}
		hunks = append(hunks, Hunk{FromLine: hunk.FromLine, ToLine: hunk.ToLine, Spans: spans})
	}
	return hunks
}
