package mediawiki

import (
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

func TestReviewAndItsLists(t *testing.T) {
	server, admin := start(t)
	reviewer := server.Account("Reviewer", "reviewer").Bot()
	good, bad := vandalized(server, admin, "A")
	for _, title := range []string{"C", "B"} {
		vandalized(server, admin, title)
		server.Address(address).Edit("New "+title, "#REDIRECT [[A]]")
	}
	draft := server.Address(address).Edit("Draft", "d")
	server.Address(address).Edit("Template:Draft", "d")
	since := admin.Revision(bad.Revision, "createdAt").Get("createdAt").Str

	harness.Equal(t, admin.Call("action=flagconfig").Get("flagconfig"), `[{"name": "accuracy", "levels": 3, "tier1": 1}]`)
	harness.Equal(t, admin.Call("action=query&prop=flagged&titles=A|Draft").Get("query.pages.#.flagged"),
		`[{"stable_revid": %s, "level": 0, "level_text": "stable", "pending_since": "%.19sZ"}]`, good.Revision, since)
	harness.Equal(t, admin.Call("action=query&list=oldreviewedpages").Get("query.oldreviewedpages.0"), `{"pageid": %s, "ns": 0, "title": "A", "revid": %s,
		"stable_revid": %s, "pending_since": "%.19sZ", "flagged_level": 0, "flagged_level_text": "stable", "diff_size": 4}`,
		good.Page, bad.Revision, good.Revision, since)
	first := admin.Call("action=query&list=unreviewedpages&urlimit=1&rawcontinue")
	harness.Equal(t, first.Get("query.unreviewedpages"), `[{"pageid": %s, "ns": 0, "title": "Draft", "revid": %s}]`, draft.Page, draft.Revision)
	harness.Equal(t, first.Get("query-continue.unreviewedpages.urstart"), `"New_B"`)
	for query, want := range map[string]string{
		"oldreviewedpages&orlimit=1":                                 `["A", "C", "B"]`,
		"oldreviewedpages&orlimit=1&ordir=older":                     `["B", "C", "A"]`,
		"oldreviewedpages&ormaxsize=3":                               `[]`,
		"oldreviewedpages&ornamespace=10":                            `[]`,
		"oldreviewedpages&orfilterredir=redirects":                   `[]`,
		"oldreviewedpages&orfilterwatched=watched":                   `[]`,
		"oldreviewedpages&orcategory=None":                           `[]`,
		"oldreviewedpages&orend=20010101000000":                      `[]`,
		"unreviewedpages&urlimit=1&urnamespace=0|10":                 `["Draft", "New B", "New C", "Template:Draft"]`,
		"unreviewedpages&urlimit=1&urstart=E&urend=New_B":            `["New B"]`,
		"unreviewedpages&urlimit=1&urfilterredir=redirects":          `["New B", "New C"]`,
		"unreviewedpages&urfilterlevel=1&urfilterredir=nonredirects": `["A", "B", "C", "Draft"]`,
	} {
		harness.Equal(t, follow(t, admin, "list="+query, "query.*.#.title"), "%s", want)
	}

	refused(t, reviewer.Write("review", "revid=999"), "notarget")
	refused(t, reviewer.Write("review", ""), "missingparam", "revid")
	refused(t, reviewer.Write("review", "revid=%s&flag_depth=2", bad.Revision), "unsupportedparam", "flag_depth")
	harness.Equal(t, reviewer.Write("review", "revid=%s&flag_accuracy=2&comment=Fine", bad.Revision).Result, `{"review": {"result": "Success", "revid": %s}}`, bad.Revision)
	harness.Equal(t, admin.Page("A", "stable { id flag { level } }").Get("stable"), `{"id": %q, "flag": {"level": 2}}`, bad.Revision)
	harness.Equal(t, admin.Must(`{ log(filter: {actor: "Reviewer"}) { nodes { reason } } }`).Get("nodes.#.reason"), `["Fine"]`)
}

func TestStabilize(t *testing.T) {
	_, admin := start(t)
	admin.Edit("A", "a")
	for request, code := range map[string]string{
		"title=A": "missingparam", "title=A&default=best": "badvalue", "title=A&default=stable&autoreview=x": "badvalue",
		"title=A&default=stable&protectlevel=sysop": "unsupportedparam", "title=None&default=stable": "stabilize_page_notexists",
		"title=A&default=stable&expiry=soon": "stabilize_expiry_invalid", "title=A&default=stable&expiry=2001-01-01": "stabilize_expiry_old",
		"title=A&default=stable&expiry=9000y": "stabilize_expiry_invalid",
	} {
		refused(t, admin.Write("stabilize", request), code)
	}
	harness.Equal(t, admin.Write("stabilize", "title=a&default=latest&autoreview=sysop&expiry=2999-01-01&reason=Why&watch").Result,
		`{"stabilize": {"title": "A", "default": "latest", "autoreview": "sysop", "expiry": "2999-01-01T00:00:00Z"}}`)
	harness.Equal(t, admin.Call("action=query&prop=flagged|info&inprop=watched&titles=A").Get("query.pages.0.[watched,flagged.protection_level,flagged.protection_expiry]"),
		`[true, "sysop", "2999-01-01T00:00:00Z"]`)
}

func TestStabilizeInProtectionMode(t *testing.T) {
	_, admin := start(t, "[review]\nmode = \"protection\"\ndefault_version = \"latest\"\n[reverts]\npatrol = false")
	saved := admin.Edit("A", "a")
	refused(t, admin.Write("patrol", "revid=%s", saved.Revision), "patroldisabled")
	refused(t, admin.Write("stabilize", "title=A&autoreview=sysop"), "unsupportedparam", "autoreview")
	harness.Equal(t, admin.Write("stabilize", "title=A&protectlevel=review").Result, `{"stabilize": {"title": "A", "protectlevel": "review", "expiry": "infinity"}}`)
	harness.Equal(t, admin.Page("A", "reviewable"), `{"reviewable": true}`)
}

func TestPatrol(t *testing.T) {
	server, admin := start(t)
	vandalized(server, admin, "Talk:A")
	const unpatrolled = "action=query&list=recentchanges&rcshow=!patrolled"
	id := admin.Call(unpatrolled).Get("query.recentchanges.0.rcid")
	for request, code := range map[string]string{
		"": "missingparam", "rcid=1&revid=1": "invalidparammix", "rcid=999": "nosuchrcid", "revid=999": "nosuchrevid", "revid=1&tags=a": "unsupportedparam",
	} {
		refused(t, admin.Write("patrol", request), code)
	}
	harness.Equal(t, admin.Write("patrol", "rcid=%s", id).Result, `{"patrol": {"rcid": %s, "ns": 1, "title": "Talk:A"}}`, id)
	harness.Equal(t, admin.Call(unpatrolled).Get("query.recentchanges"), `[]`)
}
