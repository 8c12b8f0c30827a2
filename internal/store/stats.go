package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

const topReviewers = 10

// AddTally adds to the review statistics.
func (tx *Tx) AddTally(t model.Tally, now time.Time) {
	tx.exec(`INSERT INTO tallies (at, namespace, reviewer_id, accepted, rejected, backlog, waits)
		VALUES ($1, $2, $3, $4, $5, $6, (SELECT array_agg(greatest(0, extract(epoch FROM $1 - created_at)))
			FROM revisions WHERE page_id = $7 AND seq BETWEEN $8 AND $9 AND NOT is_null))`,
		now, t.Namespace, int64(t.ReviewerID), t.Accepted, t.Rejected, t.Backlog,
		int64(t.Covered.PageID), t.Covered.First, t.Covered.Last)
}

// ReviewStats counts pages as they are now, and adds up the tallies of the last days, today included.
func (r *Reader) ReviewStats(ctx context.Context, scope Scope, namespace *int, days int) (*model.ReviewStats, error) {
	const day = 24 * time.Hour
	start := scope.Now.UTC().Truncate(day).AddDate(0, 0, 1-days)
	in := func(table string) *bun.SelectQuery {
		query := r.bun.NewSelect().TableExpr(table)
		if namespace != nil {
			query.Where(`namespace = ?`, *namespace)
		}
		return query
	}
	tallies := func() *bun.SelectQuery { return in(`tallies`).Where(`at >= ?`, start) }

	stats := &model.ReviewStats{Days: make([]model.ReviewDay, days)}
	growth := make([]int, days)
	steps := []struct {
		query *bun.SelectQuery
		each  func(pgx.Rows) error
	}{{
		in(`pages AS p`).Where(`NOT p.deleted AND p.redirect = ''`).Where(`?`, scope.inReviewNamespace()).
			ColumnExpr(`count(*), count(*) FILTER (WHERE ? AND p.accepted_id <> p.provisional_id AND p.accepted_id <> 0),
				count(*) FILTER (WHERE ?)`, scope.reviewable(), scope.queued()),
		func(rows pgx.Rows) error { return rows.Scan(&stats.Pages, &stats.ReviewedPages, &stats.PendingPages) },
	}, {
		tallies().TableExpr(`unnest(waits) AS wait`).
			ColumnExpr(`percentile_cont(0.5) WITHIN GROUP (ORDER BY wait), percentile_cont(0.95) WITHIN GROUP (ORDER BY wait)`),
		func(rows pgx.Rows) error { return rows.Scan(&stats.MedianWait, &stats.P95Wait) },
	}, {
		tallies().ColumnExpr(`least(floor(extract(epoch FROM at - ?) / 86400), ?)::integer, sum(accepted), sum(rejected), sum(backlog)`,
			start, days-1).GroupExpr(`1`),
		func(rows pgx.Rows) error {
			var i, accepted, rejected, backlog int
			err := rows.Scan(&i, &accepted, &rejected, &backlog)
			stats.Days[i].Accepted, stats.Days[i].Rejected, growth[i] = accepted, rejected, backlog
			return err
		},
	}, {
		tallies().Where(`reviewer_id <> 0`).ColumnExpr(`reviewer_id, sum(accepted + rejected)`).
			GroupExpr(`1`).OrderExpr(`2 DESC, 1`).Limit(topReviewers),
		func(rows pgx.Rows) error {
			var count model.ReviewerCount
			err := rows.Scan(&count.UserID, &count.Reviews)
			stats.TopReviewers = append(stats.TopReviewers, count)
			return err
		},
	}}
	for _, step := range steps {
		if err := r.runner.run(ctx, r.build(step.query), step.each); err != nil {
			return nil, err
		}
	}

	// Each day's backlog is today's, less what the days after it added.
	backlog := stats.PendingPages
	for i := days - 1; i >= 0; i-- {
		stats.Days[i].Start, stats.Days[i].Backlog = start.AddDate(0, 0, i), max(backlog, 0)
		backlog -= growth[i]
	}
	return stats, nil
}
