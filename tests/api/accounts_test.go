package api

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

const (
	register = `mutation($name: String!, $password: String!) { createAccount(name: $name, password: $password) { name kind } }`
	login    = `mutation($name: String!, $password: String!) { login(name: $name, password: $password) { secret token { grants } } }`
	whoAmI   = `{ viewer { user { name } } }`

	unauthenticated = model.ErrorCodeUnauthenticated
)

func TestRegisterLogInAndOut(t *testing.T) {
	s := start(t)
	credentials := vars{"name": "new_one", "password": "a long password"}
	equal(t, s.anon.Must(register, credentials), `{"name": "New one", "kind": "ACCOUNT"}`)
	s.anon.Refused(model.ErrorCodeAlreadyExists, register, vars{"name": "New  one", "password": "another password"})
	for _, bad := range []vars{{"name": "192.0.2.7", "password": "a long password"}, {"name": "a>b", "password": "a long password"}, {"name": "Fine", "password": "short"}} {
		s.anon.Refused(badInput, register, bad)
	}
	equal(t, s.anon.Must(`{ log(first: 1) { nodes { target actor { name } } } }`).Get("nodes.0"), `{"target": "New one", "actor": {"name": "New one"}}`)

	issued := s.anon.Must(login, credentials)
	equal(t, issued.Get("token.grants"), `["READ", "EDIT", "ROLLBACK", "REVIEW", "ADMIN"]`)
	first, second := s.Token(issued.Get("secret").Str), s.Token(s.anon.Must(login, credentials).Get("secret").Str)
	equal(t, first.Must(whoAmI), `{"user": {"name": "New one"}}`)
	equal(t, first.Must(`mutation { logout }`), `true`)
	first.Refused(unauthenticated, whoAmI)
	second.Must(whoAmI)
	s.Clock.Advance(31 * day)
	second.Refused(unauthenticated, whoAmI)

	for _, authorization := range []string{"Bearer wrong", "Bearer", "Basic dXNlcjpwYXNz"} {
		s.anon.With("Authorization", authorization).Cannot(unauthenticated, "edit", vars{"title": "Mill", "text": "x"})
	}
	if _, err := s.Token("wrong").OpenSocket(t.Context(), `subscription { events { kind } }`); err == nil || !strings.Contains(err.Error(), "4403") {
		t.Errorf("a WebSocket with a bad token: %v", err)
	}
}

func TestFailedLoginsAreThrottled(t *testing.T) {
	s := start(t, "[limits]\nlogins_per_minute = 1")
	right, wrong := vars{"name": "Owner", "password": "a long password"}, vars{"name": "Owner", "password": "a wrong password"}
	s.anon.Must(register, right)
	s.anon.Must(login, right)
	s.anon.Refused(unauthenticated, login, wrong)
	s.anon.Refused(model.ErrorCodeRateLimited, login, right)
	s.otherAnon.Must(login, right)
	// An account without a password, and one that does not exist, fail like any other.
	s.otherAnon.Refused(unauthenticated, login, vars{"name": "Admin", "password": ""})
	s.thirdAnon.Refused(unauthenticated, login, vars{"name": "Nobody", "password": "x"})

	s.Address("203.0.113.1").Refused(unauthenticated, login, wrong)
	s.Address("203.0.113.2").Refused(unauthenticated, login, wrong)
	s.Address("203.0.113.3").Refused(model.ErrorCodeRateLimited, login, wrong)
	s.Clock.Advance(time.Minute)
	s.anon.Must(login, right)
}

func TestGrantsOnlyNarrow(t *testing.T) {
	s := start(t)
	s.admin.Do("saveTag", vars{"name": "harmless"})
	s.admin.Do("saveTag", vars{"name": "problem", "defers": "PASSIVE"})
	const edit, rollback, review, admin = model.GrantEdit, model.GrantRollback, model.GrantReview, model.GrantAdmin
	type grants = []model.Grant
	for i, c := range []struct {
		needs    grants
		mutation string
	}{
		{grants{edit}, `edit(input: {title: "TITLE", text: "x"}) { __typename }`},
		{grants{edit}, `undo(input: {revisionId: REVISION}) { __typename }`},
		{grants{edit}, `movePage(input: {pageId: PAGE, newTitle: "TITLE moved"}) { __typename }`},
		{grants{edit}, `watch(pageId: PAGE) { __typename }`},
		{grants{edit}, `changeTags(input: {revisionId: REVISION, add: ["harmless"]}) { __typename }`},
		{grants{edit, rollback}, `rollback(input: {pageId: PAGE, user: "192.0.2.1"}) { __typename }`},
		{grants{edit, rollback}, `rollbackUser(input: {user: "192.0.2.1", pageIds: [PAGE]}) { __typename }`},
		{grants{review}, `review(input: {revisionId: REVISION, level: 3}) { __typename }`},
		{grants{review}, `stabilize(input: {pageId: PAGE, autoreviewRestriction: "sysop"}) { __typename }`},
		{grants{review}, `changeTags(input: {revisionId: REVISION, add: ["problem"]}) { __typename }`},
		{grants{review, edit}, `rejectChanges(input: {pageId: PAGE, expectedLatestId: REVISION}) { __typename }`},
		{grants{admin}, `protectPage(input: {pageId: PAGE, edit: "sysop"}) { __typename }`},
		{grants{admin}, `setRevisionVisibility(input: {revisionId: REVISION, hide: [SUMMARY]}) { __typename }`},
		{grants{admin}, `deletePage(pageId: PAGE)`},
		{grants{admin}, `block(target: "203.0.113.0/24") { target }`},
		{grants{admin}, `changeGroups(input: {user: "User", add: ["editor"]}) { name }`},
		{grants{admin}, `saveTag(input: {name: "other"}) { name }`},
		{grants{admin}, `createToken(label: "tool", grants: [READ]) { secret }`},
	} {
		title := fmt.Sprint("Page ", i)
		s.admin.Edit(title, "Good")
		saved := s.anon.Edit(title, "Bad")
		mutation := "mutation { " + strings.NewReplacer("TITLE", title, "PAGE", saved.Page, "REVISION", saved.Revision).Replace(c.mutation) + " }"
		for _, missing := range c.needs {
			others := slices.DeleteFunc(slices.Clone(model.AllGrant), func(grant model.Grant) bool { return grant == missing })
			if message := s.Granted("Admin", others...).Refused(forbidden, mutation).Message(); !strings.Contains(message, "grant "+string(missing)) {
				t.Errorf("%s: %q does not name the grant", c.mutation, message)
			}
		}
		s.Granted("Admin", c.needs...).Must(mutation)
	}
	s.Granted("Admin", admin).Refused(forbidden, `mutation { createToken(label: "wider", grants: [EDIT]) { secret } }`)
	equal(t, s.Granted("User").Must(`{ viewer { rights } }`).Get(`rights.#(=="edit")#`), `[]`)
}

func TestTokens(t *testing.T) {
	s := start(t)
	create := func(expiry string) (*harness.Client, string) {
		issued := s.user.Must(`mutation($e: Expiry) { createToken(label: "tool", grants: [EDIT], expiry: $e) { secret token { id } } }`, vars{"e": expiry})
		return s.Token(issued.Get("secret").Str), issued.Get("token.id").Str
	}
	lasting, id := create("never")
	brief, _ := create("36h")
	equal(t, s.user.Must(`{ viewer { tokens { label grants } } }`).Get("tokens.[#,1]"), `[3, {"label": "tool", "grants": ["READ", "EDIT"]}]`)
	lasting.Refused(forbidden, `{ viewer { tokens { id } } }`)
	s.Clock.Advance(2 * day)
	brief.Refused(unauthenticated, whoAmI)

	s.admin.Refused(notFound, `mutation { revokeToken(id: `+id+`) }`)
	lasting.Must(whoAmI)
	s.user.Must(`mutation { revokeToken(id: ` + id + `) }`)
	lasting.Refused(unauthenticated, whoAmI)
	equal(t, s.user.Must(`{ viewer { tokens { id } } }`).Get("tokens.#"), `1`)
}

func TestGroups(t *testing.T) {
	s := start(t)
	change := func(change, group string) vars { return vars{"user": "User", change: []string{group}} }
	s.editor.Cannot(forbidden, "changeGroups", change("add", "editor"))
	s.admin.Cannot(forbidden, "changeGroups", change("add", "sysop"))
	s.admin.Cannot(badInput, "changeGroups", vars{"user": "192.0.2.1", "add": []string{"editor"}})
	s.Account("Steward", "bureaucrat").Do("changeGroups", change("add", "bot"))
	equal(t, s.admin.Do("changeGroups", vars{"user": "User", "add": []string{"rollbacker"}, "expiry": "1 week"}, "groups"), `{"groups": ["bot", "rollbacker"]}`)

	const mine = `{ viewer { user { groups } rights } }`
	equal(t, s.user.Must(mine).Get(`rights.#(=="rollback")#`), `["rollback"]`)
	s.Clock.Advance(8 * day)
	equal(t, s.user.Must(mine).Get(`[user.groups,rights.#(=="rollback")#]`), `[["bot"], []]`)
	equal(t, s.anon.Must(`{ log(filter: {actor: "Admin"}) { nodes { type target details } } }`).Get("nodes.#.[type,target,details.oldGroups,details.newGroups]"),
		`[["rights", "User", ["bot"], ["bot", "rollbacker"]]]`)
}

func TestBlocks(t *testing.T) {
	s := start(t)
	page := s.admin.Edit("Mill", "One")
	block := func(target, expiry string) string {
		return s.admin.Must(`mutation($t: String!, $e: Expiry) { block(target: $t, reason: "Spam", expiry: $e) { target } }`, vars{"t": target, "e": expiry}).Get("target").Str
	}
	if got := fmt.Sprint(block("192.0.2.77/24", "1 day"), " ", block("2001:DB8:0::1", "never"), " ", block("editor", "never")); got != "192.0.2.0/24 2001:db8::1 Editor" {
		t.Errorf("the targets are %s", got)
	}
	for _, blocked := range []*harness.Client{s.anon, s.Address("2001:db8::1"), s.editor} {
		if message := blocked.Cannot(forbidden, "edit", vars{"title": "Mill", "text": "Two"}).Message(); !strings.Contains(message, "blocked") || !strings.Contains(message, "Spam") {
			t.Errorf("the refusal is %q", message)
		}
		blocked.Refused(forbidden, register, vars{"name": "Puppet", "password": "a long password"})
		equal(t, blocked.Page("Mill", "viewerCan { edit reviewLevel }").Get("viewerCan"), `{"edit": false, "reviewLevel": 0}`)
	}
	s.editor.Cannot(forbidden, "unreview", vars{"revisionId": page.Revision})
	s.want(forbidden, byID(s.editor, "watch", page.Page))
	s.thirdAnon.Edit("Mill", "Outside the range")
	s.user.With("X-Forwarded-For", "192.0.2.1").Edit("Mill", "Logged in")
	equal(t, s.anon.Must(`{ user(name: "192.0.2.2") { block { target reason } } }`), `{"block": {"target": "192.0.2.0/24", "reason": "Spam"}}`)

	s.admin.Refused(notFound, `mutation { unblock(target: "192.0.2.1") }`)
	s.admin.Refused(notFound, `mutation { block(target: "Nobody") { target } }`)
	s.user.Refused(forbidden, `mutation { unblock(target: "Editor") }`)
	s.admin.Must(`mutation { unblock(target: "Editor") }`)
	s.editor.Edit("Mill", "Unblocked")
	s.Clock.Advance(2 * day)
	s.anon.Edit("Mill", "Lapsed")
	equal(t, s.anon.Must(`{ user(name: "192.0.2.2") { block { target } } }`), `{"block": null}`)
}

func TestAPrivateWiki(t *testing.T) {
	s := start(t, "[revoke]\n\"*\" = [\"read\"]\n[groups]\nuser = [\"read\"]")
	saved := s.admin.Edit("Mill", "One")
	for _, field := range []string{
		`page(title: "Mill") { id }`, `revision(id: ` + saved.Revision + `) { id }`, `pages { totalCount }`, `recentChanges { nodes { id } }`,
		`log { nodes { id } }`, `user(name: "Admin") { name }`, `rollbackPreview(pageId: ` + saved.Page + `) { text }`, `tags { name }`, `eventCursor`,
	} {
		s.anon.Refused(forbidden, "{ "+field+" }")
	}
	s.anon.Cannot(forbidden, "edit", vars{"title": "Mill", "text": "Two"})
	credentials := vars{"name": "Member", "password": "a long password"}
	s.anon.Must(register, credentials)
	equal(t, s.Token(s.anon.Must(login, credentials).Get("secret").Str).Page("Mill", "title"), `{"title": "Mill"}`)
}

func TestWithoutViewpendingPagesEndAtTheirStableRevision(t *testing.T) {
	s := start(t, "[revoke]\n\"*\" = [\"viewpending\"]\n[groups]\nuser = [\"viewpending\"]")
	s.admin.Edit("Mill", "One")
	pending := s.user.Edit("Mill", "Two").Revision
	s.user.Edit("Draft", "x")
	s.user.Edit("Talk:Mill", "Open")
	equal(t, s.anon.Must(`{ pages { totalCount nodes { title latest { text } pending { count } } } recentChanges(filter: {latestOnly: true}) { nodes { text } } }`),
		`{"pages": {"totalCount": 2, "nodes": [{"title": "Mill", "latest": {"text": "One"}, "pending": null}, {"title": "Talk:Mill", "latest": {"text": "Open"}, "pending": null}]},
		"recentChanges": {"nodes": [{"text": "Open"}, {"text": "One"}]}}`)
	s.anon.Cannot(forbidden, "edit", vars{"title": "Talk:Mill", "text": "x"})
	s.editor.Do("review", vars{"revisionId": pending})
	equal(t, history(s.anon, "Mill", "text", "text"), `["One", "Two"]`)
}

func TestAnImportedSpellingCannotBeRegistered(t *testing.T) {
	s := start(t)
	s.importMill(`<contributor><username>old_miller</username><id>50</id></contributor><text>One</text>`)
	s.anon.Refused(model.ErrorCodeAlreadyExists, `mutation { createAccount(name: "old_miller", password: "water and wheel") { name } }`)
}
