// Package cluster creates a PostgreSQL cluster in a directory and runs it for
// as long as any process has it open.
//
// Processes agree through file locks, which the kernel releases however their
// holder ends, so a crash leaves no state to repair:
//
//	users.lock   shared by all who have the cluster open
//	gate.lock    held while one of them arrives or leaves
//	keeper.lock  held by whoever is starting the server, then by its keeper
//	server.lock  inherited by every PostgreSQL process
//
// The keeper is PostgreSQL's parent. It waits for users.lock and, once it has
// it, stops the server.
package cluster

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const (
	// User is the cluster's superuser.
	User = "stet"
	// Database is the UTF8 database that every new cluster holds.
	Database = "stet"
)

// The entries of a cluster's directory.
const (
	usersLock  = "users.lock"
	gateLock   = "gate.lock"
	keeperLock = "keeper.lock" // also records the directory of the programs in use
	serverLock = "server.lock" // also records the id of the last server started
	dataName   = "data"
	logName    = "postgres.log"
)

// Config describes a cluster.
type Config struct {
	// Dir belongs to the cluster alone. It is made if it is missing.
	Dir string
	// Settings are PostgreSQL's, as name=value. The last one of a name wins.
	Settings []string
	// Port, unless zero, is a loopback TCP port to listen on, guarded by Password.
	Port     int
	Password string
	// Primary, if set, is the URL of the server of which a new cluster is a standby.
	Primary string
	// Disposable has Dir removed when the last user leaves.
	Disposable bool
}

// Cluster is one user's hold on a cluster.
type Cluster struct {
	config    Config
	log       *slog.Logger
	users     *os.File
	socketDir string
	keeper    *keeperProcess // the last one that this user started, if any
}

// Open joins the cluster's users and returns when the server takes connections,
// having created and started it if need be.
func Open(ctx context.Context, config Config, log *slog.Logger) (*Cluster, error) {
	if errUnsupported != nil {
		return nil, errUnsupported
	}
	var err error
	if config.Dir, err = makeDir(config.Dir); err != nil {
		return nil, err
	}
	c := &Cluster{config: config, log: log}
	c.socketDir = socketDir(c.path(dataName))
	if err := c.join(ctx); err != nil {
		return nil, err
	}
	if err := c.start(ctx, true); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// makeDir makes dir and returns the one name that all its users know it by.
func makeDir(dir string) (string, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(dir)
}

func (c *Cluster) path(name string) string { return filepath.Join(c.config.Dir, name) }

// LogPath names the file that the server logs to.
func (c *Cluster) LogPath() string { return c.path(logName) }

// BinDir is the directory of the programs that the server was last started from.
func (c *Cluster) BinDir() string { return firstLine(c.path(keeperLock)) }

func (c *Cluster) join(ctx context.Context) error {
	gate, err := lock(ctx, c.path(gateLock), exclusive)
	if err != nil {
		return err
	}
	defer unlock(gate)
	c.users, err = lock(ctx, c.path(usersLock), shared)
	return err
}

// Check reports whether the server is running or being started, and renews the
// path to its socket.
func (c *Cluster) Check() (running bool, err error) {
	if err := c.linkSocket(); err != nil {
		return false, err
	}
	return isLocked(c.path(keeperLock), exclusive)
}

// Stop sends the server one of its shutdown signals and waits until it is gone.
func (c *Cluster) Stop(ctx context.Context, signal syscall.Signal) error {
	running, err := c.Check()
	if err != nil || !running {
		return err
	}
	if err := signalRecorded(c.path(serverLock), signal); err != nil {
		return err
	}
	return c.awaitStop(ctx)
}

// Close leaves the cluster. The last user waits until the server has stopped.
func (c *Cluster) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), 2*fastShutdownLimit)
	defer cancel()
	gate, err := lock(ctx, c.path(gateLock), exclusive)
	unlock(c.users)
	if err != nil {
		return err
	}
	defer unlock(gate)

	others, err := c.hasUsers()
	if others {
		return nil
	}
	if err == nil {
		err = c.awaitStop(ctx)
	}
	c.unlinkSocket()
	if c.config.Disposable && (err == nil || errors.Is(err, os.ErrNotExist)) {
		// The keeper, which removes the directory too, may have got there first.
		c.keeper.wait(ctx)
		return os.RemoveAll(c.config.Dir)
	}
	return err
}

// hasUsers tells users, who share users.lock, from the keeper, who holds it alone.
func (c *Cluster) hasUsers() (bool, error) {
	held, err := isLocked(c.path(usersLock), exclusive)
	if err != nil || !held {
		return false, err
	}
	heldAlone, err := isLocked(c.path(usersLock), shared)
	return err == nil && !heldAlone, err
}

// awaitStop returns when the keeper and all PostgreSQL processes have ended.
func (c *Cluster) awaitStop(ctx context.Context) error {
	keeper, err := lock(ctx, c.path(keeperLock), exclusive)
	if err != nil {
		return err
	}
	defer unlock(keeper)
	c.keeper.wait(ctx)
	return c.endStrays(ctx)
}

// firstLine returns a file's first line, or nothing if it cannot be read.
func firstLine(path string) string {
	content, _ := os.ReadFile(path)
	line, _, _ := strings.Cut(string(content), "\n")
	return line
}
