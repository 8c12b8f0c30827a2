package triage

import (
	"context"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// An edit has had its chance to be reverted after this long, or after this many later revisions.
const (
	judgedAfter          = 48 * time.Hour
	judgedAfterRevisions = 15
)

// revisionsAtOnce is how many revisions are read in one statement.
const revisionsAtOnce = 1000

// readExamples reads the edits as they are at one moment, and only their statuses as they are a little later.
func (t *Training) readExamples(ctx context.Context, w *wiki.Wiki, sample int, progress Progress) (examples risk.Examples, err error) {
	operator, err := w.Operator(ctx)
	if err != nil {
		return nil, err
	}
	err = w.Store().Snapshot(ctx, func(tx *store.Tx) error {
		ids, err := t.sampleEdits(ctx, tx, w.Now(), sample)
		if err != nil {
			return err
		}
		done := 0
		for some := range slices.Chunk(ids, revisionsAtOnce) {
			if err := addExamples(ctx, operator, tx, some, &examples); err != nil {
				return err
			}
			done += len(some)
			progress("Reading edits", done, len(ids))
		}
		return nil
	})
	return examples, err
}

func (t *Training) sampleEdits(ctx context.Context, tx *store.Tx, now time.Time, sample int) (ids []model.ID, err error) {
	// An imported history ends when it was exported, and nobody has judged its last edits since.
	end, err := tx.NewestRevisionTime(ctx)
	if err != nil {
		return nil, err
	}
	if end.After(now) {
		end = now
	}
	ids, t.Judged, err = tx.JudgedEdits(ctx, store.Judged{LaterRevisions: judgedAfterRevisions, SavedBy: end.Add(-judgedAfter)}, sample)
	t.Sampled = len(ids)
	return ids, err
}

func addExamples(ctx context.Context, operator *wiki.Session, tx *store.Tx, ids []model.ID, examples *risk.Examples) error {
	byID, err := tx.Revisions(ctx, ids)
	if err != nil {
		return err
	}
	var revisions []*model.Revision
	var revertIDs []model.ID
	for _, id := range ids {
		revisions = append(revisions, byID[id])
		revertIDs = append(revertIDs, byID[id].RevertedByID)
	}
	reverts, err := tx.Revisions(ctx, revertIDs)
	if err != nil {
		return err
	}
	statuses, err := statusesOf(ctx, operator, revisions)
	if err != nil {
		return err
	}
	return scoring.EachAsOfThen(ctx, &tx.Reader, revisions, func(r *model.Revision, edit *risk.Edit) {
		examples.Add(edit, r.AuthorID, fateOf(statuses[r.ID], reverts[r.RevertedByID]))
	})
}

func statusesOf(ctx context.Context, operator *wiki.Session, revisions []*model.Revision) (map[model.ID]model.RevisionStatus, error) {
	var pageIDs []model.ID
	for _, r := range revisions {
		pageIDs = append(pageIDs, r.PageID)
	}
	pages, err := operator.Pages(ctx, pageIDs)
	if err != nil {
		return nil, err
	}
	return operator.Statuses(ctx, revisions, pages)
}

// fateOf takes an edit's status, which also knows of reverts that tagged nothing, and the revert that tagged it, or nil.
func fateOf(status model.RevisionStatus, revert *model.Revision) risk.Fate {
	switch {
	case status != model.RevisionStatusReverted:
		return risk.Lasted
	case revert != nil && revert.RevertedByID != 0:
		return risk.Disputed
	}
	return risk.Reverted
}
