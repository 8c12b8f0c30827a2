package store

import (
	"context"
	"encoding/binary"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Receipt is the outcome of one step of a request that carried an idempotency key.
type Receipt struct {
	// Key covers the actor too. Fingerprint covers the whole request.
	Key, Fingerprint model.Hash
	Step             string
	Outcome          []byte
}

// FindReceipt waits for any other transaction with this key. It returns the step's receipt, failing that another
// step's, and nil if the key is new.
func (tx *Tx) FindReceipt(ctx context.Context, key model.Hash, step string) (*Receipt, error) {
	tx.exec(`SELECT pg_advisory_xact_lock($1)`, int64(binary.BigEndian.Uint64(key[:])))
	scan := func(rows pgx.Rows) (*Receipt, error) {
		receipt := &Receipt{Key: key}
		return receipt, rows.Scan((*hashColumn)(&receipt.Fingerprint), &receipt.Step, &receipt.Outcome)
	}
	return one(ctx, &tx.Reader, scan, fixed(`SELECT fingerprint, step, outcome FROM receipts
		WHERE key = $1 ORDER BY step = $2 DESC LIMIT 1`, key[:], step))
}

// PutReceipt keeps a step's outcome.
func (tx *Tx) PutReceipt(receipt Receipt, now time.Time) {
	tx.exec(`INSERT INTO receipts (key, step, fingerprint, outcome, created_at) VALUES ($1, $2, $3, $4, $5)`,
		receipt.Key[:], receipt.Step, receipt.Fingerprint[:], receipt.Outcome, now)
}

// PruneExpired drops the receipts from before a time, and the tokens and blocks that have expired by now.
func (s *Store) PruneExpired(ctx context.Context, receiptsBefore, now time.Time) error {
	return s.Transact(ctx, func(tx *Tx) error {
		tx.exec(`DELETE FROM receipts WHERE created_at < $1`, receiptsBefore)
		tx.exec(`DELETE FROM tokens WHERE expires_at <= $1`, now)
		tx.exec(`DELETE FROM blocks WHERE expires_at <= $1`, now)
		return nil
	})
}
