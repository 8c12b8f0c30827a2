package mediawiki

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

func TestTheDocsExample(t *testing.T) {
	for _, tool := range []string{"curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			harness.Missing(t, tool, "apt-get install "+tool)
		}
	}
	page, err := os.ReadFile("../../docs/action-api.md")
	if err != nil {
		t.Fatal(err)
	}
	_, script, _ := strings.Cut(string(page), "```sh\n")
	script, _, _ = strings.Cut(script, "```")
	server, admin := start(t)
	admin.Edit("Sandbox", "Sand.")
	command := exec.CommandContext(t.Context(), "sh", "-ec", script)
	command.Env = append(os.Environ(), "STET="+server.URL, "TOKEN="+server.Account("Robot", "rollbacker").Secret(), "no_proxy=127.0.0.1")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	harness.Equal(t, admin.Page("Sandbox", "history { nodes { text } }").Get("history.nodes.#.text"), `["Sand.", "Sand.Hello", "Sand."]`)
}
