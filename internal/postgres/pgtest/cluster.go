package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/internal/postgres/internal/cluster"
)

// StopMode is a way to shut PostgreSQL down.
type StopMode syscall.Signal

const (
	// Fast ends the sessions and writes a checkpoint.
	Fast = StopMode(syscall.SIGINT)
	// Immediate is like a crash: the next start replays the write-ahead log.
	Immediate = StopMode(syscall.SIGQUIT)
)

// Cluster is a test's own durable PostgreSQL on a loopback TCP port, with an
// empty database "stet". Its methods fail the test on an error, so call them
// from the test's goroutine.
type Cluster struct {
	cluster *cluster.Cluster
	config  cluster.Config
}

// NewCluster starts a cluster that is removed when the test ends. Settings are
// PostgreSQL's, such as "max_connections=200".
func NewCluster(t testing.TB, settings ...string) *Cluster {
	t.Helper()
	defaults := []string{"jit=off", "random_page_cost=1.1", "wal_retrieve_retry_interval=100ms"}
	return newCluster(t, cluster.Config{Password: rand.Text(), Settings: slices.Concat(defaults, settings)})
}

func newCluster(t testing.TB, config cluster.Config) *Cluster {
	t.Helper()
	var err error
	config.Port, err = freePort()
	check(t, err)
	c, err := open(config)
	check(t, err)
	t.Cleanup(func() { check(t, c.Close()) })
	return &Cluster{cluster: c, config: config}
}

// freePort picks below the ports that systems give to outgoing connections,
// one of which could otherwise take it while the cluster is stopped.
func freePort() (int, error) {
	for range 100 {
		port := 10000 + mathrand.IntN(20000)
		if listener, err := net.Listen("tcp", address(port)); err == nil {
			return port, listener.Close()
		}
	}
	return 0, errors.New("no free port")
}

func address(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

// URL locates the database, with its superuser's name and password.
func (c *Cluster) URL() string { return c.cluster.URL(cluster.Database) }

// Addr is the host and port that the cluster listens on.
func (c *Cluster) Addr() string { return address(c.config.Port) }

// BinDir is the directory of psql, pg_dump and the server's other programs.
func (c *Cluster) BinDir() string { return c.cluster.BinDir() }

// FailoverURL locates whichever of a primary and its standbys takes writes.
func FailoverURL(primary *Cluster, standbys ...*Cluster) string {
	hosts := []string{primary.Addr()}
	for _, standby := range standbys {
		hosts = append(hosts, standby.Addr())
	}
	return fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable&target_session_attrs=read-write",
		url.UserPassword(cluster.User, primary.config.Password), strings.Join(hosts, ","), cluster.Database)
}

// Stop returns when all the cluster's processes have ended.
func (c *Cluster) Stop(t testing.TB, mode StopMode) {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	check(t, c.cluster.Stop(ctx, syscall.Signal(mode)))
}

// Start returns when a stopped cluster takes connections again, on the same port.
func (c *Cluster) Start(t testing.TB) {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	check(t, c.cluster.Start(ctx))
}

// NewStandby starts a synchronous streaming standby with the same settings.
// From its return on, c acknowledges a commit only once a standby has it, so
// commits wait while none is running.
func (c *Cluster) NewStandby(t testing.TB) *Cluster {
	t.Helper()
	config := c.config
	config.Primary = c.URL()
	standby := newCluster(t, config)
	c.setSynchronousStandbys(t, "*")
	await(t, standby.URL(), "SELECT EXISTS (SELECT FROM pg_stat_wal_receiver WHERE status = 'streaming')")
	await(t, c.URL(), "SELECT EXISTS (SELECT FROM pg_stat_replication WHERE sync_state = 'sync')")
	// The checkpointer is who makes commits wait, and it reads new settings before its next checkpoint.
	check(t, execute(c.URL(), "CHECKPOINT"))
	return standby
}

// Promote returns when a standby has become a primary that takes writes.
func (c *Cluster) Promote(t testing.TB) {
	t.Helper()
	c.setSynchronousStandbys(t, "")
	check(t, execute(c.URL(), "SELECT pg_promote(wait => false)"))
	await(t, c.URL(), "SELECT NOT pg_is_in_recovery()")
}

func (c *Cluster) setSynchronousStandbys(t testing.TB, names string) {
	t.Helper()
	check(t, execute(c.URL(), "ALTER SYSTEM SET synchronous_standby_names = '"+names+"'"))
	check(t, execute(c.URL(), "SELECT pg_reload_conf()"))
}

// await polls until a query answers true.
func await(t testing.TB, url, query string) {
	t.Helper()
	check(t, connect(url, func(ctx context.Context, conn *pgx.Conn) error {
		for {
			var done bool
			if err := conn.QueryRow(ctx, query).Scan(&done); err != nil {
				return fmt.Errorf("%s: %w", query, err)
			}
			if done {
				return nil
			}
			time.Sleep(10 * time.Millisecond)
		}
	}))
}
