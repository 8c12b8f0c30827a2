package wiki

import (
	"cmp"
	"context"
	"sync"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// maxAttributed is how many of a page's newest pending revisions its diff tells apart.
const maxAttributed = 200

// DiffOptions pick a slot, and how many unchanged lines to show around each change.
type DiffOptions struct {
	Slot    string
	Context int
}

func (o DiffOptions) check() error {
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

// Pair is two revisions to compare. From is nil before a page's first revision.
type Pair struct{ From, To *model.Revision }

// slotOf returns a revision's slot, which is empty if it has none, and whether its text is available.
func (s *Session) slotOf(r *model.Revision, role string) (model.Slot, bool) {
	if r == nil {
		return model.Slot{}, true
	}
	slot := r.Content.Slot(role)
	return slot, !s.Hides(r, model.PartContent) && (slot.Role == "" || !slot.Hash.IsZero())
}

// Diffs compares each pair. The result is nil where a text is unavailable or neither has the slot.
func (s *Session) Diffs(ctx context.Context, pairs []Pair, options DiffOptions) ([]*Diff, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	var slots []model.Slot
	for _, pair := range pairs {
		from, _ := s.slotOf(pair.From, options.Slot)
		to, _ := s.slotOf(pair.To, options.Slot)
		slots = append(slots, from, to)
	}
	texts, err := s.Texts(ctx, slots)
	if err != nil {
		return nil, err
	}
	diffs := make([]*Diff, len(pairs))
	for i, pair := range pairs {
		from, haveFrom := s.slotOf(pair.From, options.Slot)
		to, haveTo := s.slotOf(pair.To, options.Slot)
		if haveFrom && haveTo && from.Role+to.Role != "" {
			diffs[i] = &Diff{Get: sync.OnceValue(func() *diff.Diff { return diff.Compare(texts[from.Hash], texts[to.Hash], options.Context) })}
		}
	}
	return diffs, nil
}

// ParentDiffs is Diffs from each revision's parent.
func (s *Session) ParentDiffs(ctx context.Context, revisions []*model.Revision, options DiffOptions) ([]*Diff, error) {
	ids := make([]model.ID, len(revisions))
	for i, r := range revisions {
		ids[i] = r.ParentID
	}
	// A parent exists for whoever sees its child.
	parents, err := s.read.Revisions(ctx, ids)
	if err != nil {
		return nil, err
	}
	pairs := make([]Pair, len(revisions))
	for i, r := range revisions {
		if pairs[i].To = r; r.ParentID != 0 {
			pairs[i].From = s.redact(parents[r.ParentID])
		}
	}
	return s.Diffs(ctx, pairs, options)
}

// Diff compares any two revisions.
func (s *Session) Diff(ctx context.Context, from, to model.ID, options DiffOptions) (*Diff, error) {
	found, err := s.Revisions(ctx, []model.ID{from, to})
	if err != nil {
		return nil, err
	}
	check := func(id model.ID) error {
		if found[id] == nil {
			return model.NotFound("there is no revision %d", id)
		}
		if _, available := s.slotOf(found[id], options.Slot); !available {
			return policy.Readable(found[id])
		}
		return nil
	}
	if err := cmp.Or(check(from), check(to)); err != nil {
		return nil, err
	}
	diffs, err := s.Diffs(ctx, []Pair{{found[from], found[to]}}, options)
	if err != nil {
		return nil, err
	}
	if diffs[0] == nil {
		return nil, model.BadInput("neither revision has a slot %.40q", options.Slot)
	}
	return diffs[0], nil
}

// PendingDiffs compares each page's stable revision with its latest, and says which revision made each change.
// Pages with nothing pending, or with either text unavailable, are left out.
func (s *Session) PendingDiffs(ctx context.Context, pages []*Page, options DiffOptions) (map[model.ID]*Diff, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	var ranges []model.Range
	for _, page := range pages {
		if page.Pending {
			first := max(page.Stable.Seq, page.Latest.Seq-maxAttributed) + 1
			ranges = append(ranges, model.Range{PageID: page.ID, First: page.Stable.Seq, Last: page.Stable.Seq},
				model.Range{PageID: page.ID, First: first, Last: page.Latest.Seq})
		}
	}
	lists, err := s.read.Ranges(ctx, ranges)
	if err != nil {
		return nil, err
	}
	trails := map[model.ID]trail{}
	var slots []model.Slot
	for i := 0; i < len(lists); i += 2 {
		// Each page gets an equal share of the texts that one answer may read.
		budget := s.settings.Limits.ResponseBytes / len(lists)
		if t, ok := s.trail(s.redactAll(lists[i]), s.redactAll(lists[i+1]), options.Slot, budget); ok {
			trails[ranges[i].PageID], slots = t, append(slots, t.slots...)
		}
	}
	texts, err := s.Texts(ctx, slots)
	diffs := make(map[model.ID]*Diff, len(trails))
	for id, t := range trails {
		diffs[id] = &Diff{Steps: t.steps, Get: sync.OnceValue(func() *diff.Diff {
			versions := make([]string, len(t.slots))
			for i, slot := range t.slots {
				versions[i] = texts[slot.Hash]
			}
			return diff.Attribute(versions, options.Context)
		})}
	}
	return diffs, err
}

// trail is the versions of one slot from stable to latest, and the revision that made each.
type trail struct {
	slots []model.Slot
	steps []*model.Revision
}

// trail leaves out the versions that are unavailable or over the budget. The step after such a gap holds other
// revisions' changes too, so it is credited to none. Stable holds one revision or none.
func (s *Session) trail(stable, pending []*model.Revision, role string, budget int) (t trail, ok bool) {
	var start *model.Revision
	if len(stable) > 0 {
		start = stable[0]
	}
	first, ok := s.slotOf(start, role)
	if !ok || len(pending) == 0 {
		return t, false
	}
	t = trail{slots: []model.Slot{first}, steps: []*model.Revision{nil}}
	seq, exists := model.Value(start).Seq, first.Role != ""
	for i, r := range pending {
		slot, available := s.slotOf(r, role)
		if last := i == len(pending)-1; last && !available {
			return t, false
		} else if budget -= slot.Size; !last && (!available || budget < 0) {
			continue
		}
		step := r
		if r.Seq != seq+1 {
			step = nil
		}
		t.slots, t.steps, seq, exists = append(t.slots, slot), append(t.steps, step), r.Seq, exists || slot.Role != ""
	}
	return t, exists
}
