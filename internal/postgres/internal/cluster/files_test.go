//go:build unix

package cluster

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLongLogKeepsItsEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), logName)
	must(t, os.WriteFile(path, []byte(strings.Repeat("old\n", maxLogSize)+"cause\n"), 0o600))
	log, offset, err := openLog(path)
	must(t, err)
	_, err = log.WriteString("new\n")
	must(t, err)
	must(t, log.Close())
	content, err := os.ReadFile(path)
	must(t, err)
	if len(content) > maxLogSize || !strings.HasSuffix(string(content), "old\ncause\nnew\n") || logTail(path, offset) != "new" {
		t.Errorf("%d bytes, ending in %q", len(content), logTail(path, 0))
	}
}

func TestLinksNeedAPrivateDirectory(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "links")
	must(t, makePrivateDir(dir))
	must(t, os.Symlink(dir, dir+"-alias"))
	expectError(t, makePrivateDir(dir+"-alias"), "not a private directory")
	must(t, os.Chmod(dir, 0o777))
	expectError(t, makePrivateDir(dir), "not a private directory")
}

func TestLockOfAServerStartedByHandStays(t *testing.T) {
	c := &Cluster{config: Config{Dir: t.TempDir()}}
	pidFile := filepath.Join(c.path(dataName), "postmaster.pid")
	must(t, os.Mkdir(c.path(dataName), 0o700))
	must(t, os.WriteFile(c.path(serverLock), []byte("100"), 0o600))
	must(t, os.WriteFile(pidFile, []byte("200\n"), 0o600))
	must(t, c.removeStalePID())
	_, err := os.Stat(pidFile)
	must(t, err)
}

func TestRestartDoesNotReplaceLostData(t *testing.T) {
	c := &Cluster{config: Config{Dir: t.TempDir()}, log: slog.New(slog.DiscardHandler)}
	c.socketDir = c.path(dataName)
	expectError(t, c.Start(t.Context()), "is gone")
}
