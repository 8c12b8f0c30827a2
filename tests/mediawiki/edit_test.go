package mediawiki

import (
	"strings"
	"testing"
	"time"

	"github.com/stetwiki/stet/tests/harness"
)

func TestEditAnswers(t *testing.T) {
	server, admin := start(t)
	admin.Do("saveTag", vars{"name": "tidy"})
	created := ok(t, admin.Write("edit", "title=talk:a_b&text=one&createonly&md5=f97c5d29941bfb1b2fdab0874906ab82&formatversion=1")).Get("edit")
	first := admin.Page("Talk:A b", "id latest { id createdAt }")
	page := first.Get("id").Str
	harness.Equal(t, created, `{"result": "Success", "new": "", "pageid": %s, "title": "Talk:A b", "contentmodel": "wikitext",
		"oldrevid": 0, "newrevid": %s, "newtimestamp": "%.19sZ"}`, page, first.Get("latest.id").Str, first.Get("latest.createdAt").Str)
	harness.Equal(t, admin.Write("edit", "pageid=%s&text=one&nocreate", page).Get("edit"),
		`{"result": "Success", "nochange": true, "pageid": %s, "title": "Talk:A b", "contentmodel": "wikitext"}`, page)

	added := ok(t, admin.Write("edit", "pageid=%s&prependtext=(&appendtext=)&contentmodel=wikitext&minor&notminor&tags=tidy&summary=Why"+
		"&watchlist=watch&watchlistexpiry=2999-01-01T00:00:00Z", page)).Get("edit")
	harness.Equal(t, added.Get("[oldrevid,watched,watchlistexpiry]"), `[%s, true, "2999-01-01T00:00:00Z"]`, first.Get("latest.id").Str)
	harness.Equal(t, admin.Revision(added.Get("newrevid").Raw, "text minor tags summary"), `{"text": "(one)", "minor": true, "tags": ["tidy"], "summary": "Why"}`)
	undone := ok(t, admin.Write("edit", "pageid=%s&undo=%s&summary=No&minor&tags=tidy&unwatch", page, added.Get("newrevid"))).Get("edit")
	harness.Equal(t, admin.Revision(undone.Get("newrevid").Raw, "text minor tags summary page { watch { expiresAt } }"),
		`{"text": "one", "minor": true, "tags": ["mw-undo", "tidy"], "summary": "No", "page": {"watch": null}}`)

	harness.Equal(t, ok(t, admin.Write("edit", "title=Data&text={}&contentmodel=json")).Get("edit.contentmodel"), `"json"`)
	ok(t, server.Address(address).Bot().Call("action=edit&title=Open&text=a&watchlist=watch&token=%s", `+\`))
}

func TestRefusedEditsSaveNothing(t *testing.T) {
	server, admin := start(t, "[namespace_protection]\n8 = \"sysop\"")
	a, b := admin.Edit("A", "a"), admin.Edit("B", "b")
	for request, code := range map[string]string{
		"title=A":                                                 "missingparam",
		"text=x":                                                  "missingparam",
		"title=A&pageid=1&text=x":                                 "invalidparammix",
		"pageid=999&text=x":                                       "nosuchpageid",
		"title=<&text=x":                                          "invalidtitle",
		"title=Special:X&text=x":                                  "pagecannotexist",
		"title=A&text=x&createonly":                               "articleexists",
		"title=C&text=x&nocreate":                                 "missingtitle",
		"title=C&text=x&basetimestamp=now":                        "pagedeleted",
		"title=A&text=x&tags=none":                                "badtags",
		"title=A&text=x&md5=0":                                    "badmd5",
		"title=A&text=x&baserevid=999":                            "editconflict",
		"title=A&text=x&basetimestamp=20010101000000":             "editconflict",
		"title=A&text=x&basetimestamp=x":                          "badtimestamp",
		"title=A&text=x&contentmodel=css":                         "badvalue",
		"title=A&text=x&section=0":                                "unsupportedparam",
		"title=A&text=x&sectiontitle=S":                           "unsupportedparam",
		"title=A&text=x&redirect":                                 "unsupportedparam",
		"title=A&undo=999":                                        "nosuchrevid",
		"title=A&undo=" + a.Revision:                              "nosuchrevid",
		"title=A&undo=" + b.Revision:                              "revwrongpage",
		"title=A&undo=" + a.Revision + "&appendtext=x":            "invalidparammix",
		"title=A&undo=" + a.Revision + "&undoafter=" + b.Revision: "revwrongpage",
		"title=MediaWiki:A&text=x":                                "protectednamespace",
	} {
		t.Run(request, func(t *testing.T) { refused(t, server.Address(address).For(t).Bot().Write("edit", request), code) })
	}
	admin.Must(`mutation { block(target: "192.0.2.0/24", reason: "Spam") { target } }`)
	blocked := server.Address(address).Bot().Write("edit", "title=A&text=x")
	refused(t, blocked, "blocked", "Spam")
	harness.Equal(t, blocked.Get("error.blockinfo.[blockreason,blockexpiry]"), `["Spam", "infinite"]`)
	harness.Equal(t, admin.Must("{ recentChanges { nodes { id } } }").Get("nodes.#"), "2")
	ok(t, admin.Write("edit", "title=C&text=x&basetimestamp=now&recreate"))
}

func TestBaseTimestamp(t *testing.T) {
	server, bot := start(t)
	other := server.Account("Other").Bot()
	// Texts are spelled with a letter for each paragraph.
	spell := func(letters string) string { return strings.Join(strings.Split(letters, ""), "\n\n") }
	for name, c := range map[string]struct {
		// In history a + marks the bot's own edit and "/" the end of the base's second.
		history, submit string
		readAfter       time.Duration
		want            string
	}{
		"the latest":                                {"abc", "xbc", 0, "xbc"},
		"a later edit is merged":                    {"abc / abz", "xbc", 0, "xbz"},
		"a later edit overlaps":                     {"abc / zbc", "xbc", 0, ""},
		"an unseen edit in the same second":         {"+abc abz", "xbc", 0, ""},
		"an unseen edit between two others":         {"abc abz ayz", "xbz", 0, ""},
		"an unseen blanking":                        {"abc a", "abcd", 0, ""},
		"a seen edit in the same second":            {"abc abz", "xbz", 0, "xbz"},
		"an addition to a seen edit":                {"a b", "bc", 0, "bc"},
		"a revert that may be a stale edit":         {"abc abz", "abc", time.Second, ""},
		"a revert after a later read":               {"abc abz", "abc", 2 * time.Second, "abc"},
		"the bot's own edits in one second":         {"+a +b", "a", 0, "a"},
		"the bot's own edit after another's":        {"a b +c", "d", 0, "d"},
		"the bot's own later edit":                  {"a / +b", "c", 0, ""},
		"the bot's own later edit is merged":        {"abc / +abz", "xbc", 0, "xbz"},
		"the same request again":                    {"abc / +xbc", "xbc", 0, "xbc"},
		"another's edit under the bot's later one":  {"abc / abz +xbz", "ybc", 0, ""},
		"an unseen edit under the bot's later edit": {"abc abz / +xbz", "ybc", 0, ""},
	} {
		var second time.Time
		var title string
		// On a slow machine the edits may straddle a second, and then they are made again.
		for shared := false; !shared; {
			second = server.Clock.Now().Truncate(time.Second).Add(time.Second)
			server.Clock.Advance(second.Sub(server.Clock.Now()))
			title = name + second.Format(" 150405")
			before, after, _ := strings.Cut(c.history, "/")
			save := func(edits string) {
				for edit := range strings.FieldsSeq(edits) {
					letters, own := strings.CutPrefix(edit, "+")
					map[bool]*harness.Bot{true: bot, false: other}[own].Edit(title, spell(letters))
				}
			}
			save(before)
			shared = server.Clock.Now().Sub(second) < time.Second
			server.Clock.Advance(time.Second)
			save(after)
		}
		t.Run(name, func(t *testing.T) {
			answer := bot.For(t).Bot().Write("edit", "title=%s&text=%s&basetimestamp=%s&starttimestamp=%s", title, spell(c.submit),
				second.UTC().Format("20060102150405"), second.Add(c.readAfter).Format(time.RFC3339))
			if c.want == "" {
				refused(t, answer, "editconflict")
				return
			}
			ok(t, answer)
			hasText(t, bot, title, spell(c.want))
		})
	}
}

func TestAnAddressConflictsWithItself(t *testing.T) {
	server, _ := start(t)
	// Several people may be behind it.
	shared := server.Address(address).Bot()
	base := ok(t, shared.Write("edit", "title=A&text=a")).Get("edit.newtimestamp")
	server.Clock.Advance(time.Second)
	ok(t, shared.Write("edit", "title=A&text=b&basetimestamp=%s", base))
	refused(t, shared.Write("edit", "title=A&text=c&basetimestamp=%s", base), "editconflict")
}
