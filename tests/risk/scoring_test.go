package risk_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func TestABackfillGivesTheScoresThatTheSavesGave(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.load(export(t, enough))
	harness.Same(t, s.train().Installed, true)
	s.backfill(false)

	vandal, regular := s.Address("192.0.2.1"), s.Account("Regular")
	port := s.edit(s.admin, "Port", "Ships come in.", "start")
	for i := range risk.RecordLength + 5 {
		s.edit(regular, "Port", fmt.Sprintf("Ships come in, %d a day.", i), "count")
		damage := s.edit(vandal, []string{"Port", "Mill"}[i%2], fmt.Sprintf("GRUMBLE %d!!!", i), "")
		switch i % 4 {
		case 0:
			s.admin.Do("rollback", vars{"pageId": damage.Page, "user": "192.0.2.1", "markBot": true})
		case 1:
			s.admin.Do("undo", vars{"revisionId": damage.Revision})
		case 2:
			s.edit(s.admin, "Port", fmt.Sprintf("Ships come in, %d a day.", i), "by hand")
		}
	}
	s.admin.Do("movePage", vars{"pageId": port.Page, "newTitle": "Harbour"})
	s.edit(s.Address("192.0.2.2"), "Harbour", "Ships leave.", "/* Ships */ they do")

	live := s.risks(3)
	unscored := len(slices.DeleteFunc(slices.Clone(live), model.Risk.Scored))
	harness.Same(t, unscored, 1) // the move's null revision
	harness.Same(t, s.backfill(false), 0)
	harness.Same(t, s.backfill(true), len(live)-unscored)
	harness.Same(t, s.risks(3), live)
}

func TestABackfillHasNoHindsight(t *testing.T) {
	t.Parallel()
	early, late := start(t), start(t)
	early.load(export(t, 200))
	late.load(export(t, 400))
	scored := early.backfill(false)
	late.backfill(false)
	harness.Same(t, late.risks(1)[:scored], early.risks(1))
}

// Hindsight can hide in an edit that is saved just before its author's last one is reverted.
func TestAnEditCountsAgainstItsAuthorOnlyOnceItIsReverted(t *testing.T) {
	t.Parallel()
	s := start(t)
	vandal := s.Address("192.0.2.1")
	s.edit(s.admin, "Port", "Ships come in.", "")
	damage := s.edit(vandal, "Port", "Ships sink.", "")
	before := s.edit(vandal, "Mill", "It burns.", "")
	s.admin.Do("undo", vars{"revisionId": damage.Revision})
	after := s.edit(vandal, "Inn", "It burns.", "")
	harness.Same(t, []bool{s.blames(before), s.blames(after)}, []bool{false, true})
	s.backfill(true)
	harness.Same(t, []bool{s.blames(before), s.blames(after)}, []bool{false, true})
}

// editsAsOfNow reads all that would go into the scores of a wiki's first page.
func (s *site) editsAsOfNow() (edits []*risk.Edit) {
	lists, err := s.Store.Ranges(s.t.Context(), []model.Range{{PageID: 1, First: 1, Last: 100}})
	harness.Must(s.t, err)
	harness.Must(s.t, scoring.EachAsOfThen(s.t.Context(), &s.Store.Reader, lists[0], func(_ *model.Revision, edit *risk.Edit) {
		edits = append(edits, edit)
	}))
	return edits
}

func TestNoScoreTellsOfAHiddenPart(t *testing.T) {
	t.Parallel()
	type secret struct{ text, summary, author string }
	plain := secret{"Ships come in at dawn.", "", "192.0.2.1"}
	for part, other := range map[string]secret{
		"CONTENT": {"SHIPS SINK!!!!!!!!!!!!", "", "192.0.2.1"},
		"SUMMARY": {"Ships come in at dawn.", "the time", "192.0.2.1"},
		"AUTHOR":  {"Ships come in at dawn.", "", "192.0.2.2"},
	} {
		t.Run(part, func(t *testing.T) {
			t.Parallel()
			var open, hidden [][]model.Risk
			var known [][]*risk.Edit
			for _, told := range []secret{plain, other} {
				s := start(t)
				s.edit(s.Address("192.0.2.1"), "Port", "Ships come in.", "")
				s.admin.Do("undo", vars{"revisionId": s.edit(s.Address("192.0.2.1"), "Port", "Ships fly.", "").Revision})
				saved := s.edit(s.Address(told.author), "Port", told.text, told.summary)
				s.edit(s.Address("192.0.2.1"), "Port", "Ships come in at dawn and at dusk.", "")
				open = append(open, s.risks(1))
				s.hide(saved.Revision, part)
				hidden = append(hidden, s.risks(1))
				known = append(known, s.editsAsOfNow())
			}
			if slices.Equal(open[0], open[1]) {
				t.Error("the part makes no difference even while it is shown")
			}
			harness.Same(t, hidden[0], hidden[1])
			harness.Same(t, known[0], known[1])
		})
	}
}

// Were the hidden author's later edits scored in any other way than those of others, their scores would name the author.
func TestScoringAgainMarksNoEditAsTheHiddenAuthors(t *testing.T) {
	t.Parallel()
	// The vandal edits Weir, and later Inn. Something happens before or after the latter.
	type story struct {
		before, after func(s *site, earlier harness.Saved)
	}
	nothing := func(*site, harness.Saved) {}
	for name, c := range map[string]story{
		"no score": {nothing, func(s *site, _ harness.Saved) {
			s.exec(`UPDATE revisions SET risk = 0, risk_reasons = 0`)
		}},
		"a new model": {nothing, func(s *site, _ harness.Saved) { s.install("anonymous") }},
		"an earlier model, and a move": {
			func(s *site, _ harness.Saved) { s.install("namespace") },
			func(s *site, _ harness.Saved) {
				s.install("anonymous")
				s.admin.Do("movePage", vars{"pageId": s.admin.Page("Inn", "id").Get("id").Str, "newTitle": "Project:Inn"})
			},
		},
		"a deletion": {
			func(s *site, earlier harness.Saved) { s.admin.Do("undo", vars{"revisionId": earlier.Revision}) },
			func(s *site, earlier harness.Saved) { s.deletePage(earlier.Page) },
		},
		"a revert that is approved later": {
			func(s *site, earlier harness.Saved) {
				s.Account("Newcomer").Do("undo", vars{"revisionId": earlier.Revision})
			},
			func(s *site, _ harness.Saved) {
				s.Clock.Advance(time.Minute)
				s.admin.Do("review", vars{"revisionId": s.admin.Page("Weir", "latest { id }").Get("latest.id").Str})
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var risks [][]model.Risk
			for _, author := range []string{vandal, "192.0.2.2"} {
				s := start(t, "[review]\nmode = 'all'")
				for _, title := range []string{"Port", "Weir", "Inn"} {
					s.edit(s.admin, title, "It is old.", "")
				}
				earlier := s.edit(s.Address(vandal), "Weir", "It is new.", "")
				secret := s.edit(s.Address(author), "Port", "It sank.", "")
				s.admin.Do("undo", vars{"revisionId": secret.Revision})
				c.before(s, earlier)
				s.edit(s.Address(vandal), "Inn", "It has beds.", "")
				c.after(s, earlier)
				s.hide(secret.Revision, "AUTHOR")
				risks = append(risks, s.risks(3))
			}
			harness.Same(t, risks[0], risks[1])
		})
	}
}

// Gaps between ids would count the pages that the hidden author went on to edit.
func TestScoringAgainUsesUpNoIDs(t *testing.T) {
	t.Parallel()
	var next []string
	for _, author := range []string{vandal, "192.0.2.2"} {
		s := start(t)
		secret := s.edit(s.Address(author), "Port", "It sank.", "")
		s.edit(s.Address(vandal), "Inn", "It has beds.", "")
		s.hide(secret.Revision, "AUTHOR")
		next = append(next, s.edit(s.admin, "Port", "It is old.", "").Revision)
	}
	harness.Same(t, next[0], next[1])
}

// An address has the id 0 until its first save, as has the author of an imported revision that names none.
func TestANewAddressHasAnEmptyRecord(t *testing.T) {
	t.Parallel()
	s, reverted := startAfterARevert(t)
	s.exec(`UPDATE revisions SET author_id = 0 WHERE id = ` + reverted.Revision)
	harness.Same(t, s.blames(s.edit(s.Address("192.0.2.2"), "Inn", "It has no beds.", "")), false)
}

// install puts a model in force that asks only whether one feature is above 0.
func (s *site) install(feature string) {
	s.t.Helper()
	harness.Must(s.t, s.Store.Transact(s.t.Context(), func(tx *store.Tx) error {
		const tree = `[{"feature": %q, "low": 1, "high": 2}, {"value": -1}, {"value": 2}]`
		tx.PutRiskModel(fmt.Appendf(nil, `{"format": 1, "scale": 1, "trees": [`+tree+`]}`, feature))
		return nil
	}))
}
