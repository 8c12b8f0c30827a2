package wiki

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

const (
	// baseSearch bounds the revisions that are weighed within a base's second.
	baseSearch = 20
	// settledAfter is when every revision of a second can be read: its end, and one more for late commits.
	settledAfter = 2 * time.Second
)

// TimedEdit is an edit whose author knows its base only by a time in whole seconds.
type TimedEdit struct {
	Text   string
	Second time.Time
	// ReadAt is when the author read the page, if they say.
	ReadAt *time.Time
}

// BaseOf finds the revision to merge an edit from. If the edit may have been written on any of several revisions,
// and a wrong guess would lose a change, it is a conflict.
func (s *Session) BaseOf(ctx context.Context, page *Page, edit TimedEdit) (model.ID, error) {
	filter := model.HistoryFilter{Until: new(edit.Second.Add(time.Second - time.Microsecond))}
	lists, err := s.Histories(ctx, []*Page{page}, filter, model.OrderNewestFirst, model.Window{First: baseSearch})
	if err != nil {
		return 0, err
	}
	earlier := lists[page.ID]
	if len(earlier.Nodes) == 0 {
		return 0, model.Errorf(model.ErrorCodeEditConflict, "the page has no revision as old as the edit's base; read it again").LostTo(page.Latest.ID)
	}
	return earlier.Nodes[0].ID, s.checkSawNewest(ctx, page, edit, earlier)
}

func (s *Session) wrote(r *model.Revision) bool { return r.AuthorID != 0 && r.AuthorID == s.actor.ID }

// checkSawNewest refuses an edit that may have been written before the newest revision of its second.
func (s *Session) checkSawNewest(ctx context.Context, page *Page, edit TimedEdit, earlier model.Revisions) error {
	if edit.ReadAt != nil && edit.ReadAt.Sub(edit.Second) >= settledAfter {
		return nil
	}
	unclear := model.Errorf(model.ErrorCodeEditConflict, "several revisions share the second of the edit's base, and the edit "+
		"may predate the last; name the base by its id, or read the page again in two seconds and say when").LostTo(page.Latest.ID)
	// The author has seen their own edit, so nothing before that can be the base.
	var slots []model.Slot
	for i, r := range earlier.Nodes {
		if r.CreatedAt.Before(edit.Second) {
			break
		}
		if slots = append(slots, r.Content.Main()); s.wrote(r) {
			break
		}
		if i == baseSearch-1 && earlier.PageInfo.HasNextPage {
			return unclear
		}
	}
	if slots = slices.Compact(slots); len(slots) < 2 {
		return nil
	}
	texts, err := s.Texts(ctx, slots)
	if err != nil {
		return err
	}
	newest := slots[0]
	submitted := policy.Texts(texts).Slot(model.MainSlot, newest.Model, policy.NormalizeText(edit.Text))
	for _, older := range slots[1:] {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if older.Hash.IsZero() || newest.Hash.IsZero() || !keepsChange(older, newest, submitted, texts) {
			return unclear
		}
	}
	return nil
}

// keepsChange reports whether a submitted text already has the change from one text to another.
func keepsChange(from, to, submitted model.Slot, texts policy.Texts) bool {
	if whole := texts[to.Hash]; strings.Contains(texts[submitted.Hash], whole) && !strings.Contains(texts[from.Hash], whole) {
		return true
	}
	merged, conflicts := policy.Merge(model.Content{from}, model.Content{submitted}, model.Content{to}, model.MergeModeWords, texts)
	return conflicts == nil && merged.Main() == submitted
}
