package cluster

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const minMajor = 15

// usualPlaces are where packages put a PostgreSQL that is not on the PATH.
var usualPlaces = []string{
	"/usr/lib/postgresql/*/bin",         // Debian, Ubuntu
	"/usr/pgsql-*/bin",                  // Red Hat
	"/usr/lib/postgresql[0-9]*/bin",     // SUSE
	"/usr/libexec/postgresql[0-9]*",     // Alpine
	"/opt/homebrew/opt/postgresql*/bin", // Homebrew
	"/usr/local/opt/postgresql*/bin",
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
	"/usr/local/pgsql/bin", // built from source
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// finder finds PostgreSQL's programs.
type finder struct {
	path     []string // directories in order of preference, as on the PATH
	places   []string // patterns of further directories, among which the newest wins
	account  *account
	download downloader
	log      *slog.Logger
}

type installation struct {
	binDir string
	major  int
}

func machineFinder(owner *account, log *slog.Logger) finder {
	return finder{
		path:     filepath.SplitList(os.Getenv("PATH")),
		places:   usualPlaces,
		account:  owner,
		download: machineDownloader(owner),
		log:      log,
	}
}

// find returns the programs of a major version, or of any that will do if major is 0.
func (f finder) find(ctx context.Context, major int) (string, error) {
	var others []string
	for found := range f.installed(ctx) {
		if found.major < minMajor {
			continue
		}
		if major == 0 || found.major == major {
			return found.binDir, nil
		}
		others = append(others, fmt.Sprintf("%d in %s", found.major, found.binDir))
	}
	if binDir, err := f.download.fetch(ctx, major, true); err == nil {
		return binDir, nil
	}
	if err := ctx.Err(); err != nil {
		return "", err
	}
	if len(others) > 0 {
		return "", fmt.Errorf("the data were made by PostgreSQL %d, but this machine has only %s: %s",
			major, strings.Join(others, ", "), installAdvice(major))
	}
	f.log.Info("no suitable PostgreSQL is installed; downloading one", "to", f.download.provider.CacheDir)
	binDir, err := f.download.fetch(ctx, major, false)
	if err != nil {
		return "", fmt.Errorf("no suitable PostgreSQL is installed, and the download failed (%w): %s", err, installAdvice(major))
	}
	return binDir, nil
}

func installAdvice(major int) string {
	if major == 0 {
		return fmt.Sprintf("install PostgreSQL %d or later (apt install postgresql, dnf install postgresql-server or brew install postgresql@%d), or set STET_DATABASE_URL",
			minMajor, downloadMajor)
	}
	return fmt.Sprintf("install PostgreSQL %[1]d (apt install postgresql-%[1]d, dnf install postgresql%[1]d-server or brew install postgresql@%[1]d)", major)
}

// installed yields the working installations, best first, and looks no further than it is asked to.
func (f finder) installed(ctx context.Context) iter.Seq[installation] {
	return func(yield func(installation) bool) {
		seen := map[string]bool{}
		for _, dir := range f.path {
			if found, ok := f.inspect(ctx, dir, seen); ok && !yield(found) {
				return
			}
		}
		if found, ok := f.inspect(ctx, f.configuredBinDir(ctx), seen); ok && !yield(found) {
			return
		}
		var rest []installation
		for _, pattern := range f.places {
			dirs, _ := filepath.Glob(pattern)
			for _, dir := range dirs {
				if found, ok := f.inspect(ctx, dir, seen); ok {
					rest = append(rest, found)
				}
			}
		}
		slices.SortStableFunc(rest, func(a, b installation) int { return cmp.Compare(b.major, a.major) })
		slices.Values(rest)(yield)
	}
}

// configuredBinDir asks the first pg_config on the path.
func (f finder) configuredBinDir(ctx context.Context) string {
	for _, dir := range f.path {
		if !filepath.IsAbs(dir) {
			continue
		}
		if output, err := f.output(ctx, filepath.Join(dir, "pg_config"), "--bindir"); err == nil {
			return output
		}
	}
	return ""
}

// inspect reports the installation in dir, if it is a new one that the account can run.
func (f finder) inspect(ctx context.Context, dir string, seen map[string]bool) (installation, bool) {
	server, err := filepath.EvalSymlinks(filepath.Join(dir, "postgres"))
	if err != nil || !filepath.IsAbs(dir) || seen[server] {
		return installation{}, false
	}
	seen[server] = true
	binDir := filepath.Dir(server)
	if _, err := os.Stat(filepath.Join(binDir, "initdb")); err != nil {
		return installation{}, false
	}
	output, err := f.output(ctx, server, "--version")
	version := versionPattern.FindStringSubmatch(output)
	if err != nil || version == nil {
		f.log.Warn("passing over a PostgreSQL that does not run", "program", server, "error", err)
		return installation{}, false
	}
	major, err := strconv.Atoi(version[1])
	return installation{binDir: binDir, major: major}, err == nil
}

func (f finder) output(ctx context.Context, program, arg string) (string, error) {
	cmd := exec.CommandContext(ctx, program, arg)
	cmd.Dir = "/"
	cmd.Env = programEnv()
	cmd.SysProcAttr = detached(f.account)
	output, err := cmd.Output()
	return strings.TrimSpace(string(output)), err
}
