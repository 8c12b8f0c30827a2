// Package pins records the revisions of the templates that an accepted or held revision is rendered with.
package pins

import (
	"context"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/transclusion"
	"github.com/stetwiki/stet/model"
)

// Recorder writes pins in one transaction.
type Recorder struct {
	Tx *store.Tx
	// Read sees the wiki through that transaction: with what is pending, and without what is hidden.
	Read transclusion.Reader
	// Enabled is the setting review.stable_includes. Without it, nothing new is pinned.
	Enabled bool
}

// unlimited reads texts without a session's limit, since these go into no response.
type unlimited struct {
	transclusion.Reader
	tx *store.Tx
}

func (u unlimited) Texts(ctx context.Context, slots []model.Slot) (map[model.Hash]string, error) {
	hashes := make([]model.Hash, len(slots))
	for i, slot := range slots {
		hashes[i] = slot.Hash
	}
	return u.tx.Texts(ctx, hashes)
}

// Pin records the templates of a page's revision. Those that any revision in carriedFrom has pinned stay as they are
// there. It reports whether the record changed.
func (rec Recorder) Pin(ctx context.Context, page *model.Page, r *model.Revision, carriedFrom []model.ID) (changed bool, err error) {
	return rec.record(ctx, page, r, carriedFrom, transclusion.Reviewing)
}

// Carry is Pin for a new text that nobody has looked at. It records a new template as missing unless that is vouched
// for, so that the next trusted edit does not take it for its own.
func (rec Recorder) Carry(ctx context.Context, page *model.Page, r *model.Revision, carriedFrom []model.ID) error {
	_, err := rec.record(ctx, page, r, carriedFrom, transclusion.Pinned)
	return err
}

func (rec Recorder) record(ctx context.Context, page *model.Page, r *model.Revision, carriedFrom []model.ID,
	mode transclusion.Mode) (changed bool, err error) {
	// Whether the record changes would tell which templates a hidden text names.
	if !rec.Enabled || r.ContentHidden() {
		return false, nil
	}
	named, err := rec.namesTemplates(ctx, r)
	if err != nil {
		return false, err
	}
	if !named {
		return false, nil
	}
	records, err := rec.Tx.RecordedIncludes(ctx, append([]model.ID{r.ID}, carriedFrom...))
	if err != nil {
		return false, err
	}
	record, err := rec.walk(ctx, page, r, mode, merge(nil, records, carriedFrom))
	if err != nil {
		return false, err
	}
	if slices.Equal(record, records[r.ID]) {
		return false, nil
	}
	rec.Tx.RecordIncludes(page.ID, r.ID, record)
	return true, nil
}

// namesTemplates spares most revisions the statements of a walk.
func (rec Recorder) namesTemplates(ctx context.Context, r *model.Revision) (bool, error) {
	hash := r.Content.Main().Hash
	texts, err := rec.Tx.Texts(ctx, []model.Hash{hash})
	return strings.Contains(texts[hash], "{{"), err
}

func (rec Recorder) walk(ctx context.Context, page *model.Page, r *model.Revision, mode transclusion.Mode,
	carried []model.Include) ([]model.Include, error) {
	walk := transclusion.NewWalk(mode, page.Title, r.ID, carried)
	err := transclusion.Run(ctx, unlimited{rec.Read, rec.Tx}, []*transclusion.Walk{walk}, map[model.ID]*model.Revision{r.ID: r})
	return walk.Record, err
}

// OfHold gathers the pins of a page's hold, which is at this revision.
func (rec Recorder) OfHold(ctx context.Context, page *model.Page, held *model.Revision, from policy.HoldPins) ([]model.Include, error) {
	records, err := rec.Tx.RecordedIncludes(ctx, from.Records)
	if err != nil {
		return nil, err
	}
	carried := merge(from.Kept, records, from.Records)
	switch {
	case from.Freezes:
		return rec.walk(ctx, page, held, transclusion.Freezing, carried)
	case from.Completes:
		return rec.walk(ctx, page, held, transclusion.Reviewing, carried)
	}
	return carried, nil
}

// Copy gives a revision that nobody has looked at the pins of others, and no new one.
func (rec Recorder) Copy(ctx context.Context, to *model.Revision, from []model.ID) error {
	if !rec.Enabled {
		return nil
	}
	records, err := rec.Tx.RecordedIncludes(ctx, append([]model.ID{to.ID}, from...))
	if err != nil {
		return err
	}
	if merged := merge(nil, records, from); !slices.Equal(merged, records[to.ID]) {
		rec.Tx.RecordIncludes(to.PageID, to.ID, merged)
	}
	return nil
}

// PinUnpinned records the templates of those accepted revisions of these pages that have no record. The pages
// need not be locked. Previous has, by page, the revision that an import has replaced as the accepted one. It returns the
// pages that got any pin.
func (rec Recorder) PinUnpinned(ctx context.Context, pages []*model.Page,
	previous map[model.ID]model.ID) (pinned []*model.Page, err error) {
	if !rec.Enabled {
		return nil, nil
	}
	owners := map[model.ID]*model.Page{}
	var ids, earlier []model.ID
	for _, page := range pages {
		owners[page.Accepted.ID] = page
		ids = append(ids, page.Accepted.ID)
		earlier = append(earlier, previous[page.ID])
	}
	records, err := rec.Tx.RecordedIncludes(ctx, slices.Concat(ids, earlier))
	if err != nil {
		return nil, err
	}
	ids = slices.DeleteFunc(ids, func(id model.ID) bool { return id == 0 || records[id] != nil })
	walks := make([]*transclusion.Walk, len(ids))
	for i, id := range ids {
		walks[i] = transclusion.NewWalk(transclusion.Importing, owners[id].Title, id, records[previous[owners[id].ID]])
	}
	if err := transclusion.Run(ctx, unlimited{rec.Read, rec.Tx}, walks, nil); err != nil {
		return nil, err
	}
	for i, id := range ids {
		if len(walks[i].Record) > 0 {
			rec.Tx.RecordFirstIncludes(owners[id].ID, id, walks[i].Record)
			pinned = append(pinned, owners[id])
		}
	}
	return pinned, nil
}
