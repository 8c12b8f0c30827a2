// Package risk_test trains and scores made-up histories, through the server and the command.
package risk_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stetwiki/stet/internal/importer"
	"github.com/stetwiki/stet/internal/triage"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

var firstDay = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// export writes one page with this many edits, an hour apart, and their reverts. A quarter of the edits add "grumble",
// and only those are reverted. The first part of a longer history is the same as a shorter one.
func export(t testing.TB, edits int) string {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	var xml strings.Builder
	id := 0
	add := func(at time.Time, contributor, text string) {
		id++
		fmt.Fprintf(&xml, "<revision><id>%d</id><timestamp>%s</timestamp><contributor>%s</contributor><text>%s</text></revision>\n",
			id, at.Format(time.RFC3339), contributor, text)
	}
	const keeper = "<username>Keeper</username><id>1</id>"
	good := "The mill stands by the river."
	add(firstDay, keeper, good)
	for i := 1; i <= edits; i++ {
		at := firstDay.Add(time.Duration(i) * time.Hour)
		address := fmt.Sprintf("<ip>198.51.100.%d</ip>", random.IntN(250))
		const sentence = "The mill stands by the river. In year %d it saw %s."
		if random.IntN(4) == 0 {
			add(at, address, fmt.Sprintf(sentence, i, "grumble"))
			add(at.Add(time.Minute), keeper, good)
		} else {
			good = fmt.Sprintf(sentence, i, []string{"harvest", "thunder", "farmers", "traders"}[random.IntN(4)])
			add(at, address, good)
		}
	}
	path := filepath.Join(t.TempDir(), "export.xml")
	content := `<mediawiki version="0.11"><page><title>Mill</title><id>1</id>` + xml.String() + "</page></mediawiki>"
	harness.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// enough is a history that can be trained on.
const enough = 600

// site is a server with its administrator.
type site struct {
	*harness.Server
	t     testing.TB
	admin *harness.Client
}

// start gives the server a clock that moves only when told to, so that two wikis can give the same scores.
func start(t testing.TB, settings ...string) *site {
	t.Helper()
	clock := harness.StoppedClock(firstDay.AddDate(1, 0, 0))
	server := harness.StartWith(t, harness.Options{Settings: strings.Join(settings, "\n"), Clock: clock, Reuses: true})
	return &site{Server: server, t: t, admin: server.Account("Admin", "sysop", "reviewer")}
}

func (s *site) load(path string) {
	s.t.Helper()
	_, err := importer.Import(s.t.Context(), s.Wiki, importer.Options{Sources: importer.Files(path), Note: func(string) {}})
	harness.Must(s.t, err)
}

func unheard(string, int, int) {}

func (s *site) train() triage.Training { return s.trainWith(triage.Options{Sample: 50_000}) }

func (s *site) trainWith(options triage.Options) triage.Training {
	s.t.Helper()
	training, err := triage.Train(s.t.Context(), s.Wiki, options, unheard)
	harness.Must(s.t, err)
	return training
}

func (s *site) backfill(all bool) int {
	s.t.Helper()
	scored, err := triage.Backfill(s.t.Context(), s.Wiki, all, unheard)
	harness.Must(s.t, err)
	return scored
}

func (s *site) storedModel() string {
	s.t.Helper()
	inForce, err := s.Store.RiskModelInForce(s.t.Context())
	harness.Must(s.t, err)
	return string(inForce.Encoded)
}

// risks returns what is stored for the revisions of the pages with the ids from 1, page by page and oldest first.
func (s *site) risks(pages int) (risks []model.Risk) {
	s.t.Helper()
	for page := range pages {
		lists, err := s.Store.Ranges(s.t.Context(), []model.Range{{PageID: model.ID(page + 1), First: 1, Last: 2 * enough}})
		harness.Must(s.t, err)
		for _, r := range lists[0] {
			risks = append(risks, r.Risk)
		}
	}
	return risks
}

// edit saves a text ten minutes after what came before.
func (s *site) edit(author *harness.Client, title, text, summary string) harness.Saved {
	s.t.Helper()
	s.Clock.Advance(10 * time.Minute)
	payload := author.Do("edit", vars{"title": title, "text": text, "summary": summary}, "page { id } revision { id }")
	return harness.Saved{Page: payload.Get("page.id").Str, Revision: payload.Get("revision.id").Str}
}

func (s *site) score(revision string) float64 {
	s.t.Helper()
	return s.admin.Revision(revision, "risk { score }").Get("risk.score").Float()
}

func (s *site) hide(revision string, parts ...string) {
	s.t.Helper()
	s.admin.Do("setRevisionVisibility", vars{"revisionId": revision, "hide": parts})
}

func (s *site) deletePage(id string) {
	s.t.Helper()
	s.admin.Must("mutation($id: ID!) { deletePage(pageId: $id) }", vars{"id": id})
}

func (s *site) exec(statement string) {
	s.t.Helper()
	_, err := s.Store.Pool().Exec(s.t.Context(), statement)
	harness.Must(s.t, err)
}

// blames reports whether a revision's risk is put down to its author's reverted edits.
func (s *site) blames(saved harness.Saved) bool {
	s.t.Helper()
	reasons := s.admin.Revision(saved.Revision, "risk { reasons }").Get("risk.reasons").Value().([]any)
	return slices.Contains(reasons, any(model.RiskRevertedAuthor.Words()))
}
