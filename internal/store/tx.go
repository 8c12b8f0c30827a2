package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
)

const maxAttempts = 10

// ErrNothingToDo makes Transact roll back and succeed.
var ErrNothingToDo = errors.New("nothing to do")

// Tx is a transaction. Its writes are queued, and go to the server in one round trip with the next read or the
// commit, which is also where their errors appear.
type Tx struct {
	Reader
	conn  *pgx.Conn
	batch *pgx.Batch
	// written are the texts that enter the cache once they are committed.
	written []*text
}

// Transact runs work in a transaction, and again if it lost a race for a title, a name or a lock.
func (s *Store) Transact(ctx context.Context, work func(*Tx) error) error {
	for attempt := 1; ; attempt++ {
		err := s.attempt(ctx, work)
		if errors.Is(err, ErrNothingToDo) {
			return nil
		}
		if !lostRace(err) || attempt == maxAttempts {
			return explain(ctx, s.pool, err)
		}
	}
}

func (s *Store) attempt(ctx context.Context, work func(*Tx) error) error {
	if s.outer != nil {
		return s.nest(ctx, work)
	}
	conn, err := s.pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer func() {
		// If this fails too, the pool discards the connection, which rolls back as well.
		if conn.Conn().PgConn().TxStatus() != 'I' {
			_, _ = conn.Exec(ctx, `ROLLBACK`)
		}
		conn.Release()
	}()

	tx := s.newTx(conn.Conn())
	// Each statement after a lock must see what the lock's last holder wrote.
	tx.exec(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	if err := work(tx); err != nil {
		return err
	}
	tx.exec(`COMMIT`)
	if err := tx.Flush(ctx); err != nil {
		return err
	}
	for _, text := range tx.written {
		s.texts.add(text)
	}
	return nil
}

func (s *Store) newTx(conn *pgx.Conn) *Tx {
	tx := &Tx{Reader: s.Reader, conn: conn, batch: &pgx.Batch{}}
	tx.runner = tx
	return tx
}

func (tx *Tx) exec(sql string, args ...any) { tx.batch.Queue(sql, args...) }

// queue adds a statement whose rows go to each at the next flush.
func (tx *Tx) queue(st statement, each func(pgx.Rows) error) { queue(tx.batch, st, each) }

func queue(batch *pgx.Batch, st statement, each func(pgx.Rows) error) {
	batch.Queue(st.sql, st.args...).Query(func(rows pgx.Rows) error { return drain(rows, each) })
}

// queueRow adds a statement whose row, if it has one, is in dest after the next flush.
func (tx *Tx) queueRow(st statement, dest ...any) {
	tx.queue(st, func(rows pgx.Rows) error { return rows.Scan(dest...) })
}

// Flush sends the queued statements.
func (tx *Tx) Flush(ctx context.Context) error {
	if tx.batch.Len() == 0 {
		return nil
	}
	batch := tx.batch
	tx.batch = &pgx.Batch{}
	return tx.conn.SendBatch(ctx, batch).Close()
}

func (tx *Tx) run(ctx context.Context, st statement, each func(pgx.Rows) error) error {
	if !st.built {
		tx.queue(st, each)
		return tx.Flush(ctx)
	}
	if err := tx.Flush(ctx); err != nil {
		return err
	}
	return runOn(ctx, tx.conn, st, each)
}

// affects runs a statement that ends in RETURNING, and reports whether it met any row.
func (tx *Tx) affects(ctx context.Context, st statement) (found bool, err error) {
	err = tx.run(ctx, st, func(pgx.Rows) error {
		found = true
		return nil
	})
	return found, err
}

// The keys of Stet's advisory locks. The high half spells "stet".
const (
	lockMigrations int64 = 0x73746574<<32 + iota
	lockFeed
	lockSeed
)
