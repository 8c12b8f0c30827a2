package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/stetwiki/stet/internal/postgres"
	"github.com/stetwiki/stet/internal/store"
)

type backupCommand struct {
	File string `arg:"" help:"Where to write; - is standard output."`
}

func (c *backupCommand) Run(ctx context.Context, g *globals) error {
	return g.withRawDatabase(ctx, func(db rawDatabase) error {
		if db.empty {
			return errors.New("the database holds no wiki; check --data-dir or --database-url")
		}
		return writeOutput(c.File, func(out io.Writer) error {
			return db.run(ctx, nil, out, "pg_dump", "--format=custom")
		})
	})
}

type restoreCommand struct {
	File string `arg:"" help:"A file from stet backup; - is standard input."`
}

func (c *restoreCommand) Run(ctx context.Context, g *globals) (err error) {
	in := os.Stdin
	if c.File != "-" {
		if in, err = os.Open(c.File); err != nil {
			return err
		}
		defer in.Close()
	}
	err = g.withRawDatabase(ctx, func(db rawDatabase) error {
		if !db.empty {
			return errors.New("the database is not empty, and a restore overwrites nothing; name a new --data-dir or a new database")
		}
		return db.run(ctx, in, os.Stdout, "pg_restore", "--single-transaction", "--no-owner", "--no-privileges")
	})
	if err != nil {
		return err
	}
	return g.with(ctx, func(env *environment) error {
		// A backup has no statistics for the planner.
		if err := env.store.Analyze(ctx); err != nil {
			return err
		}
		fmt.Println("Restored the backup.")
		return nil
	})
}

// rawDatabase is the database before any migration, for PostgreSQL's own programs.
type rawDatabase struct {
	url   string
	empty bool
	// binDir is that of the embedded server, if any.
	binDir string
}

func (g *globals) withRawDatabase(ctx context.Context, run func(rawDatabase) error) (err error) {
	db := rawDatabase{url: cmp.Or(g.DirectDatabaseURL, g.DatabaseURL)}
	if db.url == "" {
		log, failed := g.logger()
		if failed != nil {
			return failed
		}
		embedded, failed := postgres.Open(ctx, cmp.Or(g.DataDir, defaultDataDir), log)
		if failed != nil {
			return failed
		}
		defer func() { err = errors.Join(err, embedded.Close()) }()
		db.url, db.binDir = embedded.URL(), embedded.BinDir()
	}
	opened, err := store.Open(ctx, store.Options{URL: db.url})
	if err != nil {
		return err
	}
	db.empty, err = opened.IsBlank(ctx)
	if opened.Close(); err != nil {
		return err
	}
	return run(db)
}

func (db rawDatabase) run(ctx context.Context, in io.Reader, out io.Writer, program string, args ...string) error {
	path, err := exec.LookPath(filepath.Join(db.binDir, program))
	if err != nil {
		if path, err = exec.LookPath(program); err != nil {
			return fmt.Errorf("%w; install PostgreSQL's client programs, such as Debian's postgresql-client", err)
		}
	}
	location, env := db.url, os.Environ()
	// Other users of the machine can read a program's arguments.
	if parsed, err := url.Parse(location); err == nil {
		if password, set := parsed.User.Password(); set {
			parsed.User = url.User(parsed.User.Username())
			location, env = parsed.String(), append(env, "PGPASSWORD="+password)
		}
	}
	var complaint strings.Builder
	command := exec.CommandContext(ctx, path, append(args, "--no-password", "--dbname="+location)...)
	command.Env, command.Stdin, command.Stdout, command.Stderr = env, in, out, &complaint
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, strings.TrimSpace(complaint.String()))
	}
	fmt.Fprint(os.Stderr, complaint.String())
	return nil
}
