package mediawiki

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func needModule(t *testing.T, name string) {
	_, noNode := exec.LookPath("node")
	if _, noModule := os.Stat("node_modules/" + name); noNode != nil || noModule != nil {
		harness.Missing(t, "Node.js and "+name, "run npm ci in tests/mediawiki")
	}
}

func TestMwn(t *testing.T) {
	needModule(t, "mwn")
	runClient(t, "node", "mwn_bot.js")
}

func TestM3api(t *testing.T) {
	needModule(t, "m3api")
	server, admin := start(t)
	for i := range 5 {
		admin.Edit(fmt.Sprint("Page ", i), fmt.Sprintf("[[Category:A]] [[Category:B]] [[Category:C%d]]", i))
	}
	runScript(t, server, "node", "m3api_bot.js")
}

// runScript fails if the script does, or prints anything.
func runScript(t *testing.T, server *harness.Server, interpreter, script string, env ...string) {
	ctx, cancel := context.WithTimeout(t.Context(), harness.Patience)
	defer cancel()
	command := exec.CommandContext(ctx, interpreter, script)
	command.Env = slices.Concat(os.Environ(), env, []string{"WIKI_URL=" + server.URL, "no_proxy=127.0.0.1"})
	if output, err := command.CombinedOutput(); err != nil || len(bytes.TrimSpace(output)) > 0 {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestMwclient(t *testing.T) {
	// Debian's package is for this interpreter only.
	const python = "/usr/bin/python3"
	if exec.CommandContext(t.Context(), python, "-c", "import mwclient").Run() != nil {
		harness.Missing(t, "mwclient", "apt-get install python3-mwclient")
	}
	runClient(t, python, "mwclient_bot.py")
}

// runClient runs a script that does a patroller's round, and then checks through GraphQL what that left behind.
func runClient(t *testing.T, interpreter, script string) {
	server, admin := start(t)
	withPassword(t, server, "Robot", "editor", "rollbacker")
	for _, title := range []string{"Rolled", "Undone", "Reviewed"} {
		vandalized(server, admin, title)
	}
	for i := range 5 {
		server.Address(address).Edit(fmt.Sprint("Draft ", i), "A draft.")
	}
	runScript(t, server, interpreter, script, "WIKI_PASSWORD="+password,
		"WIKI_TOKEN="+server.Granted("Robot", model.GrantEdit, model.GrantRollback, model.GrantReview).Secret())
	for title, want := range map[string]string{
		"Rolled":   `{"text": "Good.", "author": {"name": "Robot"}, "tags": ["mw-rollback"]}`,
		"Undone":   `{"text": "Good.", "author": {"name": "Robot"}, "tags": ["mw-undo"]}`,
		"Reviewed": `{"text": "Very bad.", "author": {"name": "192.0.2.7"}, "tags": []}`,
		"Notes":    `{"text": "Zwölf 3!", "author": {"name": "Robot"}, "tags": []}`,
	} {
		harness.Equal(t, admin.Page(title, "stable { text author { name } tags }").Get("stable"), "%s", want)
	}
}
