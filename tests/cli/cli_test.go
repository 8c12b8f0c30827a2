// Package cli_test runs the stet command as its users do.
package cli_test

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stetwiki/stet/internal/postgres/pgtest"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

const (
	login  = `mutation($name: String!, $password: String!) { login(name: $name, password: $password) { secret } }`
	whoAmI = `{ viewer { user { name } } }`
)

// find returns what a pattern's group matches in a command's output.
func find(t *testing.T, pattern, output string) string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(output)
	if match == nil {
		t.Fatalf("want %s in:\n%s", pattern, output)
	}
	return match[len(match)-1]
}

func fails(t *testing.T, result harness.Result, pattern string) {
	t.Helper()
	if find(t, pattern, result.Stderr); result.Code == 0 || result.Stdout != "" {
		t.Errorf("want a failure with no output, got %+v", result)
	}
}

// onDatabase is an install that uses a new database on a server that is running already.
func onDatabase(t *testing.T, env ...string) *harness.Install {
	return harness.NewInstall(t, append(env, "STET_DATABASE_URL="+pgtest.NewDatabase(t))...)
}

// demoAdmin checks that the banner's password and token both work.
func demoAdmin(t *testing.T, server *harness.Process) *harness.Client {
	t.Helper()
	server.Address("192.0.2.1").Must(login, harness.Vars{"name": "Demo admin", "password": find(t, `Demo admin  +(\S+)\n`, server.Banner)})
	admin := server.Token(find(t, `Bearer (\w+)`, server.Banner))
	harness.Equal(t, admin.Must(whoAmI), `{"user": {"name": "Demo admin"}}`)
	return admin
}

func TestTheEmbeddedDatabaseKeepsTheDemo(t *testing.T) {
	t.Parallel()
	stet := harness.NewInstall(t)
	first := stet.Serve("--demo")
	demoAdmin(t, first).Edit("Weather", "Before the crash.")

	// The other commands attach to the database of a running server.
	stet.Must("user", "add", "Tool")
	tool := first.Token(stet.Must("token", "create", "Tool"))
	harness.Equal(t, tool.Must(whoAmI), `{"user": {"name": "Tool"}}`)

	first.Kill()
	second := stet.Serve("--demo")
	harness.Equal(t, demoAdmin(t, second).Page("Weather", "latest { text }"), `{"latest": {"text": "Before the crash."}}`)
	harness.Equal(t, tool.On(second.Site).Must(`{ pendingPages { totalCount } }`), `{"totalCount": 9}`)
	if code := second.Stop(); code != 0 {
		t.Errorf("exit status %d:\n%s", code, second.Log())
	}

	// With no server running, they start it themselves.
	find(t, `command line`, stet.Must("token", "list", "Tool"))
}

func TestTheDemoOnAGivenDatabase(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	server := onDatabase(t, "STET_DATA_DIR="+data).Serve("--demo")
	harness.Equal(t, demoAdmin(t, server).Page("Lighthouse", "pending { count }"), `{"pending": {"count": 3}}`)
	if _, err := os.Stat(data); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the data directory was touched: %v", err)
	}
	response, err := http.Get(find(t, `GraphiQL +(\S+)`, server.Banner))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK || !strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
		t.Errorf("GraphiQL answers %s, %s", response.Status, response.Header.Get("Content-Type"))
	}
}

func TestAccountsAndTokens(t *testing.T) {
	t.Parallel()
	stet := onDatabase(t)
	find(t, `from version 0 to \d+`, stet.Must("migrate"))
	find(t, `already`, stet.Must("migrate"))

	const name = "Demo admin"
	fails(t, stet.Run("short\n", "user", "add", name, "--password-stdin"), `at least 8 characters`)
	fails(t, stet.Run("", "user", "add", name, "--group=wizard"), `no group "wizard"`)
	find(t, `Created the account`, stet.Run("a first password\r\n", "user", "add", name, "--group=editor", "--password-stdin").Stdout)
	fails(t, stet.Run("", "user", "add", name), `is taken`)
	find(t, `\[sysop\]`, stet.Must("user", "groups", name, "--add=sysop", "--remove=editor"))

	// The demo leaves alone an account that only has the same name as one of its own.
	server := stet.Serve("--demo")
	find(t, `No demo was added`, server.Banner)
	visitor := server.Address("192.0.2.1")
	harness.Equal(t, visitor.Must(`{ pages { totalCount } }`), `{"totalCount": 0}`)
	visitor.Must(login, harness.Vars{"name": name, "password": "a first password"})

	find(t, `ended 1 login\.`, stet.Run("a second password", "user", "password", name).Stdout)
	admin := server.Token(visitor.Must(login, harness.Vars{"name": name, "password": "a second password"}).Get("secret").Str)

	// The command line is the way back in for an administrator who has blocked every address.
	admin.Must(`mutation { block(target: "0.0.0.0/0", accounts: true) { target } }`)
	admin.Refused(model.ErrorCodeForbidden, `mutation { unblock(target: "0.0.0.0/0") }`)
	fails(t, stet.Run("", "unblock", "192.0.2.1"), `no block of its own`)
	stet.Must("unblock", "0.0.0.0/0", "--reason=Too wide")
	admin.Edit("Page", "Back again")

	fails(t, stet.Run("", "token", "create", name, "--grant=all"), `no grant "all"`)
	fails(t, stet.Run("", "token", "create", "Nobody"), `Nobody`)
	reader := server.Token(stet.Must("token", "create", name, "--grant=read", "--label=reader"))
	reader.Cannot(model.ErrorCodeForbidden, "edit", harness.Vars{"title": "Page", "text": "Text"})
	stet.Must("token", "revoke", name, find(t, `(\d+)\treader`, stet.Must("token", "list", name)))
	reader.Refused(model.ErrorCodeUnauthenticated, whoAmI)

	fails(t, stet.Run("", "serve", "--listen", strings.TrimPrefix(server.URL, "http://")), `--listen`)
}

func TestSettings(t *testing.T) {
	t.Parallel()
	printed := harness.NewInstall(t, harness.SettingsFile(t, "[limits]\ndepth = 7")).Must("config")
	find(t, `depth = 7`, printed)
	if again := harness.NewInstall(t, harness.SettingsFile(t, printed)).Must("config"); again != printed {
		t.Errorf("the printed settings read back as:\n%s", again)
	}

	bad := harness.NewInstall(t, harness.SettingsFile(t, "[limits]\ndepth = 7\ndeph = 8"))
	fails(t, bad.Run("", "serve"), `stet\.toml\D+3\b.*deph`)
	noAssets := onDatabase(t, harness.SettingsFile(t, "[server]\ngraphiql_assets = '"+t.TempDir()+"'"))
	fails(t, noAssets.Run("", "serve"), `server\.graphiql_assets.*npm install`)
}

func TestVersionAndHelp(t *testing.T) {
	t.Parallel()
	stet := harness.NewInstall(t)
	find(t, `^stet \S+, go1\.`, stet.Must("version"))
	find(t, `(?s)Usage: stet.*serve`, stet.Must())
}
