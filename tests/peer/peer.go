// Package peer runs Debian's MediaWiki on SQLite and on loopback, for tests to compare Stet with.
package peer

import (
	"bufio"
	"flag"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

const (
	// Code is where Debian's package puts MediaWiki.
	Code = "/usr/share/mediawiki"
	// Password is that of the account Admin.
	Password = "a password for the peer"
)

var ownSettings = flag.String("peer-settings", "", "a PHP file with more settings for MediaWiki, such as an extension to load")

// Wiki is a MediaWiki in a temporary folder.
type Wiki struct {
	// URL is set once it is served.
	URL string
	t   testing.TB
	dir string
}

// Install makes a wiki with one account and a main page.
func Install(t testing.TB) *Wiki {
	t.Helper()
	if _, err := os.Stat(Code); err != nil {
		harness.Missing(t, "MediaWiki", "apt-get install mediawiki php-cli php-intl php-sqlite3")
	}
	w := &Wiki{t: t, dir: t.TempDir()}
	w.Run(filepath.Join(Code, "maintenance/install.php"), "--confpath", w.dir, "--dbtype", "sqlite", "--dbpath", w.dir,
		"--server", "http://127.0.0.1", "--scriptpath", "", "--pass", Password, "Stet", "Admin")
	harness.Must(t, os.Rename(w.Path("LocalSettings.php"), w.Path("Installed.php")))
	return w
}

// Path is that of a file in the wiki's folder.
func (w *Wiki) Path(name string) string { return filepath.Join(w.dir, name) }

// Configure replaces the settings beside those of the installer. The wiki then contacts no other host.
func (w *Wiki) Configure(settings string) {
	w.t.Helper()
	const always = `<?php require __DIR__ . '/Installed.php';
		$wgPingback = $wgUseInstantCommons = $wgEnableEmail = false;
		`
	harness.Must(w.t, os.WriteFile(w.Path("LocalSettings.php"), []byte(always+settings), 0o600))
}

func (w *Wiki) php(args ...string) *exec.Cmd {
	command := exec.Command("php", append([]string{"-d", "memory_limit=-1"}, args...)...)
	command.Env = append(os.Environ(), "MW_CONFIG_FILE="+w.Path("LocalSettings.php"))
	return command
}

// Run runs a PHP script on the wiki.
func (w *Wiki) Run(args ...string) {
	w.t.Helper()
	if output, err := w.php(args...).CombinedOutput(); err != nil {
		w.t.Fatalf("php: %v\n%.3000s", err, output)
	}
}

// RunJobs does what the wiki has put off, such as tagging reverted edits.
func (w *Wiki) RunJobs() {
	w.t.Helper()
	w.Run(filepath.Join(Code, "maintenance/runJobs.php"))
}

// served are the settings of a wiki that answers requests.
const served = `
	$wgServer = 'http://' . ( $_SERVER['HTTP_HOST'] ?? '127.0.0.1' );
	$wgCacheDirectory = __DIR__ . '/cache';
	$wgRateLimits = $wgPasswordAttemptThrottle = [];
	$wgCdnServersNoPurge = [ '127.0.0.1' ];
	$wgUsePrivateIPs = true;
	$wgGroupPermissions['sysop']['deleterevision'] = $wgGroupPermissions['sysop']['deletelogentry'] = true;
	`

var started = regexp.MustCompile(`\((http://127\.0\.0\.1:\d+)\) started`)

// Serve starts the wiki on a free port, with these settings and then those of -peer-settings, until the test ends.
func (w *Wiki) Serve(settings string) {
	w.t.Helper()
	w.Configure(served + settings)
	if *ownSettings != "" {
		w.Configure(served + settings + "\nrequire '" + *ownSettings + "';")
		w.Run(filepath.Join(Code, "maintenance/update.php"), "--quick")
	}
	server := w.php("-d", "opcache.enable_cli=1", "-S", "127.0.0.1:0", "-t", Code)
	log, err := server.StderrPipe()
	harness.Must(w.t, err)
	harness.Must(w.t, server.Start())
	w.t.Cleanup(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if found := started.FindStringSubmatch(lines.Text()); found != nil {
			w.URL = found[1]
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return
		}
	}
	w.t.Fatal("PHP's server ended before it listened")
}
