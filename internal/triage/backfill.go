package triage

import (
	"context"

	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Backfill scores the edits that have no score, or all of them, oldest first and each by what was known when it was
// saved. It returns how many it has stored, also with an error.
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
		revisions, risks, err := scoreAfter(ctx, w, all, last)
		if err != nil {
			return scored, err
		}
		if len(revisions) == 0 {
			return scored, nil
		}
		stored, err := storeRisks(ctx, w, groupByPage(revisions, risks))
		scored += stored
		if err != nil {
			return scored, err
		}
		progress("Scoring edits", scored, max(scored, total))
		last = revisions[len(revisions)-1]
	}
}

// scoreAfter scores the next edits. It takes no lock, and reads them and their surroundings as they are at one moment.
func scoreAfter(ctx context.Context, w *wiki.Wiki, all bool,
	last *model.Revision) (revisions []*model.Revision, risks map[model.ID]model.Risk, err error) {
	inForce, err := modelInForce(ctx, w)
	if err != nil {
		return nil, nil, err
	}
	err = w.Store().Snapshot(ctx, func(tx *store.Tx) (err error) {
		if revisions, err = tx.EditsToScore(ctx, all, last, revisionsAtOnce); err != nil {
			return err
		}
		risks, err = scoring.AsOfThen(ctx, &tx.Reader, inForce, revisions)
		return err
	})
	return revisions, risks, err
}

// storeRisks locks one page at a time, so that editors hardly wait.
func storeRisks(ctx context.Context, w *wiki.Wiki, pages []pageRisks) (stored int, err error) {
	operator, err := w.Operator(ctx)
	if err != nil {
		return 0, err
	}
	for _, page := range pages {
		if err := wiki.Run(ctx, w, operator, func(work *wiki.Work) error { return work.PutRisks(page.id, page.risks) }); err != nil {
			return stored, err
		}
		stored += len(page.risks)
	}
	return stored, nil
}

// pageRisks has the risks of some revisions of one page, by their ids.
type pageRisks struct {
	id    model.ID
	risks map[model.ID]model.Risk
}

func groupByPage(revisions []*model.Revision, risks map[model.ID]model.Risk) []pageRisks {
	var pages []pageRisks
	byPage := map[model.ID]map[model.ID]model.Risk{}
	for _, r := range revisions {
		risk, scored := risks[r.ID]
		if !scored {
			continue
		}
		if byPage[r.PageID] == nil {
			byPage[r.PageID] = map[model.ID]model.Risk{}
			pages = append(pages, pageRisks{id: r.PageID, risks: byPage[r.PageID]})
		}
		byPage[r.PageID][r.ID] = risk
	}
	return pages
}
