package cluster

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"time"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"
)

const (
	downloadMajor   = 18 // for a new cluster
	downloadTimeout = 15 * time.Minute
)

var downloadVersions = map[int]embeddedpostgres.PostgresVersion{
	15: embeddedpostgres.V15,
	16: embeddedpostgres.V16,
	17: embeddedpostgres.V17,
	18: embeddedpostgres.V18,
}

// downloader fetches PostgreSQL into a cache. The provider checks each archive against a pinned digest.
type downloader struct {
	provider embeddedpostgres.DownloadProvider
	// public makes the cache readable by all, for a server that runs under another account.
	public bool
	// acquire is the provider's method of that name, but for tests.
	acquire func(embeddedpostgres.DownloadProvider, context.Context, embeddedpostgres.BinaryRequest) (*embeddedpostgres.Installation, error)
}

func machineDownloader(owner *account) downloader {
	d := downloader{public: owner != nil, acquire: embeddedpostgres.DownloadProvider.Acquire}
	d.provider.Client = &http.Client{Timeout: downloadTimeout}
	if d.public {
		d.provider.CacheDir = "/var/cache/stet-postgres" // root's own cache is closed to other accounts
	} else if cache, err := os.UserCacheDir(); err == nil {
		d.provider.CacheDir = filepath.Join(cache, "stet-postgres")
	}
	return d
}

// fetch returns the programs of a major version, or of the default one if major is 0.
func (d downloader) fetch(ctx context.Context, major int, cachedOnly bool) (string, error) {
	version, ok := downloadVersions[cmp.Or(major, downloadMajor)]
	if !ok {
		return "", fmt.Errorf("no download of PostgreSQL %d is known", major)
	}
	if _, err := os.Stat(d.provider.CacheDir); err != nil && cachedOnly {
		return "", err
	}
	d.removeAbandoned()
	d.provider.Offline = cachedOnly
	got, err := d.acquire(d.provider, ctx, embeddedpostgres.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", err
	}
	if got.Release != nil {
		// The lease guards against pruning, and nothing prunes this cache.
		defer func() { _ = got.Release() }()
	}
	if d.public {
		if err := makeReadable(d.provider.CacheDir); err != nil {
			return "", err
		}
	}
	return filepath.Join(got.Dir, "bin"), nil
}

// removeAbandoned removes what killed downloads left behind.
func (d downloader) removeAbandoned() {
	entries, _ := os.ReadDir(d.provider.CacheDir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && isPartial(entry) && time.Since(info.ModTime()) > 4*downloadTimeout {
			_ = os.RemoveAll(filepath.Join(d.provider.CacheDir, entry.Name()))
		}
	}
}

// isPartial recognises the provider's work in progress, which is hidden.
func isPartial(entry fs.DirEntry) bool { return entry.Name()[0] == '.' }

// makeReadable lets everyone read and run what the owner can.
func makeReadable(dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case isPartial(entry) && entry.IsDir():
			return filepath.SkipDir
		case isPartial(entry) || entry.Type() == fs.ModeSymlink || filepath.Ext(path) == ".lock":
			return nil
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		readable := info.Mode().Perm() & 0o500
		return os.Chmod(path, info.Mode().Perm()|readable>>3|readable>>6)
	})
}
