package risk_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

// BenchmarkScoreInASave takes turns at opening a page without a score and with one, and reports the difference of the
// medians. The page has 5 KB and a long history, the author a full record, and the wiki a trained model.
func BenchmarkScoreInASave(b *testing.B) {
	s := start(b)
	s.load(export(b, 4*enough))
	s.train()
	trained, err := risk.Decode(1, []byte(s.storedModel()))
	harness.Must(b, err)
	author, err := s.Store.UserByName(b.Context(), "Keeper")
	harness.Must(b, err)
	half := strings.Repeat("The [[mill]] stands by the river, and it grinds the farmers' corn.\n", 38)
	old, text := half+half, half+"Some words that the page has not had.\n"+half

	open := func(scores bool) (took time.Duration) {
		harness.Must(b, s.Store.Transact(b.Context(), func(tx *store.Tx) error {
			began := time.Now()
			how := store.Opening{Lock: true}
			if scores {
				how.Record = &store.RecordWanted{Author: author.ID, Length: risk.RecordLength}
			}
			opened, err := tx.OpenPage(b.Context(), store.Locator{PageID: 1}, how)
			if err != nil {
				return err
			}
			if scores {
				earlier := opened.Recent[1:]
				slices.Reverse(earlier)
				r := &model.Revision{PageID: 1, AuthorID: author.ID, Summary: "add a line", CreatedAt: s.Clock.Now()}
				trained.Score(scoring.Facts{Revision: r, Earlier: earlier, Text: text, OldText: old, Author: author, Record: *opened.Record}.Edit())
				if len(*opened.Record) != risk.RecordLength {
					return fmt.Errorf("the record has %d edits", len(*opened.Record))
				}
			}
			took = time.Since(began)
			return store.ErrNothingToDo
		}))
		return took
	}
	var without, with []time.Duration
	for b.Loop() {
		without = append(without, open(false))
		with = append(with, open(true))
	}
	median := func(times []time.Duration) time.Duration { return slices.Sorted(slices.Values(times))[len(times)/2] }
	b.ReportMetric(float64((median(with) - median(without)).Microseconds()), "µs-added")
}
