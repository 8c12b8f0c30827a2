package conformance

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type scenario struct {
	Name, Profile string
	Namespace     int
	Steps         []step
}

type step struct {
	As, Do, Result                                      string
	Text, User, Default, Autoreview, Protectlevel, Edit string
	Base, Undo, Undoafter, Rev                          int
	Level                                               *int
	Minor, Markbot, Review                              bool
	After                                               state
}

type state struct {
	Text                 string
	Stable, PendingSince int
	Revisions            []revision
}

type revision struct {
	By                          string
	Tags                        []string
	Level                       int
	Minor, Auto, Patrolled, Bot bool
	Revert                      *revert
}

type revert struct {
	Method                   string
	Original, Oldest, Newest int
	Exact                    bool
}

// The scenarios' actors, other than the addresses, and their groups.
var accounts = map[string][]string{
	"user1": nil, "user2": nil, "editor": {"editor"}, "editor2": {"editor"}, "rollbacker": {"rollbacker"},
	"restorer": {"restorer"}, "autoreview": {"autoreview"}, "reviewer": {"reviewer"}, "sysop": {"sysop"}, "bot": {"bot"},
}

var addresses = map[string]string{"anon1": "192.0.2.1", "anon2": "192.0.2.2"}

func userName(actor string) string {
	if address, anonymous := addresses[actor]; anonymous {
		return address
	}
	return strings.ToUpper(actor[:1]) + actor[1:]
}

// A door carries out a step, and fails the test unless its result is the step's own.
type door func(t *testing.T, p *page, s step)

// page is the one page of a scenario.
type page struct {
	server    *harness.Server
	actors    map[string]*harness.Client
	title, id string
	revisions []string
}

// revision returns the id of a revision by its number, and nil for 0.
func (p *page) revision(number int) any {
	if number == 0 {
		return nil
	}
	return p.revisions[number-1]
}

func loadScenarios(t *testing.T) (scenarios []scenario) {
	file, err := os.Open("testdata/scenarios.jsonl.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lines, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	for decoder := json.NewDecoder(lines); decoder.More(); {
		var s scenario
		if err := decoder.Decode(&s); err != nil {
			t.Fatal(err)
		}
		scenarios = append(scenarios, s)
	}
	if len(scenarios) != 283 {
		t.Fatalf("read %d scenarios, want 283", len(scenarios))
	}
	return scenarios
}

// replay runs every scenario through a door, and compares the page's whole state after every step.
func replay(t *testing.T, through door) {
	scenarios := loadScenarios(t)
	for _, profile := range []string{"flagged", "protect"} {
		t.Run(profile, func(t *testing.T) {
			t.Parallel()
			settings, err := os.ReadFile("testdata/" + profile + ".toml")
			if err != nil {
				t.Fatal(err)
			}
			server, actors := harness.Start(t, string(settings)), map[string]*harness.Client{}
			for actor, address := range addresses {
				actors[actor] = server.Address(address)
			}
			for actor, groups := range accounts {
				actors[actor] = server.Account(userName(actor), groups...)
			}
			for n, s := range scenarios {
				if s.Profile == profile {
					title := fmt.Sprint(strings.Repeat("Talk:", s.Namespace), "Scenario ", n)
					t.Run(s.Name, func(t *testing.T) { (&page{server: server, actors: actors, title: title}).play(t, s, through) })
				}
			}
		})
	}
}

func (p *page) play(t *testing.T, s scenario, through door) {
	for i, step := range s.Steps {
		if through(t, p, step); step.Do == "move" && step.Result == "ok" {
			p.title += " moved"
		}
		if difference := cmp.Diff(step.After, p.state(t), cmpopts.EquateEmpty()); difference != "" || t.Failed() {
			t.Fatalf("step %d, %s %s (-want +got):\n%s", i+1, step.As, step.Do, difference)
		}
	}
}

func (p *page) state(t *testing.T) state {
	found := p.actors["sysop"].For(t).Page(p.title, `id latest { text } stable { id } pending { revisions(first: 1) { nodes { id } } }
		history(order: OLDEST_FIRST, first: 100) { nodes { id author { name } tags minor bot patrolled flag { level automatic }
			revert { method exact original { id } oldestReverted { id } newestReverted { id } } } }`)
	history := found.Get("history.nodes").Array()
	p.id, p.revisions = found.Get("id").Str, nil
	for _, r := range history {
		p.revisions = append(p.revisions, r.Get("id").Str)
	}
	number := func(id gjson.Result) int { return slices.Index(p.revisions, id.Str) + 1 }
	got := state{
		Text: found.Get("latest.text").Str, Stable: number(found.Get("stable.id")),
		PendingSince: number(found.Get("pending.revisions.nodes.0.id")),
	}
	for _, r := range history {
		described := revision{
			Level: int(r.Get("flag.level").Int()), Auto: r.Get("flag.automatic").Bool(),
			Minor: r.Get("minor").Bool(), Patrolled: r.Get("patrolled").Bool(), Bot: r.Get("bot").Bool(),
		}
		for actor := range p.actors {
			if userName(actor) == r.Get("author.name").Str {
				described.By = actor
			}
		}
		for _, tag := range r.Get("tags").Array() {
			described.Tags = append(described.Tags, tag.Str)
		}
		if data := r.Get("revert"); data.IsObject() {
			described.Revert = &revert{
				Method: strings.ToLower(data.Get("method").Str), Exact: data.Get("exact").Bool(), Original: number(data.Get("original.id")),
				Oldest: number(data.Get("oldestReverted.id")), Newest: number(data.Get("newestReverted.id")),
			}
		}
		got.Revisions = append(got.Revisions, described)
	}
	return got
}
