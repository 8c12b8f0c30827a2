package mediawiki

import (
	"testing"
	"time"

	"github.com/stetwiki/stet/tests/harness"
)

// The shapes that these tests expect are those of MediaWiki 1.39's answers to the same requests.

func TestPagesInBothFormatVersions(t *testing.T) {
	server, admin := start(t)
	saved := server.Address(address).Edit("Talk:A", "one")
	admin.Edit("R", "#REDIRECT [[Talk:A]]")
	admin.Edit("Loop", "#REDIRECT [[Loop]]")
	const query = "action=query&titles=r|None|Loop&redirects&prop=revisions&rvprop=ids|flags|user|userid|sha1|content|tags"
	const shared = `"revid": %s, "parentid": 0, "user": "192.0.2.7", "userid": 0, "sha1": "fe05bcdcdc4928012781a5f1a2a77cbb5398e106", "tags": []`
	const redirects = `"redirects": [{"from": "R", "to": "Talk:A"}, {"from": "Loop", "to": "Loop"}]`
	harness.Equal(t, admin.Call(query+"&formatversion=1").Result, `{"batchcomplete": "", "query": {"normalized": [{"from": "r", "to": "R"}], `+redirects+`,
		"pages": {"-1": {"ns": 0, "title": "None", "missing": ""}, "1": {"pageid": 1, "ns": 1, "title": "Talk:A", "revisions": [{`+shared+`,
			"anon": "", "contentmodel": "wikitext", "contentformat": "text/x-wiki", "*": "one"}]}}}}`, saved.Revision)
	harness.Equal(t, admin.Call(query+"&rvslots=main").Result, `{"batchcomplete": true, "query": {`+redirects+`,
		"normalized": [{"fromencoded": false, "from": "r", "to": "R"}],
		"pages": [{"ns": 0, "title": "None", "missing": true}, {"pageid": 1, "ns": 1, "title": "Talk:A", "revisions": [{`+shared+`,
			"anon": true, "minor": false, "slots": {"main": {"contentmodel": "wikitext", "contentformat": "text/x-wiki", "content": "one"}}}]}]}}`, saved.Revision)

	admin.Do("protectPage", vars{"pageId": saved.Page, "edit": "sysop"})
	latest := admin.Page("Talk:A", "latest { id createdAt }").Get("latest")
	harness.Equal(t, admin.Call("action=query&pageids=1|999&prop=info&inprop=protection&indexpageids").Get("query"), `{"pageids": ["1", "999"], "pages": [
		{"pageid": 1, "ns": 1, "title": "Talk:A", "contentmodel": "wikitext", "pagelanguage": "en", "pagelanguagehtmlcode": "en", "pagelanguagedir": "ltr",
			"touched": "%.19sZ", "lastrevid": %s, "length": 3, "protection": [{"type": "edit", "level": "sysop", "expiry": "infinity"}], "restrictiontypes": ["edit", "move"]},
		{"pageid": 999, "missing": true}]}`, latest.Get("createdAt").Str, latest.Get("id").Str)

	admin.Edit("Talk:A", "two")
	admin.Do("setRevisionVisibility", vars{"revisionId": saved.Revision, "hide": []string{"CONTENT", "SUMMARY", "AUTHOR"}})
	hidden := server.Address(address).Bot().Call("action=query&revids=%s|999&prop=revisions&rvslots=*&rvprop=user|comment|sha1|content", saved.Revision)
	harness.Equal(t, hidden.Get("query.[badrevids,pages.0.revisions]"), `[{"999": {"revid": 999, "missing": true}},
		[{"userhidden": true, "commenthidden": true, "sha1hidden": true, "slots": {"main": {"texthidden": true}}}]]`)
}

func TestListsAndTheirContinuation(t *testing.T) {
	server, admin := start(t)
	other, anonymous := server.Account("Other").Bot(), server.Address(address).Bot()
	var ids, times []string
	// Each edit's summary is its number.
	for i, author := range []*harness.Bot{admin, other, other, other, anonymous, admin} {
		server.Clock.Advance(time.Minute)
		saved := ok(t, author.Write("edit", "title=Talk:A&appendtext=x&summary=%s&%s", i+1, map[bool]string{true: "minor", false: "notminor"}[i == 2]))
		ids, times = append(ids, saved.Get("edit.newrevid").Raw), append(times, saved.Get("edit.newtimestamp").Str)
	}
	ok(t, other.Write("edit", "title=B&text=b&summary=7"))

	const history, changes, contributions = "prop=revisions&titles=Talk:A&rvlimit=1", "list=recentchanges&rcprop=comment&rclimit=2", "list=usercontribs&uclimit=2"
	for query, want := range map[string]string{
		history:                  "654321",
		history + "&rvdir=newer": "123456",
		history + "&rvstartid=" + ids[3] + "&rvendid=" + ids[1]:             "432",
		history + "&rvdir=newer&rvstart=" + times[1] + "&rvend=" + times[3]: "234",
		history + "&rvuser=Other":                                           "432",
		history + "&rvexcludeuser=Other":                                    "651",
		history + "&rvtag=mw-undo":                                          "",
		changes:                                                             "7654321",
		changes + "&rcdir=newer&rcstart=" + times[4]:                        "567",
		changes + "&rcstart=" + times[2] + "&rcend=" + times[1]:             "32",
		changes + "&rcnamespace=0":                                          "7",
		changes + "&rctype=new":                                             "71",
		changes + "&rcshow=anon":                                            "5",
		changes + "&rcshow=!minor|!bot&rcuser=Other":                        "742",
		changes + "&rcexcludeuser=Other":                                    "651",
		changes + "&rctoponly":                                              "76",
		contributions + "&ucuser=Admin|Nobody|Other|192.0.2.7":              "6174325",
		contributions + "&ucuserids=2&ucdir=newer&ucnamespace=1":            "234",
		contributions + "&ucuser=Other&ucshow=minor":                        "3",
		contributions + "&ucuser=Other&ucshow=top|new":                      "7",
	} {
		got := ""
		for _, summary := range follow(t, admin, query, "query.@dig:comment").Array() {
			got += summary.Str
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", query, got, want)
		}
	}
	// Modules that end early are not run again.
	const all = history + "&" + changes + "&meta=userinfo"
	harness.Equal(t, follow(t, admin, all, "query.recentchanges").Get("#"), "7")
	harness.Equal(t, follow(t, admin, all, "query.pages.0.revisions").Get("#"), "6")
	harness.Equal(t, follow(t, admin, all, "query.userinfo"), `[{"id": 1, "name": "Admin"}]`)
	harness.Equal(t, admin.Call("action=query&"+history+"&rvexcludeuser=Admin").Get("query.pages.0.revisions.#.comment"), `["5"]`)

	harness.Equal(t, admin.Call("action=query&list=recentchanges&rcshow=minor&rcprop=title|ids|timestamp|user|userid|flags|sizes|redirect|patrolled").Get("query.recentchanges"),
		`[{"type": "edit", "ns": 1, "title": "Talk:A", "pageid": 1, "revid": %s, "rcid": %[1]s, "old_revid": %s, "timestamp": %q, "user": "Other", "userid": 2,
		"bot": false, "new": false, "minor": true, "oldlen": 2, "newlen": 3, "redirect": false, "patrolled": false, "unpatrolled": true, "autopatrolled": false}]`,
		ids[2], ids[1], times[2])
	harness.Equal(t, admin.Call("action=query&list=usercontribs&ucuser=Admin&uclimit=1&formatversion=1").Get("query.usercontribs"),
		`[{"userid": 1, "user": "Admin", "pageid": 1, "revid": %s, "parentid": %s, "ns": 1, "title": "Talk:A", "timestamp": %q, "top": "", "comment": "6", "size": 6}]`,
		ids[5], ids[4], times[5])
}

func TestSiteAndUser(t *testing.T) {
	server, admin := start(t)
	site := ok(t, admin.Call("action=query&meta=siteinfo&siprop=namespaces|namespacealiases&formatversion=1")).Get("query")
	harness.Equal(t, site.Get("[namespaces.0,namespaces.-1,namespacealiases.0]"), `[{"id": 0, "case": "first-letter", "content": "", "*": ""},
		{"id": -1, "case": "first-letter", "canonical": "Special", "*": "Special"}, {"id": 6, "*": "Image"}]`)
	harness.Equal(t, server.Address(address).Bot().Call("action=query&meta=userinfo&uiprop=rights|groups|editcount").Get("query.userinfo"),
		`{"id": 0, "name": "192.0.2.7", "anon": true, "groups": ["*"], "editcount": 0,
		"rights": ["createaccount", "edit", "createpage", "createtalk", "writeapi", "editmywatchlist", "read", "viewpending"]}`)
	harness.Equal(t, admin.Call("action=query&meta=userinfo&uiprop=implicitgroups|groupmemberships").Get("query.userinfo"),
		`{"id": 1, "name": "Admin", "implicitgroups": ["*", "user"], "groupmemberships": [{"group": "sysop", "expiry": "infinity"}]}`)
}
