package api

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

// thresholds switches a promotion on, with every condition at nothing but those given.
func thresholds(promotion string, given ...string) string {
	lines := append([]string{"[trust." + promotion + "]", "enabled = true"}, given...)
	for _, key := range []string{"days", "edits", "recent_days", "edits_with_summary", "content_pages", "spaced_edits", "content_edits", "checked_edits"} {
		if !strings.Contains("\n"+strings.Join(given, "\n"), "\n"+key+" =") {
			lines = append(lines, key+" = 0")
		}
	}
	return strings.Join(lines, "\n")
}

func TestEachConditionHoldsAPromotionBack(t *testing.T) {
	edit := func(client *harness.Client, title, summary string) string {
		return client.Do("edit", vars{"title": title, "appendText": "x", "summary": summary}, "revision { id }").Get("revision.id").Str
	}
	for _, c := range []struct {
		unmet    string
		settings []string
		// short leaves the condition unmet, and enough then meets it.
		short, enough func(*site)
	}{
		{"days", []string{"days = 60"}, func(s *site) { s.Clock.Advance(59 * day) }, func(s *site) { s.Clock.Advance(day) }},
		{"edits", []string{"edits = 2", "recent_days = 1"},
			func(s *site) { edit(s.user, "A", ""); edit(s.user, "A", "") }, func(s *site) { s.Clock.Advance(2 * day) }},
		{"editsWithSummary", []string{"edits_with_summary = 2"},
			func(s *site) { edit(s.user, "A", "/* History */ "); edit(s.user, "A", "/* History */ why") }, func(s *site) { edit(s.user, "A", "why") }},
		{"contentPages", []string{"content_pages = 2"},
			func(s *site) { edit(s.user, "A", ""); edit(s.user, "A", "") }, func(s *site) { edit(s.user, "B", "") }},
		{"spacedEdits", []string{"spaced_edits = 3", "spacing_days = 3"},
			func(s *site) {
				for range 3 {
					edit(s.user, "A", "")
					s.Clock.Advance(2 * day)
				}
			}, func(s *site) { s.Clock.Advance(2 * day) }},
		{"contentEdits checkedEdits", []string{"content_edits = 2", "checked_edits = 9"},
			func(s *site) { edit(s.user, "A", "") }, func(s *site) { edit(s.user, "A", "") }},
		{"contentEdits checkedEdits", []string{"content_edits = 9", "checked_edits = 2"},
			func(s *site) { edit(s.user, "A", "") }, func(s *site) { s.editor.Do("review", vars{"revisionId": edit(s.user, "A", "")}) }},
		{"confirmedEmail", []string{"confirmed_email = true"}, func(*site) {}, func(s *site) {
			if err := s.Operator().ConfirmEmail(s.t.Context(), "User", "user@example.org"); err != nil {
				s.t.Fatal(err)
			}
		}},
		{"userPageBytes", []string{"user_page_bytes = 2"}, func(s *site) { edit(s.editor, "User:User", "") }, func(s *site) { edit(s.editor, "User:User", "") }},
		{"neverBlocked", nil, func(s *site) {
			s.admin.Must(`mutation { block(target: "User") { target } unblock(target: "User") }`)
		}, nil},
		{"notBot", nil, func(s *site) {
			s.Account("Steward", "bureaucrat").Do("changeGroups", vars{"user": "User", "add": []string{"bot"}})
		}, nil},
		{"revertedRatio", []string{"max_reverted_ratio = 0.3", "days = 1"}, func(s *site) {
			edit(s.editor, "A", "")
			s.editor.Do("undo", vars{"revisionId": edit(s.user, "A", "")})
			s.Clock.Advance(2 * day)
		}, func(s *site) { edit(s.user, "B", "") }},
	} {
		t.Run(c.unmet, func(t *testing.T) {
			s := start(t, thresholds("autopromote", c.settings...))
			const progress = `{ viewer { user { groups } promotions { group criteria { name met } } } }`
			c.short(s)
			edit(s.user, "Talk:Sandbox", "")
			got := s.user.Must(progress)
			equal(t, got.Get(`[user.groups.#(=="editor")#,promotions.#.group]`), `[[], ["editor"]]`)
			equal(t, got.Get(`promotions.0.criteria.#(met==false)#.name`), `["%s"]`, strings.ReplaceAll(c.unmet, " ", `","`))
			if c.enough != nil {
				c.enough(s)
				edit(s.user, "Talk:Sandbox", "")
				equal(t, s.user.Must(progress), `{"user": {"groups": ["editor"]}, "promotions": []}`)
			}
		})
	}
}

func TestAPromotionIsNeverGrantedAgain(t *testing.T) {
	s := start(t, thresholds("autoconfirm", "edits = 2"))
	groups := func(after string) string {
		s.user.Edit("Mill", after)
		return s.anon.Must(`{ user(name: "User") { groups } }`).Get("groups").Raw
	}
	got := []string{groups("One")}
	equal(t, s.user.Must(`{ viewer { promotions { criteria { name required actual } } } }`).Get(`promotions.0.criteria.#(name=="edits")`),
		`{"name": "edits", "required": 2, "actual": 1}`)
	got = append(got, groups("Two"))
	equal(t, s.anon.Must(`{ log(first: 1) { nodes { action actor { name } target } } }`).Get("nodes.0"), `{"action": "autopromote", "actor": null, "target": "User"}`)
	s.admin.Do("changeGroups", vars{"user": "User", "remove": []string{"autoreview"}})
	if got = append(got, groups("Three")); fmt.Sprint(got) != `[[] ["autoreview"] []]` {
		t.Errorf("the groups after each edit were %v", got)
	}
}

func TestAutoconfirmedNeedsAgeAndEditsAndNothingElseIsOnByDefault(t *testing.T) {
	s := start(t)
	s.admin.Do("protectPage", vars{"pageId": s.admin.Edit("Guarded", "x").Page, "edit": "autoconfirmed"})
	edit := vars{"title": "Guarded", "text": "y"}
	young := s.Account("Young")
	for i := range 10 {
		young.Edit("Mill", fmt.Sprint(i))
	}
	young.Cannot(forbidden, "edit", edit)
	s.Clock.Advance(400 * day)
	s.user.Cannot(forbidden, "edit", edit)
	young.Do("edit", edit)
	equal(t, young.Must(`{ viewer { user { groups } promotions { group } } }`), `{"user": {"groups": []}, "promotions": []}`)
}
