package store

import (
	"context"
	"net/netip"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/stetwiki/stet/model"
)

// ChangeQuery picks revisions of all pages. Filter.Namespaces holds each namespace once.
type ChangeQuery struct {
	Scope  Scope
	Filter model.ChangeFilter
	Order  model.Order
}

func timeCursor(r *model.Revision) cursor {
	return cursor{kind: byTime, number: r.CreatedAt.UnixMicro(), id: r.ID}
}

// RecentChanges returns one page of the revisions of all pages.
func (r *Reader) RecentChanges(ctx context.Context, q ChangeQuery, window model.Window) (model.Revisions, error) {
	within, err := boundsOf(window, byTime)
	if err != nil {
		return model.Revisions{}, err
	}
	query := q.mergeNamespaces(within, func() *bun.SelectQuery { return q.selectWindow(within) })
	revisions, err := queryAll(ctx, r, scanRevision, build(query))
	if err != nil {
		return model.Revisions{}, err
	}
	return newConnection(revisions, window, timeCursor), nil
}

// Contributions returns one page of each author's revisions.
func (r *Reader) Contributions(ctx context.Context, authors []model.ID, q ChangeQuery,
	window model.Window) (map[model.ID]model.Revisions, error) {
	within, err := boundsOf(window, byTime)
	if err != nil {
		return nil, err
	}
	author := expr(`k.author_id`)
	if len(authors) == 1 {
		// Given the id, the planner can tell a prolific author from an average one.
		author = expr(`?`, authors[0])
	}
	ofAuthor := q.mergeNamespaces(within, func() *bun.SelectQuery {
		return q.selectWindow(within).
			Where(q.sortColumns().authorID+` = ?`, author).
			Where(`?`, q.Scope.showsAuthor())
	})
	query := selectExpr(`r.*`).
		TableExpr(`unnest(?::bigint[]) AS k (author_id)`, pgdialect.Array(int64s(authors))).
		TableExpr(`LATERAL (?) AS r`, ofAuthor).
		OrderExpr(q.orderBy(within, `r.created_at`, `r.id`))
	revisions, err := queryAll(ctx, r, scanRevision, build(query))
	if err != nil {
		return nil, err
	}
	return newConnections(authors, revisions, window, authorOfRevision, timeCursor), nil
}

// mergeNamespaces reads each of the filter's namespaces by a query of its own, which newBranch starts.
func (q ChangeQuery) mergeNamespaces(within bounds, newBranch func() *bun.SelectQuery) *bun.SelectQuery {
	branches := branchPerNamespace(q.Filter.Namespaces, func(namespace *int) *bun.SelectQuery {
		query := newBranch()
		if namespace != nil {
			query.Where(`r.namespace = ?`, *namespace)
		}
		return query
	})
	return mergeBranches(branches, q.orderBy(within, `created_at`, `id`), rowsToRead(within.window))
}

// changeSortColumns are a revision's sort keys in the table whose index gives a list its order.
type changeSortColumns struct {
	id, authorID, createdAt string
}

func (q ChangeQuery) sortColumns() changeSortColumns {
	if q.Filter.Tag != nil {
		return changeSortColumns{id: `t.revision_id`, authorID: `t.author_id`, createdAt: `t.created_at`}
	}
	return changeSortColumns{id: `r.id`, authorID: `r.author_id`, createdAt: `r.created_at`}
}

func (q ChangeQuery) orderBy(within bounds, createdAt, id string) string {
	return within.reading(directionOf(q.Order)).orderBy(createdAt, id)
}

// selectWindow applies all of the filter but its namespaces.
func (q ChangeQuery) selectWindow(within bounds) *bun.SelectQuery {
	columns := q.sortColumns()
	query := revisionColumns.newSelect().
		Where(`NOT r.deleted`).
		OrderExpr(q.orderBy(within, columns.createdAt, columns.id)).
		Limit(rowsToRead(within.window))
	if q.Filter.Tag != nil {
		joinTag(query, *q.Filter.Tag)
	}
	within.cut(query, directionOf(q.Order), func(at cursor, way direction) expression {
		return way.past([]string{columns.createdAt, columns.id}, at.time(), at.id)
	})
	whereBetween(query, columns.createdAt, q.Filter.Since, q.Filter.Until)
	if q.Filter.LatestOnly {
		query.Where(`r.seq = (?)`, q.selectHorizon())
	} else if q.Scope.StableOnly {
		query.Where(`r.seq <= (?)`, q.selectHorizon())
	}
	if q.Filter.Patrolled != nil {
		query.Where(`NOT r.is_null`)
		whereIs(query, *q.Filter.Patrolled, expr(`r.mark > 0`))
	}
	if q.Filter.MinRisk != nil {
		query.Where(`r.risk >= ?`, model.RiskBounds{Min: q.Filter.MinRisk}.Least())
	}
	if q.Filter.Bot != nil {
		whereIs(query, *q.Filter.Bot, expr(`r.bot`))
	}
	if q.Filter.Anonymous != nil {
		anonymous := userTable.selectExpr(`u.kind IN ('ADDRESS', 'TEMPORARY')`).Where(`u.id = r.author_id`)
		whereIs(query, *q.Filter.Anonymous, expr(`(?)`, anonymous))
		query.Where(`?`, q.Scope.showsAuthor())
	}
	if q.Filter.Watched != nil {
		whereIs(query, *q.Filter.Watched, q.Scope.watches(`r.page_id`))
	}
	return query
}

// selectHorizon reads the viewer's horizon on the page of the revision r.
func (q ChangeQuery) selectHorizon() *bun.SelectQuery {
	return pageTable.selectExpr(`?`, q.Scope.horizon()).Where(`p.id = r.page_id`)
}

// LatestQuery picks the pages that a user, or else any address in a range, edited last.
type LatestQuery struct {
	Scope    Scope
	AuthorID model.ID
	Network  netip.Prefix
	Since    *time.Time
	PageIDs  []model.ID
}

// LatestBy returns one page of the latest revisions of the pages that q picks, newest first.
func (r *Reader) LatestBy(ctx context.Context, q LatestQuery, window model.Window) (model.Revisions, error) {
	within, err := boundsOf(window, byTime)
	if err != nil {
		return model.Revisions{}, err
	}
	changes := ChangeQuery{Scope: q.Scope, Filter: model.ChangeFilter{LatestOnly: true, Since: q.Since}}
	query := changes.selectWindow(within).Where(`?`, q.Scope.showsAuthor())
	if q.Network.IsValid() {
		addresses := userTable.selectExpr(`u.id`).Where(`u.address <<= ?::inet`, q.Network.String())
		query.Where(`r.author_id = ANY(ARRAY(?))`, addresses)
	} else {
		query.Where(`r.author_id = ?`, q.AuthorID)
	}
	if q.PageIDs != nil {
		query.Where(`r.page_id = ANY(?::bigint[])`, pgdialect.Array(int64s(q.PageIDs)))
	}
	revisions, err := queryAll(ctx, r, scanRevision, build(query))
	if err != nil {
		return model.Revisions{}, err
	}
	return newConnection(revisions, window, timeCursor), nil
}
