package triage

import (
	"context"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// scoredUnderOneLock keeps the wait of a page's editors short.
const scoredUnderOneLock = 100

// Backfill scores the edits that have no score, or all of them, oldest first and each by what was known when it was
// saved. It returns how many it has scored, also with an error. After all of them, it deletes the earlier models.
func Backfill(ctx context.Context, w *wiki.Wiki, all bool, progress Progress) (scored int, err error) {
	var total int
	err = w.Store().Snapshot(ctx, func(tx *store.Tx) (err error) {
		total, err = tx.CountEditsToScore(ctx, all)
		return err
	})
	if err != nil {
		return 0, err
	}
	var last *model.Revision
	for {
		revisions, err := w.Store().EditsToScore(ctx, all, last, revisionsAtOnce)
		if err != nil {
			return scored, err
		}
		if len(revisions) == 0 {
			break
		}
		more, err := scoreEdits(ctx, w, revisions)
		scored += more
		if err != nil {
			return scored, err
		}
		progress("Scoring edits", scored, max(scored, total))
		last = revisions[len(revisions)-1]
	}
	if !all {
		return scored, nil
	}
	return scored, w.Store().Transact(ctx, func(tx *store.Tx) error { return tx.DeleteUnusedRiskModels(ctx) })
}

// scoreEdits locks one page at a time.
func scoreEdits(ctx context.Context, w *wiki.Wiki, revisions []*model.Revision) (scored int, err error) {
	operator, err := w.Operator(ctx)
	if err != nil {
		return 0, err
	}
	byPage := map[model.ID][]model.ID{}
	for _, r := range revisions {
		byPage[r.PageID] = append(byPage[r.PageID], r.ID)
	}
	for _, page := range slices.Sorted(maps.Keys(byPage)) {
		for ids := range slices.Chunk(byPage[page], scoredUnderOneLock) {
			if err := wiki.Run(ctx, w, operator, func(work *wiki.Work) error { return scoreOnPage(ctx, work, page, ids) }); err != nil {
				return scored, err
			}
			scored += len(ids)
		}
	}
	return scored, nil
}

// scoreOnPage reads the revisions under their page's lock. Hiding takes the lock of every page whose scores it bears on,
// so it either comes before this and is seen, or comes after it and scores again.
func scoreOnPage(ctx context.Context, work *wiki.Work, page model.ID, ids []model.ID) error {
	if _, err := work.Tx.LockPage(ctx, page); err != nil {
		return err
	}
	byID, err := work.Tx.Revisions(ctx, ids)
	if err != nil {
		return err
	}
	revisions := slices.SortedFunc(maps.Values(byID), func(a, b *model.Revision) int { return a.Seq - b.Seq })
	risks, err := scoring.AsOfThen(ctx, &work.Tx.Reader, work.Site.RiskModel(), revisions)
	if err != nil {
		return err
	}
	maps.DeleteFunc(risks, func(id model.ID, risk model.Risk) bool { return risk == byID[id].Risk })
	if len(risks) == 0 {
		return nil
	}
	return work.PutRisks(page, risks)
}
