package cluster

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

const (
	loopback    = "127.0.0.1"
	defaultPort = 5432
	// maxSocketPath is the limit on macOS; Linux allows 107 bytes.
	maxSocketPath = 103
)

// plainPath matches the paths that every client reads alike in a URL.
var plainPath = regexp.MustCompile(`^[A-Za-z0-9/._-]+$`)

// URL locates a database: through the TCP port if there is one, else through the socket.
func (c *Cluster) URL(database string) string {
	if c.config.Port == 0 {
		return c.socketURL(database)
	}
	return fmt.Sprintf("postgres://%s@%s:%d/%s?sslmode=disable",
		url.UserPassword(User, c.config.Password), loopback, c.config.Port, database)
}

func (c *Cluster) socketURL(database string) string {
	return fmt.Sprintf("postgres://%s@/%s?host=%s&port=%d&sslmode=disable", User, database, c.socketDir, c.port())
}

func (c *Cluster) port() int {
	if c.config.Port == 0 {
		return defaultPort
	}
	return c.config.Port
}

func socketName(port int) string { return ".s.PGSQL." + strconv.Itoa(port) }

// socketDir is the name by which clients reach data, where the socket is: its
// own if that will do, else that of a link. Links are in /tmp because TMPDIR
// may be long and may differ between one start and the next.
func socketDir(data string) string {
	if plainPath.MatchString(data) && len(filepath.Join(data, socketName(65535))) <= maxSocketPath {
		return data
	}
	digest := sha256.Sum256([]byte(data))
	return fmt.Sprintf("/tmp/stet-sockets-%d/%x", os.Geteuid(), digest[:12])
}

// linkSocket makes the link, if one is needed and a cleaner of /tmp has not spared it.
func (c *Cluster) linkSocket() error {
	data := c.path(dataName)
	if c.socketDir == data {
		return nil
	}
	if err := makePrivateDir(filepath.Dir(c.socketDir)); err != nil {
		return err
	}
	if err := os.Symlink(data, c.socketDir); !errors.Is(err, os.ErrExist) {
		return err
	}
	return nil
}

func (c *Cluster) unlinkSocket() {
	if c.socketDir != c.path(dataName) && makePrivateDir(filepath.Dir(c.socketDir)) == nil {
		_ = os.Remove(c.socketDir)
	}
}

// makePrivateDir refuses a directory in which another user could redirect Stet's connections.
func makePrivateDir(path string) error {
	if err := os.Mkdir(path, 0o700); err != nil && !errors.Is(err, os.ErrExist) {
		return err
	}
	info, err := os.Lstat(path)
	if err != nil {
		return err
	}
	if !info.IsDir() || ownerOf(info).UID != os.Geteuid() || info.Mode().Perm() != 0o700 {
		return fmt.Errorf("%s is not a private directory of this user: remove it, or give the data directory a short path of ASCII letters and digits", path)
	}
	return nil
}
