package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// WebhookJob is the kind of the jobs that deliver events.
const WebhookJob = "webhook"

// WebhookPosition returns how far a webhook has come in the feed. One that is new starts at a given position.
func (s *Store) WebhookPosition(ctx context.Context, name string, start int64) (position int64, err error) {
	err = s.Transact(ctx, func(tx *Tx) error {
		tx.exec(`INSERT INTO webhooks (name, position) VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, start)
		tx.queueRow(fixed(`SELECT position FROM webhooks WHERE name = $1`, name), &position)
		return nil
	})
	return position, err
}

// AdvanceWebhook moves a webhook's position and calls enqueue in the same transaction. If the position is no longer
// from, another server was quicker, and it does neither.
func (s *Store) AdvanceWebhook(ctx context.Context, name string, from, to int64, enqueue func(pgx.Tx) error) (moved bool, err error) {
	err = pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `UPDATE webhooks SET position = $3 WHERE name = $1 AND position = $2`, name, from, to)
		if moved = tag.RowsAffected() == 1; !moved {
			return err
		}
		return enqueue(tx)
	})
	return moved && err == nil, explain(ctx, s.pool, err)
}

// WaitingDeliveries counts the events that each webhook has yet to be sent.
func (r *Reader) WaitingDeliveries(ctx context.Context) (map[string]int, error) {
	waiting := map[string]int{}
	err := r.runner.run(ctx, fixed(`SELECT args->>'webhook', count(*) FROM river_job
		WHERE kind = $1 AND state IN ('available', 'retryable', 'running') GROUP BY 1`, WebhookJob), func(rows pgx.Rows) error {
		var name string
		var count int
		err := rows.Scan(&name, &count)
		waiting[name] = count
		return err
	})
	return waiting, err
}

// PruneDeliveries drops the deliveries that were queued before a time.
func (s *Store) PruneDeliveries(ctx context.Context, before time.Time) error {
	return s.Transact(ctx, func(tx *Tx) error {
		tx.exec(`DELETE FROM river_job WHERE kind = $1 AND created_at < $2`, WebhookJob, before)
		return nil
	})
}
