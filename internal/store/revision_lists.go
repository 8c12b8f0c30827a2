package store

import (
	"context"
	"net/netip"
	"slices"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/stetwiki/stet/model"
)

// HistoryQuery picks revisions from within ranges.
type HistoryQuery struct {
	Scope Scope
	// Filter's Author is given as AuthorID instead.
	Filter   model.HistoryFilter
	AuthorID model.ID
	Order    model.Order
}

// Histories returns one page of each range. The ranges are of different pages.
func (r *Reader) Histories(ctx context.Context, ranges []model.Range, q HistoryQuery, window model.Window) (map[model.ID]model.Revisions, error) {
	from, err := after(window, bySequence)
	if err != nil {
		return nil, err
	}
	oldestFirst, unfiltered := q.Order == model.OrderOldestFirst, q.Filter == model.HistoryFilter{}
	ranges = slices.Clone(ranges)
	for i := range ranges {
		span := &ranges[i]
		if from != nil && oldestFirst {
			span.First = max(span.First, int(from.number)+1)
		} else if from != nil {
			span.Last = min(span.Last, int(from.number)-1)
		}
		// Sequence numbers have no gaps, so without a filter the window is itself a range.
		if unfiltered && oldestFirst {
			span.Last = min(span.Last, span.First+window.First)
		} else if unfiltered {
			span.First = max(span.First, span.Last-window.First)
		}
	}

	var revisions []*model.Revision
	if unfiltered {
		var lists [][]*model.Revision
		lists, err = r.Ranges(ctx, ranges)
		revisions = slices.Concat(lists...)
		if !oldestFirst {
			slices.Reverse(revisions)
		}
	} else {
		revisions, err = all(ctx, r, scanRevision, r.build(r.selectHistories(ranges, q, fetch(window))))
	}
	return connectEach(revisions, window, func(r *model.Revision) model.ID { return r.PageID },
		func(r *model.Revision) cursor { return cursor{order: bySequence, number: int64(r.Seq)} }), err
}

func connectEach(revisions []*model.Revision, window model.Window, owner func(*model.Revision) model.ID,
	cursorOf func(*model.Revision) cursor) map[model.ID]model.Revisions {
	lists := map[model.ID][]*model.Revision{}
	for _, revision := range revisions {
		lists[owner(revision)] = append(lists[owner(revision)], revision)
	}
	connections := make(map[model.ID]model.Revisions, len(lists))
	for id, list := range lists {
		connections[id] = connect(list, window, cursorOf)
	}
	return connections
}

func (r *Reader) selectHistories(ranges []model.Range, q HistoryQuery, limit int64) *bun.SelectQuery {
	f, table := q.Filter, "r"
	_, sort := direction(q.Order)
	each := r.bun.NewSelect().ColumnExpr(`r.*`).TableExpr(`revisions AS r`).Limit(limit)
	if f.Tag != nil {
		table = "t"
		each.Join(`JOIN revision_tags AS t ON t.revision_id = r.id`).Where(`t.tag = ?`, *f.Tag)
	}
	each.Where(table + `.page_id = k.page_id`).OrderExpr(table + `.seq ` + sort)
	if f.Author != nil {
		each.Where(`r.author_id = ?`, q.AuthorID).Where(`?`, q.Scope.showsAuthor())
	}
	if f.Reviewed != nil {
		each.Where(not(*f.Reviewed) + `(r.level > 0)`)
	}
	// Times never fall along a history, so a bound on them is a bound on the sequence.
	first, last := sqlOf(`k.first`), sqlOf(`k.last`)
	if f.Since != nil {
		first = sqlOf(`greatest(k.first, coalesce((SELECT seq FROM revisions WHERE page_id = k.page_id AND created_at >= ?
			ORDER BY created_at, seq LIMIT 1), k.last + 1))`, *f.Since)
	}
	if f.Until != nil {
		last = sqlOf(`least(k.last, coalesce((SELECT seq FROM revisions WHERE page_id = k.page_id AND created_at <= ?
			ORDER BY created_at DESC, seq DESC LIMIT 1), 0))`, *f.Until)
	}
	each.Where(table+`.seq BETWEEN ? AND ?`, first, last)

	pages, firsts, lasts := rangeArrays(ranges)
	return r.bun.NewSelect().ColumnExpr(revisionColumns).
		TableExpr(`unnest(?::bigint[], ?::integer[], ?::integer[]) AS k (page_id, first, last)`,
			pgdialect.Array(pages), pgdialect.Array(firsts), pgdialect.Array(lasts)).
		TableExpr(`LATERAL (?) AS r`, each).OrderExpr(`r.seq ` + sort)
}

// ChangeQuery picks revisions of all pages. Filter.Namespaces holds each namespace once.
type ChangeQuery struct {
	Scope  Scope
	Filter model.ChangeFilter
	Order  model.Order
}

func timeCursor(r *model.Revision) cursor {
	return cursor{order: byTime, number: r.CreatedAt.UnixMicro(), id: r.ID}
}

// RecentChanges returns one page of the revisions of all pages.
func (r *Reader) RecentChanges(ctx context.Context, q ChangeQuery, window model.Window) (model.Revisions, error) {
	from, err := after(window, byTime)
	if err != nil {
		return model.Revisions{}, err
	}
	revisions, err := all(ctx, r, scanRevision, r.build(r.mergeChanges(q, from, fetch(window), func(*bun.SelectQuery) {})))
	return connect(revisions, window, timeCursor), err
}

// Contributions returns one page of each author's revisions.
func (r *Reader) Contributions(ctx context.Context, authors []model.ID, q ChangeQuery, window model.Window) (map[model.ID]model.Revisions, error) {
	from, err := after(window, byTime)
	if err != nil {
		return nil, err
	}
	author, column := sqlOf(`k.author_id`), "r.author_id"
	if len(authors) == 1 {
		// Given the id, the planner can tell a prolific author from an average one.
		author = sqlOf(`?`, authors[0])
	}
	if q.Filter.Tag != nil {
		column = "t.author_id"
	}
	each := r.mergeChanges(q, from, fetch(window), func(query *bun.SelectQuery) {
		query.Where(column+` = ?`, author).Where(`?`, q.Scope.showsAuthor())
	})
	revisions, err := all(ctx, r, scanRevision, r.build(r.bun.NewSelect().ColumnExpr(`r.*`).
		TableExpr(`unnest(?::bigint[]) AS k (author_id)`, pgdialect.Array(ints(authors))).
		TableExpr(`LATERAL (?) AS r`, each).OrderExpr(q.orderBy("r.created_at", "r.id"))))
	return connectEach(revisions, window, func(r *model.Revision) model.ID { return r.AuthorID }, timeCursor), err
}

// mergeChanges reads each of the filter's namespaces by itself, narrowed in the same way.
func (r *Reader) mergeChanges(q ChangeQuery, from *cursor, limit int64, narrow func(*bun.SelectQuery)) *bun.SelectQuery {
	branches := eachNamespace(q.Filter.Namespaces, func(namespace *int) *bun.SelectQuery {
		query := r.selectChanges(q, from, limit)
		if narrow(query); namespace != nil {
			query.Where(`r.namespace = ?`, *namespace)
		}
		return query
	})
	return r.merge(branches, q.orderBy("created_at", "id"), limit)
}

func (q ChangeQuery) orderBy(createdAt, id string) string {
	_, sort := direction(q.Order)
	return createdAt + " " + sort + ", " + id + " " + sort
}

func (r *Reader) selectChanges(q ChangeQuery, from *cursor, limit int64) *bun.SelectQuery {
	f, scope := q.Filter, q.Scope
	createdAt, id := "r.created_at", "r.id"
	query := r.bun.NewSelect().ColumnExpr(revisionColumns).TableExpr(`revisions AS r`).Where(`NOT r.deleted`).Limit(limit)
	if f.Tag != nil {
		createdAt, id = "t.created_at", "t.revision_id"
		query.Join(`JOIN revision_tags AS t ON t.revision_id = r.id`).Where(`t.tag = ?`, *f.Tag)
	}
	query.OrderExpr(q.orderBy(createdAt, id))
	if from != nil {
		beyond, _ := direction(q.Order)
		query.Where(`(`+createdAt+`, `+id+`) `+beyond+` (?, ?)`, from.time(), from.id)
	}
	between(query, createdAt, f.Since, f.Until)

	horizon := sqlOf(`(SELECT ? FROM pages p WHERE p.id = r.page_id)`, scope.horizon())
	if f.LatestOnly {
		query.Where(`r.seq = ?`, horizon)
	} else if scope.StableOnly {
		query.Where(`r.seq <= ?`, horizon)
	}
	if f.Patrolled != nil {
		query.Where(`NOT r.is_null`).Where(not(*f.Patrolled) + `(r.mark > 0)`)
	}
	if f.Bot != nil {
		query.Where(not(*f.Bot) + `(r.bot AND NOT r.is_null)`)
	}
	if f.Anonymous != nil {
		query.Where(not(*f.Anonymous)+`(SELECT u.kind IN ('ADDRESS', 'TEMPORARY') FROM users u WHERE u.id = r.author_id)`).
			Where(`?`, scope.showsAuthor())
	}
	if f.Watched != nil {
		query.Where(`?`, scope.watches("r.page_id", *f.Watched))
	}
	return query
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
	from, err := after(window, byTime)
	if err != nil {
		return model.Revisions{}, err
	}
	changes := ChangeQuery{Scope: q.Scope, Filter: model.ChangeFilter{LatestOnly: true, Since: q.Since}}
	query := r.selectChanges(changes, from, fetch(window)).Where(`?`, q.Scope.showsAuthor())
	if q.Network.IsValid() {
		query.Where(`r.author_id = ANY(ARRAY(SELECT id FROM users WHERE address <<= ?::inet))`, q.Network.String())
	} else {
		query.Where(`r.author_id = ?`, q.AuthorID)
	}
	if q.PageIDs != nil {
		query.Where(`r.page_id = ANY(?::bigint[])`, pgdialect.Array(ints(q.PageIDs)))
	}
	revisions, err := all(ctx, r, scanRevision, r.build(query))
	return connect(revisions, window, timeCursor), err
}
