package scoring

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// A reading holds this much at a time.
const (
	batchRevisions = 200
	batchBytes     = 4 << 20
)

// AsOfThen scores those of some stored revisions that are scorable, by their ids.
func AsOfThen(ctx context.Context, read *store.Reader, by *risk.Model, revisions []*model.Revision) (map[model.ID]model.Risk, error) {
	risks := make(map[model.ID]model.Risk, len(revisions))
	err := EachAsOfThen(ctx, read, revisions, func(r *model.Revision, edit *risk.Edit) { risks[r.ID] = by.Score(edit) })
	return risks, err
}

// Visitor gets a revision with what was known when it was saved.
type Visitor func(*model.Revision, *risk.Edit)

// EachAsOfThen visits those of some stored revisions that are scorable, in their order.
func EachAsOfThen(ctx context.Context, read *store.Reader, revisions []*model.Revision, visit Visitor) error {
	var batch []*model.Revision
	bytes := 0
	for _, r := range revisions {
		if !Scorable(r) {
			continue
		}
		if len(batch) == batchRevisions || bytes >= batchBytes {
			if err := visitBatch(ctx, read, batch, visit); err != nil {
				return err
			}
			batch, bytes = nil, 0
		}
		batch = append(batch, r)
		bytes += max(r.Content.Size(), r.Content.Size()-r.SizeDelta)
	}
	if len(batch) == 0 {
		return nil
	}
	return visitBatch(ctx, read, batch, visit)
}

func visitBatch(ctx context.Context, read *store.Reader, revisions []*model.Revision, visit Visitor) error {
	histories, err := readHistories(ctx, read, revisions)
	if err != nil {
		return err
	}
	var pageIDs, authorIDs []model.ID
	var hashes []model.Hash
	for _, r := range revisions {
		pageIDs = append(pageIDs, r.PageID)
		authorIDs = append(authorIDs, r.AuthorID)
		hashes = append(hashes, r.Content.Main().Hash, histories.parentHash(r))
	}
	pages, err := read.Pages(ctx, pageIDs)
	if err != nil {
		return err
	}
	authors, err := read.Users(ctx, authorIDs)
	if err != nil {
		return err
	}
	records, err := read.RecordsBefore(ctx, revisions, risk.RecordLength)
	if err != nil {
		return err
	}
	texts, err := read.Texts(ctx, hashes)
	if err != nil {
		return err
	}
	for _, r := range revisions {
		visit(r, Facts{
			Revision: r, Namespace: namespaceThen(r, pages[r.PageID]), Earlier: histories.before(r),
			Text: texts[r.Content.Main().Hash], OldText: texts[histories.parentHash(r)],
			Author: authors[r.AuthorID], Record: records[r.ID],
		}.Edit())
	}
	return nil
}

// namespaceThen knows of a move only if the revision was scored before it.
func namespaceThen(r *model.Revision, page *model.Page) int {
	if r.Risk.Scored() {
		return r.Risk.Basis.Namespace
	}
	return page.Title.Namespace
}

// histories holds the revisions that came just before some others.
type histories map[place]*model.Revision

type place struct {
	page model.ID
	seq  int
}

func readHistories(ctx context.Context, read *store.Reader, revisions []*model.Revision) (histories, error) {
	// Neighbours have most of their earlier revisions in common, so their ranges are joined.
	var ranges []model.Range
	lastOfPage := map[model.ID]int{}
	for _, r := range revisions {
		wanted := EarlierRange(r)
		if i, seen := lastOfPage[r.PageID]; seen && ranges[i].First <= wanted.First && wanted.First <= ranges[i].Last {
			ranges[i].Last = max(ranges[i].Last, wanted.Last)
		} else {
			lastOfPage[r.PageID] = len(ranges)
			ranges = append(ranges, wanted)
		}
	}
	lists, err := read.Ranges(ctx, ranges)
	found := histories{}
	for _, r := range slices.Concat(lists...) {
		found[place{r.PageID, r.Seq}] = r
	}
	return found, err
}

func (h histories) before(r *model.Revision) []*model.Revision {
	span := EarlierRange(r)
	var earlier []*model.Revision
	for seq := span.First; seq <= span.Last; seq++ {
		earlier = append(earlier, h[place{r.PageID, seq}])
	}
	return earlier
}

// parentHash is zero unless the parent's text may be read.
func (h histories) parentHash(r *model.Revision) model.Hash {
	parent := h[place{r.PageID, r.Seq - 1}]
	if parent == nil || !readable(parent) {
		return model.Hash{}
	}
	return parent.Content.Main().Hash
}
