package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// draftName is where a cluster is built. Only a complete one is renamed to dataName.
const draftName = "data.new"

// clusterMajor returns the major version of the cluster in data, or 0 if there is none yet.
func clusterMajor(data string) (int, error) {
	entries, err := os.ReadDir(data)
	if errors.Is(err, os.ErrNotExist) || err == nil && len(entries) == 0 {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	major, err := strconv.Atoi(firstLine(filepath.Join(data, "PG_VERSION")))
	if err != nil || major < minMajor {
		return 0, fmt.Errorf("%s is not a cluster of PostgreSQL %d or later: restore it, or move it away to start empty", data, minMajor)
	}
	return major, nil
}

func (c *Cluster) create(ctx context.Context, run runner) error {
	draft := c.path(draftName)
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	if err := os.Mkdir(draft, 0o700); err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	if err := run.Account.own(draft); err != nil {
		return err
	}
	if err := c.fillDraft(ctx, run); err != nil {
		return err
	}
	if !c.config.Disposable {
		if err := run.onDraft(ctx, "", "initdb", dataArg, "--sync-only"); err != nil {
			return err
		}
	}
	data := c.path(dataName)
	_ = os.Remove(data) // an empty one would be in the way
	if err := os.Rename(draft, data); err != nil {
		return err
	}
	parent := filepath.Dir(c.config.Dir)
	return errors.Join(syncDir(c.config.Dir), syncDir(parent))
}

func (c *Cluster) fillDraft(ctx context.Context, run runner) error {
	if c.config.Primary != "" {
		return run.onDraft(ctx, "", "pg_basebackup", dataArg, "--dbname="+c.config.Primary,
			"--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest")
	}
	err := run.onDraft(ctx, "", "initdb", dataArg, "--username="+User, "--encoding=UTF8", "--locale=C", "--no-sync")
	if err != nil {
		return err
	}
	script := "CREATE DATABASE " + Database + " STRATEGY file_copy\n"
	if c.config.Password != "" {
		script += "ALTER ROLE " + User + " PASSWORD '" + strings.ReplaceAll(c.config.Password, "'", "''") + "'\n"
	}
	if err := run.onDraft(ctx, script, "postgres", "--single", dataArg, "-F", "-c", "exit_on_error=on", "postgres"); err != nil {
		return err
	}
	return record(filepath.Join(c.path(draftName), "pg_hba.conf"), hostRules)
}

// hostRules trusts whoever can reach the socket. Even a server started by hand
// asks for a password over TCP.
const hostRules = `local all         all              trust
host  all         all 127.0.0.1/32 scram-sha-256
host  replication all 127.0.0.1/32 scram-sha-256
`

func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
