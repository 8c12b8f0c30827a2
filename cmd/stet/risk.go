package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/triage"
	"github.com/stetwiki/stet/internal/wiki"
)

type riskCommand struct {
	Train    riskTrainCommand    `cmd:"" help:"Learn from this wiki's reverts, and install the model if it is better."`
	Backfill riskBackfillCommand `cmd:"" help:"Score the edits that have no score, such as imported ones."`
	Reset    riskResetCommand    `cmd:"" help:"Go back to the built-in weights."`
}

type riskTrainCommand struct {
	Sample int  `default:"50000" placeholder:"EDITS" help:"The most edits to read; 50000 by default. Time and memory grow with it."`
	Force  bool `help:"Install the new model even if it is no better, as after hiding what the last one learnt from."`
}

func (c *riskTrainCommand) Run(ctx context.Context, g *globals) error {
	return g.withWiki(ctx, func(w *wiki.Wiki) error {
		var shown stages
		training, err := triage.Train(ctx, w, triage.Options{Sample: c.Sample, Force: c.Force}, shown.show)
		shown.clear()
		if err != nil {
			return err
		}
		printTraining(training)
		return nil
	})
}

func printTraining(t triage.Training) {
	if t.Sampled < t.Judged {
		fmt.Printf("Sampled %d of %s.\n", t.Sampled, counted(t.Judged, "edit"))
	}
	if t.Shortage != "" {
		fmt.Printf("There is too little history to learn from: %s. Nothing has changed.\n", t.Shortage)
		if t.Sampled < t.Judged {
			fmt.Println("A larger --sample may have enough.")
		}
		return
	}
	fmt.Printf("Learnt from %d edits, of which %d were reverted.\n", t.Older.Edits(), t.Older.Reverted)
	fmt.Printf("Held out the %d since %s, of which %d were reverted.\n",
		t.HeldOut.Edits(), t.HeldOutSince.UTC().Format(time.DateOnly), t.HeldOut.Reverted)
	inForce := "the model in force"
	if t.WasBuiltIn {
		inForce = "the built-in weights"
	}
	fmt.Printf("ROC-AUC on those: %.3f for the new model, %.3f for %s.\n\n", t.New.AUC(), t.InForce.AUC(), inForce)
	if t.Installed {
		printThresholds(t.New, t.HeldOut)
		fmt.Println("\nInstalled the new model. Stored scores stay as they are until `stet risk backfill --all`.")
	} else {
		printThresholds(t.InForce, t.HeldOut)
		fmt.Printf("\nThe new model is no better, so nothing has changed. The table is for %s.\n", inForce)
	}
}

func printThresholds(measure risk.Measure, all risk.Tally) {
	share := func(part, whole int) string {
		return fmt.Sprintf("%d (%5.1f%%)", part, 100*float64(part)/float64(whole))
	}
	const row = "%10v  %18s  %18s\n"
	fmt.Printf(row, "Risk below", "Good edits cleared", "Bad edits missed")
	for _, threshold := range []float64{0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9} {
		below := measure.Below(threshold)
		fmt.Printf(row, fmt.Sprintf("%.2f", threshold), share(below.Lasted, all.Lasted), share(below.Reverted, all.Reverted))
	}
}

type riskBackfillCommand struct {
	All bool `help:"Score every edit again, as after a training."`
}

func (c *riskBackfillCommand) Run(ctx context.Context, g *globals) error {
	return g.withWiki(ctx, func(w *wiki.Wiki) error {
		var shown stages
		start := time.Now()
		scored, err := triage.Backfill(ctx, w, c.All, shown.show)
		shown.clear()
		fmt.Printf("Scored %s in %.1f s.\n", counted(scored, "edit"), time.Since(start).Seconds())
		if err != nil && ctx.Err() != nil {
			return fmt.Errorf("%w; the same command finishes the job", err)
		}
		return err
	})
}

type riskResetCommand struct{}

func (riskResetCommand) Run(ctx context.Context, g *globals) error {
	return g.withWiki(ctx, func(w *wiki.Wiki) error {
		if err := triage.Reset(ctx, w); err != nil {
			return err
		}
		fmt.Println("The built-in weights score edits. Stored scores stay as they are until `stet risk backfill --all`.")
		return nil
	})
}

// stages shows progress on standard error: as a bar for each stage on a terminal, and elsewhere as a line now and then.
type stages struct {
	stage    string
	bar      *progressbar.ProgressBar
	lastLine time.Time
}

func (s *stages) show(stage string, done, total int) {
	isNew := stage != s.stage
	s.stage = stage
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		if isNew || time.Since(s.lastLine) >= 10*time.Second {
			fmt.Fprintf(os.Stderr, "%s: %d%%\n", stage, 100*done/max(total, 1))
			s.lastLine = time.Now()
		}
		return
	}
	if isNew {
		s.clear()
		s.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(stage),
			progressbar.OptionFullWidth())
	}
	_ = s.bar.Set(min(done, s.bar.GetMax()))
}

func (s *stages) clear() {
	if s.bar != nil {
		_ = s.bar.Clear()
	}
}
