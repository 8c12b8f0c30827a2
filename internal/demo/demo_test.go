package demo_test

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/stetwiki/stet/internal/demo"
	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

const login = `mutation($name: String!, $password: String!) { login(name: $name, password: $password) { secret } }`

func load(t *testing.T, s *harness.Server) demo.Accounts {
	t.Helper()
	accounts, err := demo.Load(t.Context(), s.Wiki)
	if err != nil {
		t.Fatal(err)
	}
	return accounts
}

func TestTheDemoShowsEveryKindOfPage(t *testing.T) {
	t.Parallel()
	s := harness.Start(t, "[limits]\nwrites_per_minute = 1")
	admin := s.Token(load(t, s).Named(demo.Admin).Token)
	titles := func(list, want string) {
		t.Helper()
		harness.Equal(t, admin.Must(`{ `+list+` { nodes { title } } }`).Get("nodes.#.title"), "%s", want)
	}
	titles("pendingPages", `["Lighthouse", "Template:Place", "جزيرة الفوانيس", "Seaweed bread", "Pear orchards", "Ferry", "Harbour", "Lantern Night",
		"History of Lanternwick"]`)
	titles("unreviewedPages", `["Bell buoy", "Cheap lanterns", "Cliff path"]`)
	titles("deletedPages", `["Win a boat"]`)
	titles("problemPages", `["Seaweed bread", "Lantern Night", "Cheap lanterns"]`)
	titles("stabilizedPages", `["Lanternwick"]`)
	harness.Equal(t, admin.Page("Lighthouse", "pending { revisions { nodes { author { name } } } }").Get("pending.revisions.nodes.#.author.name"),
		`["Demo newcomer", "192.0.2.41", "192.0.2.10"]`)
	harness.Equal(t, admin.Page("Lantern Night", "deferral { kind tags }"), `{"deferral": {"kind": "ACTIVE", "tags": ["blanking"]}}`)
	harness.Equal(t, admin.Page("The Light", "redirectTarget"), `{"redirectTarget": "Lighthouse"}`)
	harness.Equal(t, admin.Page("Tide mill", "synced"), `{"synced": false}`)
	harness.Equal(t, admin.Must(`{ user(name: "192.0.2.66") { contributions(filter: {latestOnly: true}) { nodes { page { title } } } } }`).
		Get("contributions.nodes.#.page.title"), `["Lantern Night", "Harbour", "Ferry"]`)
	harness.Equal(t, admin.Must(`{ recentChanges(first: 500) { nodes { revert { method } } } }`).Get("nodes.#.revert.method"),
		`["UNDO", "MANUAL", "UNDO", "ROLLBACK"]`)
	harness.Equal(t, admin.Must(`{ rules { enabled } }`).Get("#.enabled"), `[true, true, true, true]`)
	if stats := admin.Must(`{ reviewStats { medianWait days { accepted } } }`); len(stats.Get("days.#(accepted>0)#").Array()) < 4 ||
		stats.Get("medianWait").Float() < 3600 {
		t.Errorf("the reviews are not spread over time: %s", stats.Raw)
	}
}

func TestLoadingAgainKeepsTheData(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	// Two servers may start at once.
	var both sync.WaitGroup
	for _, server := range []*harness.Server{s, s.Twin()} {
		both.Go(func() {
			if _, err := demo.Load(t.Context(), server.Wiki); err != nil {
				t.Error(err)
			}
		})
	}
	both.Wait()
	visitor := s.Address("192.0.2.200")
	visitor.Edit("Weather", "Sunny.")
	const changes = `{ recentChanges(first: 500) { nodes { id } } }`
	before := visitor.Must(changes)

	for _, account := range load(t, s) {
		visitor.Must(login, harness.Vars{"name": account.Name, "password": account.Password})
	}
	harness.Equal(t, visitor.Must(changes), "%s", before.Raw)
}

func TestAnotherWikiIsLeftAlone(t *testing.T) {
	t.Parallel()
	for name, occupy := range map[string]func(*harness.Server){
		"a page": func(s *harness.Server) { s.Address("192.0.2.200").Edit("Notes", "Mine.") },
		"a rule": func(s *harness.Server) {
			s.Account("Owner", "sysop").Do("saveRule", harness.Vars{"name": "Blanking", "condition": "false", "tag": "mine"})
		},
		"an account with a demo name": func(s *harness.Server) { s.Account(demo.Newcomer) },
		"a forged mark": func(s *harness.Server) {
			admin := s.Account(demo.Admin, "bureaucrat")
			admin.Do("changeGroups", harness.Vars{"user": demo.Admin, "add": []string{"sysop"}, "reason": "Made for the demo"})
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := harness.Start(t)
			occupy(s)
			before := contents(t, s)
			if _, err := demo.Load(t.Context(), s.Wiki); !errors.Is(err, demo.ErrOccupied) {
				t.Errorf("got %v, want ErrOccupied", err)
			}
			if after := contents(t, s); after != before {
				t.Errorf("the wiki changed from %s to %s", before, after)
			}
		})
	}
}

func contents(t *testing.T, s *harness.Server) (counts string) {
	t.Helper()
	err := s.Store.Pool().QueryRow(t.Context(), `SELECT concat_ws(' ', (SELECT count(*) FROM users), (SELECT count(password_hash) FROM users),
		(SELECT count(*) FROM tokens), (SELECT count(*) FROM revisions), (SELECT count(*) FROM tags), (SELECT count(*) FROM log))`).Scan(&counts)
	if err != nil {
		t.Fatal(err)
	}
	return counts
}

func TestAnInterruptedLoadLeavesNothing(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	exec := func(sql string) {
		t.Helper()
		if _, err := s.Store.Pool().Exec(t.Context(), sql); err != nil {
			t.Fatal(err)
		}
	}
	// The story's last days begin with this page.
	exec(`ALTER TABLE pages ADD CONSTRAINT interruption CHECK (name <> 'Bell buoy')`)
	if _, err := demo.Load(t.Context(), s.Wiki); err == nil || !strings.Contains(err.Error(), "interruption") {
		t.Fatalf("got %v, want the load to fail halfway", err)
	}
	if left := contents(t, s); left != "0 0 0 0 0 0" {
		t.Errorf("rows were left: %s", left)
	}
	exec(`ALTER TABLE pages DROP CONSTRAINT interruption`)
	admin := s.Token(load(t, s).Named(demo.Admin).Token)
	harness.Equal(t, admin.Page("The Light", "latest { text }"), `{"latest": {"text": "#REDIRECT [[Lighthouse]]"}}`)
}
