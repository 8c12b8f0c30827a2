package store

import (
	"context"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

const feedChannel = "stet_feed"

// AppendChange adds an entry to the feed. It has no position until NumberChanges gives it one.
func (tx *Tx) AppendChange(change *model.Change) {
	if change.Queue == nil {
		tx.exec(`INSERT INTO changes (at, body) VALUES ($1, $2)`, change.At, change)
		return
	}
	tx.exec(`INSERT INTO changes (at, body, watchers)
		VALUES ($1, $2, (SELECT array_agg(user_id) FROM watches WHERE page_id = $3))`, change.At, change, int64(change.PageID))
}

const feedHead = `coalesce((SELECT max(position) FROM changes), (SELECT pruned_through FROM site WHERE single))`

// NumberChanges gives a position to every committed entry that lacks one, tells all servers, and returns the
// last position. Entries of one page keep their order, since each was written under the page's lock.
func (s *Store) NumberChanges(ctx context.Context) (head int64, err error) {
	err = s.Transact(ctx, func(tx *Tx) error {
		tx.exec(`SELECT pg_advisory_xact_lock($1)`, lockFeed)
		tx.exec(`WITH numbered AS (
				UPDATE changes c SET position = ` + feedHead + ` + fresh.n
				FROM (SELECT id, row_number() OVER (ORDER BY id) AS n FROM changes WHERE position IS NULL) fresh
				WHERE c.id = fresh.id AND c.position IS NULL RETURNING c.position)
			SELECT pg_notify('` + feedChannel + `', max(position)::text) FROM numbered HAVING count(*) > 0`)
		tx.queueRow(fixed(`SELECT `+feedHead), &head)
		return nil
	})
	return head, err
}

// Changes returns up to limit entries that follow a position.
func (r *Reader) Changes(ctx context.Context, after int64, limit int) ([]*model.Change, error) {
	scan := func(rows pgx.Rows) (*model.Change, error) {
		var body model.Change
		var position int64
		var at time.Time
		var watchers []model.ID
		err := rows.Scan(&position, &at, &watchers, &body)
		body.Position, body.At, body.Watchers = position, at, watchers
		return &body, err
	}
	return all(ctx, r, scan, fixed(`SELECT position, at, watchers, body FROM changes
		WHERE position > $1 ORDER BY position LIMIT $2`, after, limit))
}

// FeedBounds returns the last position that is no longer kept, and the last that was given.
func (r *Reader) FeedBounds(ctx context.Context) (pruned, head int64, err error) {
	err = r.runner.run(ctx, fixed(`SELECT pruned_through, `+feedHead+` FROM site WHERE single`),
		func(rows pgx.Rows) error { return rows.Scan(&pruned, &head) })
	return pruned, head, err
}

// PruneChanges drops the start of the feed up to the first entry at or after a time.
func (s *Store) PruneChanges(ctx context.Context, before time.Time) error {
	const step = 10_000
	for {
		var dropped int
		err := s.Transact(ctx, func(tx *Tx) error {
			// Waiting for the site's row must not hold the feed up, so that comes first.
			tx.exec(`SELECT FROM site WHERE single FOR NO KEY UPDATE`)
			tx.exec(`SELECT pg_advisory_xact_lock($1)`, lockFeed)
			tx.queueRow(fixed(`WITH oldest AS (SELECT position, at FROM changes WHERE position IS NOT NULL ORDER BY position LIMIT $2),
				dropped AS (DELETE FROM changes WHERE position < (
					SELECT coalesce(min(position) FILTER (WHERE at >= $1), max(position) + 1) FROM oldest) RETURNING position)
				UPDATE site SET pruned_through = (SELECT max(position) FROM dropped) WHERE single AND EXISTS (SELECT FROM dropped)
				RETURNING (SELECT count(*) FROM dropped)`, before, step), &dropped)
			return nil
		})
		if err != nil || dropped < step {
			return err
		}
	}
}

// Listen calls heard with the last position whenever entries are numbered, until the connection or ctx ends.
func (s *Store) Listen(ctx context.Context, heard func(head int64)) error {
	conn, err := s.connectDirect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close(context.WithoutCancel(ctx))
	if _, err := conn.Exec(ctx, `LISTEN `+feedChannel); err != nil {
		return err
	}
	for {
		notice, err := conn.WaitForNotification(ctx)
		if err != nil {
			return err
		}
		head, _ := strconv.ParseInt(notice.Payload, 10, 64)
		heard(head)
	}
}
