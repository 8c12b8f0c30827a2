package store

import (
	"context"
	"encoding/json"
	"time"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// PageList is a kind of list of pages.
type PageList int

// The lists of pages. The queue and the problem pages go by waiting time, the others by title.
const (
	AllPages PageList = iota
	PendingPages
	ProblemPages
	UnreviewedPages
	StabilizedPages
	DeletedPages
)

// PageQuery picks pages. Fields left at their zero value pick all.
type PageQuery struct {
	List  PageList
	Scope Scope
	// Namespaces is nil for all, and otherwise holds each once.
	Namespaces []int
	// Prefix, From and To bound the name in each namespace; From and To are included.
	Prefix, From, To  func(namespace int) (name string, ok bool)
	Category          *string
	Redirect, Watched *bool
	// Since, Until, MaxSizeDelta and Order are for the queue; Level is for unreviewed and Tag for problem pages.
	Since, Until *time.Time
	MaxSizeDelta *int
	Order        model.Order
	Level        int
	Tag          *string
}

// Check refuses a window of the wrong size, or with a cursor of another kind of list.
func (q PageQuery) Check(window model.Window) error {
	_, err := after(window, q.sorting().order)
	return err
}

// ListPages returns one page of a list of pages.
func (r *Reader) ListPages(ctx context.Context, q PageQuery, window model.Window) (model.Connection[*model.Page], error) {
	st, err := r.pageWindow(q, window)
	if err != nil {
		return model.Connection[*model.Page]{}, err
	}
	pages := r.ahead.queue
	if st.sql != r.ahead.queueSQL || window != r.ahead.queueWindow {
		pages, err = all(ctx, r, scanPage, st)
	}
	return connect(pages, window, q.sorting().cursor), err
}

func (r *Reader) pageWindow(q PageQuery, window model.Window) (statement, error) {
	sorted := q.sorting()
	from, err := after(window, sorted.order)
	if err != nil {
		return statement{}, err
	}
	branch := func(namespace *int) *bun.SelectQuery {
		query := r.selectPages(q, namespace).ColumnExpr(pageColumns).OrderExpr(sorted.keys)
		if from != nil {
			query.Where(`?`, sorted.beyond(*from, namespace))
		}
		return query
	}
	// The head of the whole queue is asked for again and again, so its statement is worth preparing. Not knowing the
	// limit, the planner reads the index in order even if the queue was tiny when it planned.
	if q.Scope.bound = q.List == PendingPages && from == nil && q.unfiltered(); q.Scope.bound {
		head := r.build(branch(nil).Where(`$1::timestamptz IS NOT NULL`))
		return fixed(head.sql+` LIMIT $2`, q.Scope.Now, fetch(window)), head.err
	}
	branches := eachNamespace(q.Namespaces, func(namespace *int) *bun.SelectQuery { return branch(namespace).Limit(fetch(window)) })
	return r.build(r.merge(branches, sorted.merged, fetch(window))), nil
}

func (q PageQuery) unfiltered() bool {
	return q.Namespaces == nil && q.Category == nil && q.Redirect == nil && q.Watched == nil &&
		q.Since == nil && q.Until == nil && q.MaxSizeDelta == nil
}

// CountPages returns the length of a list of pages.
func (r *Reader) CountPages(ctx context.Context, q PageQuery) (int, error) {
	branches := eachNamespace(q.Namespaces, func(namespace *int) *bun.SelectQuery {
		return r.selectPages(q, namespace).ColumnExpr(`count(*) AS pages`)
	})
	counts, err := all(ctx, r, scalar[int], r.build(r.merge(branches, `pages`, int64(len(branches)))))
	total := 0
	for _, count := range counts {
		total += count
	}
	return total, err
}

// keyTable is the alias of the table whose index gives the order.
func (q PageQuery) keyTable() (alias, id string) {
	if q.Category != nil && q.List != ProblemPages {
		return "c", "c.page_id"
	}
	return "p", "p.id"
}

type pageSorting struct {
	order order
	// keys sort one branch, and merged the union of several.
	keys, merged string
	cursor       func(*model.Page) cursor
	beyond       func(from cursor, namespace *int) condition
}

func (q PageQuery) sorting() pageSorting {
	table, id := q.keyTable()
	switch q.List {
	case PendingPages:
		return waitSorting(table, "pending_since", id, q.Order, func(p *model.Page) *time.Time { return p.PendingSince })
	case ProblemPages:
		return waitSorting(table, "deferral_since", id, model.OrderOldestFirst,
			func(p *model.Page) *time.Time { return p.Deferral.Since })
	}
	// Only deleted pages can share a title.
	tie := ""
	if q.List == DeletedPages {
		tie = ", " + id
	}
	return pageSorting{
		order: byTitle, keys: table + ".namespace, " + table + ".name" + tie, merged: "namespace, name, id",
		cursor: func(p *model.Page) cursor {
			return cursor{order: byTitle, number: int64(p.Title.Namespace), name: p.Title.Name, id: p.ID}
		},
		beyond: func(from cursor, namespace *int) condition {
			keys, values := table+".name"+tie, sqlOf(`?`, from.name)
			if tie != "" {
				values = sqlOf(`?, ?`, from.name, from.id)
			}
			switch {
			case namespace == nil:
				return sqlOf(`(`+table+`.namespace, `+keys+`) > (?, ?)`, from.number, values)
			case int64(*namespace) == from.number:
				return sqlOf(`(`+keys+`) > (?)`, values)
			}
			return sqlOf(`?`, int64(*namespace) > from.number)
		},
	}
}

func waitSorting(table, column, id string, o model.Order, since func(*model.Page) *time.Time) pageSorting {
	beyond, sort := direction(o)
	return pageSorting{
		order:  byWait,
		keys:   table + "." + column + " " + sort + ", " + id + " " + sort,
		merged: column + " " + sort + ", id " + sort,
		cursor: func(p *model.Page) cursor { return cursor{order: byWait, number: since(p).UnixMicro(), id: p.ID} },
		beyond: func(from cursor, _ *int) condition {
			return sqlOf(`(`+table+`.`+column+`, `+id+`) `+beyond+` (?, ?)`, from.time(), from.id)
		},
	}
}

func (r *Reader) selectPages(q PageQuery, namespace *int) *bun.SelectQuery {
	scope := q.Scope
	table, _ := q.keyTable()
	query := r.bun.NewSelect().TableExpr(`pages AS p`).Where(not(q.List == DeletedPages) + `p.deleted`)
	q.narrowToList(query)
	if scope.StableOnly {
		query.Where(`? > 0`, scope.horizon())
	}
	if q.Category != nil {
		// The index also lists the categories of the version that the viewer is not asking about.
		query.Join(`JOIN page_categories AS c ON c.page_id = p.id`).Where(`c.category = ?`, *q.Category).
			Where(`array_position(?, ?) IS NOT NULL`, scope.link("categories"), *q.Category)
	}
	if namespace != nil {
		query.Where(table+`.namespace = ?`, *namespace)
		q.narrowToNames(query, table+".name", *namespace)
	}
	if q.Redirect != nil {
		query.Where(not(*q.Redirect)+`(? <> '')`, scope.link("redirect"))
	}
	if q.Watched != nil {
		query.Where(`?`, scope.watches("p.id", *q.Watched))
	}
	return query
}

func (q PageQuery) narrowToList(query *bun.SelectQuery) {
	scope := q.Scope
	if scope.StableOnly && (q.List == PendingPages || q.List == ProblemPages) {
		query.Where(`false`)
	}
	switch q.List {
	case PendingPages:
		table, _ := q.keyTable()
		query.Where(`?`, scope.queued()).Where(table + `.pending_since IS NOT NULL`)
		between(query, table+".pending_since", q.Since, q.Until)
		if q.MaxSizeDelta != nil {
			query.Where(`abs(p.latest_size - p.accepted_size) <= ?`, *q.MaxSizeDelta)
		}
	case ProblemPages:
		query.Where(`p.deferral_since IS NOT NULL`).Where(`?`, scope.inReviewNamespace())
		if q.Tag != nil {
			// Encoded here because Bun's own JSON mistakes the text \u0000 for NUL.
			pattern, _ := json.Marshal([]map[string]string{{"tag": *q.Tag}})
			query.Where(`p.deferral_problems @> ?::jsonb`, string(pattern))
		}
	case UnreviewedPages:
		query.Where(`?`, scope.reviewable())
		if q.Level == 1 {
			query.Where(`p.top_level = 0`)
		} else {
			query.Where(`p.top_level < ?`, q.Level)
		}
	case StabilizedPages:
		query.Where(`?`, scope.stabilized())
	}
}

func (q PageQuery) narrowToNames(query *bun.SelectQuery, column string, namespace int) {
	if name, ok := bound(q.Prefix, namespace); ok {
		query.Where(column+` ^@ ?`, name)
	}
	if name, ok := bound(q.From, namespace); ok {
		query.Where(column+` >= ?`, name)
	}
	if name, ok := bound(q.To, namespace); ok {
		query.Where(column+` <= ?`, name)
	}
}

func bound(in func(int) (string, bool), namespace int) (string, bool) {
	if in == nil {
		return "", false
	}
	return in(namespace)
}
