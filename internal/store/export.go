package store

import (
	"context"

	"github.com/stetwiki/stet/model"
)

// Snapshot runs read on the database as it is at one moment. It takes no lock that a writer would wait for.
func (s *Store) Snapshot(ctx context.Context, read func(*Tx) error) error {
	// Not Transact: what read has put out cannot be taken back for another attempt.
	return explain(ctx, s.pool, s.attempt(ctx, func(tx *Tx) error {
		tx.exec(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY`)
		// Whoever takes the output may be slow.
		tx.exec(`SET LOCAL idle_in_transaction_session_timeout = 0`)
		if err := tx.Flush(ctx); err != nil {
			return err
		}
		return read(tx)
	}))
}

// PagesAfter returns up to limit pages that follow an id, deleted ones too.
func (r *Reader) PagesAfter(ctx context.Context, id model.ID, limit int) ([]*model.Page, error) {
	return all(ctx, r, scanPage, fixed(`SELECT `+pageColumns+` FROM pages p WHERE p.id > $1 ORDER BY p.id LIMIT $2`, int64(id), limit))
}

// IsBlank reports whether the database has no table, not even those that Migrate makes.
func (r *Reader) IsBlank(ctx context.Context) (bool, error) {
	return one(ctx, r, scalar[bool], fixed(`SELECT NOT EXISTS (SELECT FROM pg_tables WHERE schemaname = current_schema())`))
}
