// Package triage teaches a wiki its model of risk, and scores the edits that were saved or imported without a score.
package triage

import (
	"context"
	"time"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Progress hears how far a stage has come.
type Progress func(stage string, done, total int)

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

// Options are those of a training.
type Options struct {
	// Sample is the most edits to read.
	Sample int
	// Force installs the new model even if it is no better.
	Force bool
}

// Train learns a model from the wiki's edits, and installs it if it does better on the newest of them than the model
// in force.
func Train(ctx context.Context, w *wiki.Wiki, options Options, progress Progress) (Training, error) {
	if options.Sample < 1 {
		return Training{}, model.BadInput("the sample must be at least 1 edit, not %d", options.Sample)
	}
	operator, err := w.Operator(ctx)
	if err != nil {
		return Training{}, err
	}
	var t Training
	examples, err := t.readExamples(ctx, w, options.Sample, progress)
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
	inForce := operator.Site().RiskModel()
	older, heldOut := examples.Split()
	t.Older = older.Tally()
	t.HeldOut = heldOut.Tally()
	t.HeldOutSince = heldOut.Since()
	t.New = trained.Measure(heldOut)
	t.InForce = inForce.Measure(heldOut)
	t.WasBuiltIn = inForce == risk.BuiltIn()
	if t.New.AUC() <= t.InForce.AUC() && !options.Force {
		return t, nil
	}
	t.Installed = true
	return t, install(ctx, w, trained)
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

// Reset has the built-in weights score edits again.
func Reset(ctx context.Context, w *wiki.Wiki) error {
	return w.Store().Transact(ctx, func(tx *store.Tx) error {
		tx.RetireRiskModel()
		return nil
	})
}
