// Package postgres runs the private PostgreSQL that Stet uses when it is given
// no database URL. All Stet processes on one data directory share one server.
package postgres

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"github.com/stetwiki/stet/internal/postgres/internal/cluster"
)

const (
	watchInterval = 200 * time.Millisecond
	maxRetryDelay = 10 * time.Second
)

var settings = []string{
	"fsync=on",
	"synchronous_commit=on",
	"jit=off",
	"max_connections=100",
	"shared_buffers=256MB",
	"max_wal_size=2GB",
	"checkpoint_timeout=15min",
	"random_page_cost=1.1",
}

// Embedded is one process's hold on the private PostgreSQL.
type Embedded struct {
	cluster *cluster.Cluster
	binDir  string
	close   func() error
}

// Open attaches to the private PostgreSQL in dataDir, starting (and first
// creating) it if no other Stet process runs it. It holds a UTF8 database
// "stet". Until Close, a server that dies is started again; ctx bounds only
// the opening.
func Open(ctx context.Context, dataDir string, log *slog.Logger) (*Embedded, error) {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	c, err := cluster.Open(ctx, cluster.Config{Dir: filepath.Join(dataDir, "postgres"), Settings: settings}, log)
	if err != nil {
		return nil, fmt.Errorf("embedded PostgreSQL in %s: %w", dataDir, err)
	}
	watching, stopWatching := context.WithCancel(context.Background())
	var watcher sync.WaitGroup
	watcher.Go(func() { watch(watching, c, log) })
	return &Embedded{cluster: c, binDir: c.BinDir(), close: sync.OnceValue(func() error {
		stopWatching()
		watcher.Wait()
		if err := c.Close(); err != nil {
			return fmt.Errorf("embedded PostgreSQL in %s: %w", dataDir, err)
		}
		return nil
	})}, nil
}

// URL locates the database for pgx, psql and pg_dump. It stays the same across restarts.
func (e *Embedded) URL() string { return e.cluster.URL(cluster.Database) }

// BinDir is the directory of the server's programs, pg_dump and pg_restore among them.
func (e *Embedded) BinDir() string { return e.binDir }

// Close detaches. The last Stet process to leave stops PostgreSQL and waits
// until it has stopped. Further calls do nothing.
func (e *Embedded) Close() error { return e.close() }

// watch starts the server again whenever it is gone, until ctx ends.
func watch(ctx context.Context, c *cluster.Cluster, log *slog.Logger) {
	for delay := watchInterval; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(delay):
		}
		running, err := c.Check()
		if err == nil && !running {
			log.Warn("the embedded PostgreSQL stopped; starting it again", "log", c.LogPath())
			err = c.Start(ctx)
		}
		if err == nil || ctx.Err() != nil {
			delay = watchInterval
			continue
		}
		delay = min(2*delay, maxRetryDelay)
		log.Error("cannot start the embedded PostgreSQL", "error", err, "retry_in", delay)
	}
}
