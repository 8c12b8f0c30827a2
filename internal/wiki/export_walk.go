package wiki

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// A walk over the whole wiki holds this much at a time.
const (
	stretchRevisions = 500
	stretchBytes     = 4 << 20
)

// eachStretch hands on the revisions that span picks of every page, by page id and number, a few at a time.
// The pages that it passes along include those of the revisions.
func eachStretch(ctx context.Context, read *store.Reader, span func(*model.Page) (first, last int),
	visit func(map[model.ID]*model.Page, []*model.Revision) error) error {
	for after := model.ID(0); ; {
		pages, err := read.PagesAfter(ctx, after, stretchRevisions)
		if err != nil || len(pages) == 0 {
			return err
		}
		after = pages[len(pages)-1].ID
		byID, groups, room := map[model.ID]*model.Page{}, [][]model.Range{nil}, stretchRevisions
		for _, page := range pages {
			byID[page.ID] = page
			for first, last := span(page); first <= last; {
				if room == 0 {
					groups, room = append(groups, nil), stretchRevisions
				}
				count := min(room, last-first+1)
				groups[len(groups)-1] = append(groups[len(groups)-1], model.Range{PageID: page.ID, First: first, Last: first + count - 1})
				first, room = first+count, room-count
			}
		}
		for _, ranges := range groups {
			lists, err := read.Ranges(ctx, ranges)
			if err != nil {
				return err
			}
			for rest := slices.Concat(lists...); len(rest) > 0; {
				count := 0
				for size := 0; count < len(rest) && size < stretchBytes; count++ {
					size += rest[count].Content.Size()
				}
				if err := visit(byID, rest[:count]); err != nil {
					return err
				}
				rest = rest[count:]
			}
		}
	}
}

func hashesOf(revisions ...*model.Revision) (hashes []model.Hash) {
	for _, r := range revisions {
		for _, slot := range r.Content {
			hashes = append(hashes, slot.Hash)
		}
	}
	return hashes
}
