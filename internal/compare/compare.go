// Package compare makes the diffs of revisions. It reads through a session, so it shows only what that may see.
package compare

import (
	"cmp"
	"context"
	"sync"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Options pick a slot, and how many unchanged lines to show around each change.
type Options struct {
	Slot    string
	Context int
}

func (o Options) check() error {
	if o.Context < 0 {
		return model.BadInput("context must be 0 or more, not %d", o.Context)
	}
	return nil
}

// Diff is a comparison that is worked out when it is first asked for.
type Diff struct {
	Get func() *diff.Diff
	// Steps gives the revision for each Span.Step, or nil where that is not known.
	Steps []*model.Revision
}

// pair is two revisions to compare. From is nil before a page's first revision.
type pair struct{ from, to *model.Revision }

// slotOf returns a revision's slot, which is empty if it has none, and whether its text is available.
func slotOf(r *model.Revision, role string) (model.Slot, bool) {
	if r == nil {
		return model.Slot{}, true
	}
	slot := r.Content.Slot(role)
	return slot, !r.Blanked.Has(model.PartContent) && (slot.Role == "" || !slot.Hash.IsZero())
}

// comparePairs gives nil where a text is unavailable, or neither revision has the slot.
func comparePairs(ctx context.Context, s *wiki.Session, pairs []pair, options Options) ([]*Diff, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	var slots []model.Slot
	for _, pair := range pairs {
		from, _ := slotOf(pair.from, options.Slot)
		to, _ := slotOf(pair.to, options.Slot)
		slots = append(slots, from, to)
	}
	texts, err := s.Texts(ctx, slots)
	if err != nil {
		return nil, err
	}
	diffs := make([]*Diff, len(pairs))
	for i, pair := range pairs {
		from, haveFrom := slotOf(pair.from, options.Slot)
		to, haveTo := slotOf(pair.to, options.Slot)
		if !haveFrom || !haveTo || from.Role == "" && to.Role == "" {
			continue
		}
		diffs[i] = &Diff{Get: sync.OnceValue(func() *diff.Diff {
			return diff.Compare(texts[from.Hash], texts[to.Hash], options.Context)
		})}
	}
	return diffs, nil
}

// WithParents compares each revision with its parent. The result is nil where a text is unavailable, or neither
// has the slot.
func WithParents(ctx context.Context, s *wiki.Session, revisions []*model.Revision, options Options) ([]*Diff, error) {
	ids := make([]model.ID, len(revisions))
	for i, r := range revisions {
		ids[i] = r.ParentID
	}
	parents, err := s.Revisions(ctx, ids)
	if err != nil {
		return nil, err
	}
	pairs := make([]pair, len(revisions))
	for i, r := range revisions {
		pairs[i] = pair{from: parents[r.ParentID], to: r}
	}
	diffs, err := comparePairs(ctx, s, pairs, options)
	if err != nil {
		return nil, err
	}
	for i, r := range revisions {
		// The parent is gone if the page was deleted a moment ago.
		if r.ParentID != 0 && parents[r.ParentID] == nil {
			diffs[i] = nil
		}
	}
	return diffs, nil
}

// Revisions compares any two revisions.
func Revisions(ctx context.Context, s *wiki.Session, from, to model.ID, options Options) (*Diff, error) {
	found, err := s.Revisions(ctx, []model.ID{from, to})
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(checkAvailable(found[from], from, options.Slot), checkAvailable(found[to], to, options.Slot)); err != nil {
		return nil, err
	}
	diffs, err := comparePairs(ctx, s, []pair{{from: found[from], to: found[to]}}, options)
	if err != nil {
		return nil, err
	}
	if diffs[0] == nil {
		return nil, model.BadInput("neither revision has a slot %.40q", options.Slot)
	}
	return diffs[0], nil
}

// checkAvailable takes what was found under an id, which may be nil, and says why a slot of it cannot be compared.
func checkAvailable(r *model.Revision, id model.ID, role string) error {
	if r == nil {
		return model.NotFound("there is no revision %d", id)
	}
	if _, available := slotOf(r, role); available {
		return nil
	}
	return policy.Readable(r)
}
