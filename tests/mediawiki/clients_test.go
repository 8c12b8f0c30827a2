package mediawiki

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func TestMwn(t *testing.T) {
	_, noNode := exec.LookPath("node")
	if _, noModule := os.Stat("node_modules/mwn"); noNode != nil || noModule != nil {
		harness.Missing(t, "Node.js and mwn", "run npm ci in tests/mediawiki")
	}
	runClient(t, "node", "mwn_bot.js")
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
	ctx, cancel := context.WithTimeout(t.Context(), harness.Patience)
	defer cancel()
	command := exec.CommandContext(ctx, interpreter, script)
	command.Env = append(os.Environ(), "WIKI_URL="+server.URL, "WIKI_PASSWORD="+password, "no_proxy=127.0.0.1",
		"WIKI_TOKEN="+server.Granted("Robot", model.GrantEdit, model.GrantRollback, model.GrantReview).Secret())
	if output, err := command.CombinedOutput(); err != nil || len(bytes.TrimSpace(output)) > 0 {
		t.Fatalf("%v\n%s", err, output)
	}
	for title, want := range map[string]string{
		"Rolled":   `{"text": "Good.", "author": {"name": "Robot"}, "tags": ["mw-rollback"]}`,
		"Undone":   `{"text": "Good.", "author": {"name": "Robot"}, "tags": ["mw-undo"]}`,
		"Reviewed": `{"text": "Very bad.", "author": {"name": "192.0.2.7"}, "tags": []}`,
		"Notes":    `{"text": "Zwölf 3!", "author": {"name": "Robot"}, "tags": []}`,
	} {
		harness.Equal(t, admin.Page(title, "stable { text author { name } tags }").Get("stable"), "%s", want)
	}
}
