package api

import (
	"maps"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

const harmlessCondition = `edit.summary contains "typo"`

// acceptTypos saves an accepting rule, and a reviewed page for it to work on.
func (s *site) acceptTypos() (page string) {
	s.admin.Do("saveRule", vars{"name": "Typos", "tag": "typo", "condition": harmlessCondition, "accepts": true})
	return s.admin.Edit("Mill", "One").Page
}

// fixTypo makes an edit that the rule matches, and returns its status and tags.
func fixTypo(author *harness.Client, input vars) gjson.Result {
	whole := vars{"title": "Mill", "appendText": ".", "summary": "typo"}
	maps.Copy(whole, input)
	return author.Do("edit", whole, "revision { status tags }").Get("revision.[status,tags]")
}

func TestARuleAcceptsInTheSave(t *testing.T) {
	s := start(t)
	s.acceptTypos()
	published := s.anon.Socket(`subscription { events(filter: {kinds: [PUBLISHED]}) { revision { text } } }`)

	equal(t, fixTypo(s.anon, nil), `["ACCEPTED", ["typo"]]`)
	equal(t, published.Next(), `{"revision": {"text": "One."}}`)
	equal(t, s.anon.Page("Mill", "pending { count } published { text patrolled flag { level automatic reviewer { name } } }"),
		`{"pending": null, "published": {"text": "One.", "patrolled": true, "flag": {"level": 1, "automatic": true, "reviewer": null}}}`)
	equal(t, s.anon.Must(`{ log(first: 1) { nodes { type action actor { name } details revision { text } } } }`).Get("nodes.0"),
		`{"type": "review", "action": "rule", "actor": null, "details": {"level": 1, "rule": "Typos"}, "revision": {"text": "One."}}`)
	equal(t, fixTypo(s.otherAnon, nil), `["ACCEPTED", ["typo"]]`)
	// A trusted author needs no rule.
	equal(t, fixTypo(s.editor, nil), `["ACCEPTED", []]`)
	equal(t, fixTypo(s.anon, vars{"summary": "More"}), `["PENDING", []]`)
	equal(t, fixTypo(s.anon, nil), `["PENDING", []]`)
	equal(t, s.admin.Must(`{ rules { accepts hits } tags { name defers } }`).Get(`[rules,tags.#(name=="typo")]`),
		`[[{"accepts": true, "hits": 2}], {"name": "typo", "defers": null}]`)
	s.checkIntegrity()
}

func TestWhatNoRuleAccepts(t *testing.T) {
	problem := func(s *site, kind string) {
		s.admin.Do("saveTag", vars{"name": "odd", "defers": kind})
		s.admin.Do("saveRule", vars{"name": "Very odd", "tag": "odd", "condition": "true"})
	}
	for name, c := range map[string]struct {
		prepare func(s *site, page string)
		input   vars
	}{
		"an active problem": {prepare: func(s *site, _ string) { problem(s, "ACTIVE") }},
		"a passive problem": {prepare: func(s *site, _ string) { problem(s, "PASSIVE") }},
		"a rule whose tag has become a problem": {prepare: func(s *site, _ string) {
			s.admin.Do("saveTag", vars{"name": "typo", "defers": "PASSIVE"})
		}},
		"a restricted page": {prepare: func(s *site, page string) {
			s.admin.Do("stabilize", vars{"pageId": page, "autoreviewRestriction": "sysop"})
		}},
		"a protected page": {prepare: func(s *site, page string) {
			s.admin.Do("protectPage", vars{"pageId": page, "edit": "autoconfirmed"})
		}},
		"a page that was never reviewed": {prepare: func(s *site, _ string) { s.user.Edit("Weir", "One") }, input: vars{"title": "Weir"}},
		"a new page":                     {input: vars{"title": "Weir"}},
		"a page outside review": {prepare: func(s *site, page string) {
			s.admin.Do("movePage", vars{"pageId": page, "newTitle": "Talk:Mill", "leaveRedirect": false})
		}, input: vars{"title": "Talk:Mill"}},
		"a return to what a reviewer rejected": {prepare: func(s *site, page string) {
			s.editor.Do("rejectChanges", vars{"pageId": page, "expectedLatestId": s.user.Edit("Mill", "One.").Revision})
		}},
		"a parent that repeats a hidden text": {prepare: func(s *site, page string) {
			hidden := s.admin.Edit("Mill", "Secret").Revision
			s.admin.Do("protectPage", vars{"pageId": page, "move": "sysop"})
			s.admin.Do("setRevisionVisibility", vars{"revisionId": hidden, "hide": []string{"CONTENT"}})
		}, input: vars{"appendText": nil, "text": "Two"}},
		"another slot":  {input: vars{"slots": []vars{{"role": "notes", "model": "text", "text": "Spam"}}}},
		"another model": {input: vars{"model": "markdown"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, "[trust]\nautoconfirmed_days = 0\nautoconfirmed_edits = 0")
			page := s.acceptTypos()
			if c.prepare != nil {
				c.prepare(s, page)
			}
			harness.Lacks(t, fixTypo(s.user, c.input).Raw, "ACCEPTED", "typo")
		})
	}
}

func TestARulesWordMovesNoPin(t *testing.T) {
	s := start(t)
	s.admin.Edit("Template:Sign", "Open")
	s.acceptTypos()
	s.admin.Edit("Mill", "{{Sign}}")
	s.user.Edit("Template:Spam", "Nobody has reviewed this.")
	includes := func() gjson.Result {
		return s.anon.Page("Mill", "publishedIncludes { title revision { text } }").Get("publishedIncludes|@pretty:{\"sortKeys\":true}")
	}

	equal(t, fixTypo(s.anon, vars{"title": "Template:Sign"}), `["ACCEPTED", ["typo"]]`)
	equal(t, fixTypo(s.anon, vars{"appendText": "{{Spam}}"}), `["ACCEPTED", ["typo"]]`)
	equal(t, includes(), `[{"title": "Template:Sign", "revision": {"text": "Open"}}, {"title": "Template:Spam", "revision": null}]`)
	s.Account("Bot", "bot").Do("edit", vars{"title": "Mill", "appendText": " A trusted edit vouches for its own words only."})
	equal(t, includes().Get("1.revision"), `null`)
	s.editor.Do("review", vars{"revisionId": s.anon.Page("Template:Sign", "latest { id }").Get("latest.id").Str})
	equal(t, includes().Get("0.revision.text"), `"Open."`)
}

func TestWhoMaySaveAnAcceptingRule(t *testing.T) {
	s := start(t, "[groups]\nruler = [\"managerules\"]")
	rule := vars{"name": "Typos", "tag": "typo", "condition": harmlessCondition, "accepts": true}
	s.editor.Cannot(forbidden, "saveRule", rule)
	s.Account("Ruler", "ruler").Cannot(forbidden, "saveRule", rule)
	s.Granted("Admin", model.GrantAdmin).Cannot(forbidden, "saveRule", rule)
	s.admin.Do("saveTag", vars{"name": "typo", "defers": "PASSIVE"})
	harness.Contains(t, s.admin.Cannot(badInput, "saveRule", rule).Message(), "problem tag")
	s.admin.Do("saveTag", vars{"name": "typo"})
	equal(t, s.admin.Do("saveRule", rule, "accepts"), `{"accepts": true}`)
}

func TestTestRuleShowsWhatARuleWouldAccept(t *testing.T) {
	s := start(t)
	play := func(title string) {
		s.admin.Edit(title, "One")
		s.admin.Do("stabilize", vars{"pageId": s.admin.Edit(title+" restricted", "One").Page, "autoreviewRestriction": "sysop"})
		fixTypo(s.anon, vars{"title": title + " restricted"})
		fixTypo(s.editor, vars{"title": title, "appendText": " trusted"})
		fixTypo(s.anon, vars{"title": title, "appendText": " a"})
		s.editor.Do("edit", vars{"title": title, "appendText": " trusted"})
		fixTypo(s.otherAnon, vars{"title": title, "appendText": " b"})
		s.anon.Edit(title, "No match")
		fixTypo(s.anon, vars{"title": title})
	}
	tried := func(accepts bool) gjson.Result {
		return s.admin.Must(`query($c: String!, $a: Boolean!) { testRule(condition: $c, accepts: $a) { text } }`,
			vars{"c": harmlessCondition, "a": accepts}).Get("#.text")
	}

	play("Before")
	const taken = `["One trusted a trusted b", "One trusted a"]`
	equal(t, tried(false).Get("#"), `5`)
	equal(t, tried(true), taken)
	s.admin.Must(`mutation { block(target: "192.0.2.2") { target } }`)
	equal(t, tried(true), `["One trusted a"]`)
	s.admin.Must(`mutation { unblock(target: "192.0.2.2") }`)

	s.acceptTypos()
	play("After")
	equal(t, s.admin.Must(`{ recentChanges(filter: {tag: "typo"}) { nodes { text } } }`).Get("nodes.#.text"), taken)
}
