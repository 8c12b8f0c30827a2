// Package mediawiki tests api.php and the REST rollback route, with Go's HTTP client and with real bot libraries.
package mediawiki

import (
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/internal/accounts"
	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

const (
	password = "correct horse battery"
	address  = "192.0.2.7"
	formType = "application/x-www-form-urlencoded"
)

// start gives a server, and a sysop called Admin.
func start(t *testing.T, settings ...string) (*harness.Server, *harness.Bot) {
	t.Parallel()
	server := harness.StartQuickly(t, settings...)
	return server, server.Account("Admin", "sysop").Bot()
}

func withPassword(t *testing.T, server *harness.Server, name string, groups ...string) {
	t.Helper()
	if _, err := server.Operator().CreateAccount(t.Context(), accounts.NewAccount{Name: name, Password: new(password), Groups: groups}); err != nil {
		t.Fatal(err)
	}
}

// vandalized makes a page whose latest edit is an address's.
func vandalized(server *harness.Server, admin *harness.Bot, title string) (good, bad harness.Saved) {
	return admin.Edit(title, "Good."), server.Address(address).Edit(title, "Very bad.")
}

// ok returns an answer that has neither an error nor a warning.
func ok(t *testing.T, answer harness.Answer) gjson.Result {
	t.Helper()
	if answer.Code() != "" || answer.Get("warnings").Exists() {
		t.Fatalf("got %.500s", answer.Raw)
	}
	return answer.Result
}

// refused checks an error's code, and that its info has these words.
func refused(t *testing.T, answer harness.Answer, code string, words ...string) {
	t.Helper()
	info := answer.Get("error.info").Str
	if answer.Status != 200 || answer.Code() != code || answer.Header.Get("MediaWiki-API-Error") != code || info == "" {
		t.Errorf("want %s, got status %d and %.500s", code, answer.Status, answer.Raw)
	}
	for _, word := range words {
		if !strings.Contains(info, word) {
			t.Errorf("%q does not name %q", info, word)
		}
	}
}

func hasText(t *testing.T, reader *harness.Bot, title, want string) {
	t.Helper()
	if got := reader.Page(title, "latest { text }").Get("latest.text").Str; got != want {
		t.Errorf("%s has the text %q, want %q", title, got, want)
	}
}

// follow gathers a path's values from every part of a query, sending back what is under continue.
func follow(t *testing.T, bot *harness.Bot, query, path string) gjson.Result {
	t.Helper()
	var values []string
	for next, args := "", []any{}; ; {
		answer := ok(t, bot.Call("action=query&"+query+next, args...))
		for _, value := range answer.Get(path).Array() {
			values = append(values, value.Raw)
		}
		if !answer.Get("continue").Exists() || len(values) > 100 {
			return gjson.Parse("[" + strings.Join(values, ",") + "]")
		}
		next, args = "", nil
		for name, value := range answer.Get("continue").Map() {
			next, args = next+"&"+name+"=%s", append(args, value.String())
		}
	}
}
