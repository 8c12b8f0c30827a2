package browser

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/stetwiki/stet/tests/harness"
)

func rulesAndStabilization(s *scene) {
	s.start("[server]", `site_name = "Island wiki"`)
	s.pending("Shop", "Open.", "Open. Buy now!")
	b := s.open(s.admin, "/rules")
	b.until(`document.title === 'Rules · Island wiki'`)
	b.fill("condition", "edit.nonsense")
	b.click("button", "Try")
	b.sees(".notice.error", "nonsense")
	b.fill("condition", `edit.addedText contains "Buy"`)
	b.click("button", "Try")
	b.sees("h2", "Matches 1 of")
	b.fill("name", "Adverts")
	b.fill("tag", "advert")
	b.click("button", "Save")
	b.sees("li[aria-current]", "Adverts")
	harness.Equal(s.T, s.admin.Must(`{ rules { name tag enabled } }`), `[{"name":"Adverts","tag":"advert","enabled":true}]`)

	b.press("/")
	b.until(`document.activeElement.name === 'find'`)
	b.fill("find", "shop")
	b.press(enter)
	b.click(".tabs a", "Stabilize")
	b.sees("select", "")
	b.eval(`document.querySelector('[name=version]').value = 'LATEST'`)
	b.fill("expiry", "2099-01-31")
	b.press(enter)
	b.sees(".facts", "The latest revision until")
	harness.Equal(s.T, s.admin.Page("Shop", "stabilization { defaultVersion expiresAt }").Get("stabilization"),
		`{"defaultVersion":"LATEST","expiresAt":"2099-01-31T00:00:00Z"}`)
}

func logInAndOut(s *scene) {
	s.start("[revoke]", `"*" = ["read"]`, "[groups]", `user = ["read"]`)
	s.admin.Must(`mutation { createAccount(name: "Reader", password: "a long password") { name } }`)
	s.admin.Edit("Secret", "one")
	reader := s.server.Granted("Reader", "READ", "EDIT")
	reader.Edit("Secret", "two")

	b := s.open(s.server.Token("stet_lapsed"), "/history/Secret")
	b.sees("h1", "Not allowed")
	b.click("main a", "Log in")
	b.fill("name", "Reader")
	b.fill("password", "a wrong password")
	b.press(enter)
	b.sees(".notice.error", "")
	b.fill("password", "a long password")
	b.press(enter)

	// Only what the account has the right to is offered.
	b.seesAll(".tabs a", "Read", "Edit", "History")
	b.seesAll(".links > *", "Undo", "Restore")
	b.seesAll("#top nav a", "Queue", "Changes", "Pages", "People", "Statistics", "Log")
	b.press("q")
	b.seesAll(".tabs a", "Pending", "Problem pages")
	b.click(titles, "Secret")
	b.seesAll(".decide", "You may read these changes, but not review them.")

	token := b.eval(`localStorage.getItem('stet.token')`)
	b.click("button", "Log out")
	b.sees("h1", "Not allowed")
	s.server.Token(token).Refused("UNAUTHENTICATED", `{ viewer { rights } }`)
}

func graphiQL(s *scene) {
	assets := filepath.Join(harness.Root(), "tests", "browser", "node_modules")
	if _, err := os.Stat(filepath.Join(assets, "graphiql")); err != nil {
		harness.Missing(s.T, "GraphiQL's files", "run npm ci in tests/browser")
	}
	s.start("[server]", fmt.Sprintf("graphiql_assets = %q", assets))
	s.admin.Edit("Harbour", "Boats moor here.")
	cursor := s.admin.Must(`{ eventCursor }`).Str
	b := s.open(nil, "/graphiql")
	run := func(operation string) {
		s.Helper()
		b.sees(".graphiql-query-editor .CodeMirror", "")
		b.eval(`document.querySelector('.graphiql-query-editor .CodeMirror').CodeMirror.setValue(%s)`, operation)
		// GraphiQL takes in what was typed a moment later, and then stores it.
		b.until(`localStorage.getItem('graphiql:query') === %s`, operation)
		b.click(".graphiql-execute-button", "")
	}

	run(`{ page(title: "Harbour") { published { text } } }`)
	b.sees(".result-window", "Boats moor here.")
	run(fmt.Sprintf(`subscription { pendingChanges(after: %q) { kind } }`, cursor))
	s.server.Address("192.0.2.1").Edit("Harbour", "Ships moor here.")
	b.sees(".result-window", "ENTERED")
	b.until(`performance.getEntriesByType('resource').every(({ name }) => name.startsWith(location.origin))`)
}
