package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/stetwiki/stet/model"
)

// ActivityQuery says how to count an account's activity.
type ActivityQuery struct {
	Scope             Scope
	User              *model.User
	ContentNamespaces []int
	// Edits after RecentSince are recent. Spacing is the least gap in a chain of edits.
	RecentSince time.Time
	Spacing     time.Duration
}

// Activity counts what promotions ask about. It reads all of the account's edits.
func (r *Reader) Activity(ctx context.Context, q ActivityQuery) (model.Activity, error) {
	const edits = `r.author_id = ?0 AND NOT r.is_null AND NOT r.deleted`
	query := r.bun.NewRaw(`WITH RECURSIVE chain (at) AS (
			SELECT min(r.created_at) FROM revisions r WHERE `+edits+`
			UNION ALL
			SELECT (SELECT min(r.created_at) FROM revisions r WHERE `+edits+`
				AND r.created_at > chain.at + ?3 * interval '1 second') FROM chain WHERE at IS NOT NULL)
		SELECT count(*) FILTER (WHERE r.created_at > ?2),
			count(*) FILTER (WHERE r.naming IS NULL AND r.summary !~ '^\s*(/\*([^*]|\*[^/])*\*/\s*)*$'),
			count(DISTINCT r.page_id) FILTER (WHERE r.namespace = ANY(?1::integer[])),
			(SELECT count(at) FROM chain),
			count(*) FILTER (WHERE r.created_at <= ?2 AND r.namespace = ANY(?1::integer[])),
			count(*) FILTER (WHERE r.created_at <= ?2 AND r.seq <= p.accepted_seq AND p.provisional_id <> p.accepted_id AND ?4),
			coalesce((SELECT latest_size FROM pages WHERE namespace = ?5 AND name = ?6 AND NOT deleted), 0)
		FROM revisions r JOIN pages p ON p.id = r.page_id WHERE `+edits,
		q.User.ID, pgdialect.Array(q.ContentNamespaces), q.RecentSince, int64(q.Spacing.Seconds()), q.Scope.reviewable(),
		model.NamespaceUser, q.User.Name)
	scan := func(rows pgx.Rows) (a model.Activity, err error) {
		err = rows.Scan(&a.RecentEdits, &a.EditsWithSummary, &a.ContentPages, &a.SpacedEdits, &a.ContentEdits,
			&a.CheckedEdits, &a.UserPageBytes)
		return a, err
	}
	return one(ctx, r, scan, r.build(query))
}
