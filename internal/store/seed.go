package store

import (
	"context"
	"database/sql"
	"database/sql/driver"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
)

// Seed hands fill a store whose transactions commit together or not at all. That store is for one goroutine, and
// only one Seed runs on a database at a time.
func (s *Store) Seed(ctx context.Context, fill func(*Store) error) error {
	opened, err := stdlib.GetConnector(*s.direct.ConnConfig).Connect(ctx)
	if err != nil {
		return err
	}
	defer opened.Close()
	only := soleConn{opened.(*stdlib.Conn)}
	db := bun.NewDB(sql.OpenDB(only), pgdialect.New())
	defer db.Close()

	// The texts get a cache of their own, since they may never be committed.
	inner := &Store{Reader: Reader{bun: db, texts: newTextCache()}, pool: s.pool, direct: s.direct}
	return pgx.BeginTxFunc(ctx, only.Conn.Conn(), pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(outer pgx.Tx) error {
		if _, err := outer.Exec(ctx, `SELECT pg_advisory_xact_lock($1)`, lockSeed); err != nil {
			return err
		}
		inner.outer, inner.runner = outer, inner.newTx(outer.Conn())
		return fill(inner)
	})
}

// nest runs work as a part of the outer transaction that can fail by itself.
func (s *Store) nest(ctx context.Context, work func(*Tx) error) error {
	return pgx.BeginFunc(ctx, s.outer, func(part pgx.Tx) error {
		tx := s.newTx(part.Conn())
		if err := work(tx); err != nil {
			return err
		}
		return tx.Flush(ctx)
	})
}

// soleConn makes database/sql use one connection, in whatever transaction it is.
type soleConn struct{ *stdlib.Conn }

func (c soleConn) Connect(context.Context) (driver.Conn, error) { return c, nil }
func (soleConn) Driver() driver.Driver                          { return stdlib.GetDefaultDriver() }
func (soleConn) ResetSession(context.Context) error             { return nil }
func (soleConn) Close() error                                   { return nil }

// IsEmpty reports whether the wiki has no page, deleted or not, no tag and no rule.
func (r *Reader) IsEmpty(ctx context.Context) (bool, error) {
	return one(ctx, r, scalar[bool], fixed(`SELECT NOT EXISTS (SELECT FROM pages) AND NOT EXISTS (SELECT FROM tags)`))
}

// OperatorGave reports whether the operator has logged an action with this reason.
func (r *Reader) OperatorGave(ctx context.Context, logType, reason string) (bool, error) {
	return one(ctx, r, scalar[bool], fixed(`SELECT EXISTS (SELECT FROM log WHERE actor_id = 0 AND type = $1 AND reason = $2)`, logType, reason))
}
