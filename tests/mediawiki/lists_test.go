package mediawiki

import (
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

func TestTitlesSortWithUnderscores(t *testing.T) {
	server, admin := start(t)
	for _, title := range []string{"A b", "A-b", "Ab", "AB", "Template:A b", "Template:AB"} {
		server.Address(address).Edit(title, "New.")
	}
	for query, want := range map[string]string{
		"urlimit=1":                             `["A-b", "AB", "A b", "Ab"]`,
		"urlimit=1&urdir=descending":            `["Ab", "A b", "AB", "A-b"]`,
		"urstart=AB&urend=A_b":                  `["AB", "A b"]`,
		"urstart=A b&urend=AB&urdir=descending": `["A b", "AB"]`,
		"urlimit=3&urnamespace=0|10&urstart=AB": `["AB", "A b", "Ab", "Template:AB", "Template:A b"]`,
	} {
		harness.Equal(t, follow(t, admin, "list=unreviewedpages&"+query, "query.unreviewedpages.#.title"), "%s", want)
	}
	harness.Equal(t, follow(t, admin, "generator=unreviewedpages&gurlimit=3", "query.pages.#.title"), `["A-b", "AB", "A b", "Ab"]`)
}

func TestConfiguredPagesGoByID(t *testing.T) {
	_, admin := start(t)
	for _, page := range []string{"title=C&default=latest", "title=B&default=stable&autoreview=sysop", "title=A&default=latest"} {
		admin.Edit(page[len("title="):][:1], "Text.")
		ok(t, admin.Write("stabilize", page))
	}
	for query, want := range map[string]string{
		"cplimit=1": `["C", "B", "A"]`, "cplimit=1&cpdir=older&cpdefault=latest": `["A", "C"]`, "cpstart=2&cpautoreview=none": `["A"]`,
	} {
		harness.Equal(t, follow(t, admin, "list=configuredpages&"+query, "query.configuredpages.#.title"), "%s", want)
	}
}

func TestTheReviewLogIsInFlaggedRevsForm(t *testing.T) {
	server, admin := start(t)
	first, second := server.Address(address).Edit("A", "One.").Revision, server.Address(address).Edit("A", "Two.").Revision
	for _, review := range []string{"revid=" + first, "revid=" + second, "unapprove&revid=" + second} {
		ok(t, admin.Write("review", review))
	}
	const query = "list=logevents&letype=review&ledir=newer&lelimit=1"
	harness.Equal(t, follow(t, admin, query, "query.logevents.#.[action,params.0,params.1]"),
		`[["approve-i", %s, 0], ["approve", %s, %[1]s], ["unapprove", %[2]s, %[1]s]]`, first, second)
	harness.Equal(t, follow(t, admin, query+"&leaction=review/approve", "query.logevents.#.params.0"), `[%s]`, second)
	harness.Equal(t, ok(t, admin.Call("action=query&titles=A&prop=revisions&rvlimit=2&rvprop=flagged")).
		Get("query.pages.0.revisions.#.flagged.[user,level_text,tags]"), `[[], ["Admin", "stable", {"accuracy": 1}]]`)
	refused(t, server.Address(address).Bot().Call("action=query&list=oldreviewedpages&orfilterwatched=watched"), "notloggedin")
}

func TestAGeneratorsTextsComeInParts(t *testing.T) {
	_, admin := start(t, "[limits]", "response_bytes = 100000")
	for _, title := range []string{"A", "B", "C"} {
		admin.Edit(title, strings.Repeat(title, 40_000))
	}
	harness.Equal(t, follow(t, admin, "generator=allpages&prop=revisions&rvslots=main&rvprop=size|content",
		"query.pages.#(revisions)#.title"), `["A", "B", "C"]`)
}

func TestARollbacksOwnSummaryLosesAHiddenName(t *testing.T) {
	server, admin := start(t)
	good, bad := vandalized(server, admin, "A")
	done := ok(t, admin.Write("rollback", "title=A&user=%s&summary=%s", address, "{0} $2 ($5) to $1 ($3), $7"))
	harness.Equal(t, done.Get("rollback.summary"), `"{0} 192.0.2.7 (%s) to Admin (%s), $7"`, bad.Revision, good.Revision)
	ok(t, admin.Write("revisiondelete", "type=revision&hide=user&ids=%s", bad.Revision))
	harness.Equal(t, admin.Page("A", "latest { summary }").Get("latest.summary"),
		`"{0} a hidden user (%s) to Admin (%s), $7"`, bad.Revision, good.Revision)
	harness.Lacks(t, admin.Must(`{ log { nodes { reason } } }`).Raw, address)
}
