// Package triage teaches a wiki its model of risk, and scores the edits that were saved or imported without a score.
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

// Progress hears how far a stage has come.
type Progress func(stage string, done, total int)

// An edit has had its chance to be reverted after this long, or after this many later revisions.
const (
	judgedAfter          = 48 * time.Hour
	judgedAfterRevisions = 15
)

// Training is what Train found and did.
type Training struct {
	// Judged counts the edits that are old enough, and Sampled those of them that were read.
	Judged, Sampled int
	// Shortage says why there is too little history. Nothing below is set then.
	Shortage string

	Older, HeldOut risk.Tally
	HeldOutSince   time.Time
	// New and InForce are the measures of the two models on the held-out edits.
	New, InForce risk.Measure
	WasBuiltIn   bool
	Installed    bool
}

// Train learns a model from at most sample of the wiki's edits, and installs it if it does better on the newest of them
// than the model in force.
func Train(ctx context.Context, w *wiki.Wiki, sample int, progress Progress) (Training, error) {
	if sample < 1 {
		return Training{}, model.BadInput("the sample must be at least 1 edit, not %d", sample)
	}
	var t Training
	examples, err := t.readExamples(ctx, w, sample, progress)
	if err != nil {
		return Training{}, err
	}
	if t.Shortage = examples.Shortage(); t.Shortage != "" {
		return t, nil
	}
	trained, err := risk.Train(examples, func(done, total int) error {
		progress("Training", done, total)
		return ctx.Err()
	})
	if err != nil {
		return Training{}, err
	}
	inForce, err := modelInForce(ctx, w)
	if err != nil {
		return Training{}, err
	}
	older, heldOut := examples.Split()
	t.Older = older.Tally()
	t.HeldOut = heldOut.Tally()
	t.HeldOutSince = heldOut.Since()
	t.New = trained.Measure(heldOut)
	t.InForce = inForce.Measure(heldOut)
	t.WasBuiltIn = inForce == risk.BuiltIn()
	if t.New.AUC() <= t.InForce.AUC() {
		return t, nil
	}
	t.Installed = true
	return t, install(ctx, w, trained)
}

// revisionsAtOnce is how many revisions are read in one statement.
const revisionsAtOnce = 1000

// readExamples reads the wiki as it is at one moment.
func (t *Training) readExamples(ctx context.Context, w *wiki.Wiki, sample int, progress Progress) (examples risk.Examples, err error) {
	err = w.Store().Snapshot(ctx, func(tx *store.Tx) error {
		ids, err := t.sampleEdits(ctx, tx, w.Now(), sample)
		if err != nil {
			return err
		}
		done := 0
		for some := range slices.Chunk(ids, revisionsAtOnce) {
			if err := addExamples(ctx, tx, some, &examples); err != nil {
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

func addExamples(ctx context.Context, tx *store.Tx, ids []model.ID, examples *risk.Examples) error {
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
	return scoring.EachAsOfThen(ctx, &tx.Reader, revisions, func(r *model.Revision, edit *risk.Edit) {
		examples.Add(edit, r.AuthorID, fateAfter(reverts[r.RevertedByID]))
	})
}

// fateAfter takes the revert or rejection that took an edit back, or nil.
func fateAfter(revert *model.Revision) risk.Fate {
	switch {
	case revert == nil:
		return risk.Lasted
	case revert.RevertedByID != 0:
		return risk.Disputed
	}
	return risk.Reverted
}

func modelInForce(ctx context.Context, w *wiki.Wiki) (*risk.Model, error) {
	version, err := w.Store().SiteVersion(ctx)
	if err != nil {
		return nil, err
	}
	site, err := w.SiteAt(ctx, version)
	if err != nil {
		return nil, err
	}
	return site.RiskModel(), nil
}

func install(ctx context.Context, w *wiki.Wiki, trained *risk.Model) error {
	encoded, err := trained.Encode()
	if err != nil {
		return err
	}
	return w.Store().Transact(ctx, func(tx *store.Tx) error {
		tx.PutRiskModel(encoded)
		return nil
	})
}
