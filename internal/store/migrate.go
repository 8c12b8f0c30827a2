package store

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// Migrate applies the files that the database lacks, then the job queue's own migrations, and returns the
// versions before and after. Each file commits together with its number, so a failure leaves nothing half done.
func (s *Store) Migrate(ctx context.Context, files fs.FS) (from, to int, err error) {
	names, err := fs.Glob(files, "*.sql")
	if err != nil {
		return 0, 0, err
	}
	conn, err := s.connectDirect(ctx)
	if err != nil {
		return 0, 0, fmt.Errorf("connect to the database: %w", err)
	}
	// Closing the connection also releases the lock.
	defer conn.Close(context.WithoutCancel(ctx))
	if encoding := conn.PgConn().ParameterStatus("server_encoding"); encoding != "UTF8" {
		return 0, 0, fmt.Errorf("the database's encoding is %s; create one with ENCODING 'UTF8'", encoding)
	}
	if from, err = lockVersion(ctx, conn); err != nil {
		return 0, 0, fmt.Errorf("read the database's version: %w", err)
	}
	if from > len(names) {
		return from, from, fmt.Errorf("the database is at version %d, newer than this program's %d; upgrade Stet", from, len(names))
	}
	for to = from; to < len(names); to++ {
		if err := apply(ctx, conn, files, names[to], to+1); err != nil {
			return from, to, fmt.Errorf("apply migration %s: %w", names[to], err)
		}
	}
	if err := s.migrateJobs(ctx); err != nil {
		return from, to, fmt.Errorf("migrate the job queue: %w", err)
	}
	return from, to, nil
}

func lockVersion(ctx context.Context, conn *pgx.Conn) (version int, err error) {
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1)`, lockMigrations); err != nil {
		return 0, err
	}
	_, err = conn.Exec(ctx, `CREATE TABLE IF NOT EXISTS migrations (
		version integer PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())`)
	if err != nil {
		return 0, err
	}
	err = conn.QueryRow(ctx, `SELECT coalesce(max(version), 0) FROM migrations`).Scan(&version)
	return version, err
}

func apply(ctx context.Context, conn *pgx.Conn, files fs.FS, name string, version int) error {
	sql, err := fs.ReadFile(files, name)
	if err != nil {
		return err
	}
	return pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, string(sql)); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `INSERT INTO migrations (version) VALUES ($1)`, version)
		return err
	})
}

func (s *Store) migrateJobs(ctx context.Context) error {
	pool, err := pgxpool.NewWithConfig(ctx, s.direct.Copy())
	if err != nil {
		return err
	}
	defer pool.Close()
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	return err
}
