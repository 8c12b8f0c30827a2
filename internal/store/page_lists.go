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
	// Since, Until, MaxSizeDelta, Author, Risk and Order are for the queue; Level is for unreviewed and Tag for problem pages.
	Since, Until *time.Time
	MaxSizeDelta *int
	Author       *model.User
	Risk         model.RiskBounds
	Order        model.Order
	Level        int
	Tag          *string
	// Arrangement is for the lists that go by title.
	Arrangement model.Arrangement
}

// filtered reports whether any field but List, Scope and Order is set.
func (q PageQuery) filtered() bool {
	return q.Namespaces != nil || q.Prefix != nil || q.From != nil || q.To != nil ||
		q.Category != nil || q.Redirect != nil || q.Watched != nil ||
		q.Since != nil || q.Until != nil || q.MaxSizeDelta != nil || q.Author != nil || q.Risk.Set() ||
		q.Level != 0 || q.Tag != nil || q.Arrangement != model.Arrangement{}
}

// Check refuses a window of the wrong size, or with a cursor of another kind of list.
func (q PageQuery) Check(window model.Window) error {
	_, err := boundsOf(window, q.sorting().kind)
	return err
}

// ListPages returns one page of a list of pages.
func (r *Reader) ListPages(ctx context.Context, q PageQuery, window model.Window) (model.Connection[*model.Page], error) {
	sorting := q.sorting()
	within, err := boundsOf(window, sorting.kind)
	if err != nil {
		return model.Connection[*model.Page]{}, err
	}
	var pages []*model.Page
	if head, ok := q.asQueueHead(window); ok {
		pages, err = r.readQueueHead(ctx, head)
	} else {
		pages, err = queryAll(ctx, r, scanPage, build(q.selectWindow(sorting, within)))
	}
	if err != nil {
		return model.Connection[*model.Page]{}, err
	}
	return newConnection(pages, window, sorting.cursorOf), nil
}

func (q PageQuery) selectWindow(sorting pageSorting, within bounds) *bun.SelectQuery {
	limit := rowsToRead(within.window)
	reading := within.reading(sorting.direction)
	branches := branchPerNamespace(q.Namespaces, func(namespace *int) *bun.SelectQuery {
		query := q.narrow(pageTable.newSelect(), namespace).OrderExpr(reading.orderBy(sorting.branchKeys...)).Limit(limit)
		within.cut(query, sorting.direction, func(at cursor, way direction) expression { return sorting.past(at, way, namespace) })
		return query
	})
	return mergeBranches(branches, reading.orderBy(sorting.mergedKeys...), limit)
}

// CountPages returns the length of a list of pages.
func (r *Reader) CountPages(ctx context.Context, q PageQuery) (int, error) {
	branches := branchPerNamespace(q.Namespaces, func(namespace *int) *bun.SelectQuery {
		return q.narrow(pageTable.selectExpr(`count(*) AS pages`), namespace)
	})
	counts, err := queryAll(ctx, r, scanValue[int], build(mergeBranches(branches, `pages`, int64(len(branches)))))
	if err != nil {
		return 0, err
	}
	total := 0
	for _, count := range counts {
		total += count
	}
	return total, nil
}

// narrow makes a query of all pages one of those that q picks, in one namespace or else in all.
func (q PageQuery) narrow(query *bun.SelectQuery, namespace *int) *bun.SelectQuery {
	whereIs(query, q.List == DeletedPages, expr(`p.deleted`))
	q.narrowToList(query)
	if q.Scope.StableOnly {
		query.Where(`? > 0`, q.Scope.horizon())
	}
	if q.Category != nil {
		query.Join(`JOIN page_categories AS c ON c.page_id = p.id`).Where(`c.category = ?`, *q.Category)
		// The index also lists the categories of the version that the viewer is not asking about.
		query.Where(`array_position(?, ?) IS NOT NULL`, q.Scope.categories(), *q.Category)
	}
	if namespace != nil {
		q.narrowToTitles(query, *namespace)
	}
	if first := q.Arrangement.FirstID; first != nil {
		query.Where(`p.id >= ?`, *first)
	}
	if last := q.Arrangement.LastID; last != nil {
		query.Where(`p.id <= ?`, *last)
	}
	if q.Redirect != nil {
		whereIs(query, *q.Redirect, expr(`? <> ''`, q.redirect()))
	}
	if q.Watched != nil {
		whereIs(query, *q.Watched, q.Scope.watches(`p.id`))
	}
	return query
}

// redirect is that of the edit which waits, in the queue, and of a deleted page's last one. In other lists it is what
// readers get.
func (q PageQuery) redirect() expression {
	if q.List == PendingPages || q.List == DeletedPages {
		return q.Scope.latestRedirect()
	}
	return q.Scope.publishedRedirect()
}

func (q PageQuery) narrowToList(query *bun.SelectQuery) {
	if q.Scope.StableOnly && (q.List == PendingPages || q.List == ProblemPages) {
		query.Where(`false`)
	}
	switch q.List {
	case PendingPages:
		q.narrowToQueue(query)
	case ProblemPages:
		q.narrowToProblems(query)
	case UnreviewedPages:
		q.narrowToUnreviewed(query)
	case StabilizedPages:
		query.Where(`?`, q.Scope.stabilized())
	}
}

func (q PageQuery) narrowToQueue(query *bun.SelectQuery) {
	pendingSince := q.sortColumns().pendingSince
	query.Where(`?`, q.Scope.queued()).Where(pendingSince + ` IS NOT NULL`)
	whereBetween(query, pendingSince, q.Since, q.Until)
	if q.MaxSizeDelta != nil {
		query.Where(`abs(p.latest_size - `+stableSize+`) <= ?`, *q.MaxSizeDelta)
	}
	if q.Risk.Set() {
		query.Where(`p.risk BETWEEN ? AND ?`, q.Risk.Least(), q.Risk.Most())
	}
	if q.Risk.Max != nil {
		query.Where(`NOT p.unscored`)
	}
	if q.Author != nil {
		q.narrowToAuthor(query)
	}
}

// fewEdits is how many revisions are quicker to read than a long queue.
const fewEdits = 1000

func (q PageQuery) narrowToAuthor(query *bun.SelectQuery) {
	ofAuthor := func(column string) *bun.SelectQuery {
		return revisionTable.selectExpr(column).Where(`r.author_id = ? AND r.author_id <> 0`, q.Author.ID)
	}
	query.Where(`EXISTS (?)`, ofAuthor(`1`).Where(`r.page_id = p.id AND r.seq > `+stableSeq).Where(`?`, q.Scope.showsAuthor()))
	// The planner would walk the queue, hoping to fill the window soon.
	if q.Author.EditCount <= fewEdits {
		query.Where(`p.id = ANY(ARRAY(?))`, ofAuthor(`r.page_id`))
	}
}

func (q PageQuery) narrowToProblems(query *bun.SelectQuery) {
	query.Where(`p.deferral_since IS NOT NULL`).Where(`?`, q.Scope.inReviewNamespace())
	if q.Tag != nil {
		// The pattern is encoded here because Bun's own JSON mistakes the text \u0000 for NUL.
		pattern, _ := json.Marshal([]map[string]string{{"tag": *q.Tag}})
		query.Where(`p.deferral_problems @> ?::jsonb`, string(pattern))
	}
}

func (q PageQuery) narrowToUnreviewed(query *bun.SelectQuery) {
	query.Where(`?`, q.Scope.reviewable())
	if q.Level == 1 {
		// This spelling is the predicate of a partial index.
		query.Where(`p.top_level = 0 OR ` + holdKept)
	} else {
		query.Where(`p.top_level < ? OR `+holdKept, q.Level)
	}
}

func (q PageQuery) narrowToTitles(query *bun.SelectQuery, namespace int) {
	columns := q.sortColumns()
	query.Where(columns.namespace+` = ?`, namespace)
	compareName := func(operator string, boundIn func(namespace int) (string, bool)) {
		if boundIn == nil {
			return
		}
		if name, ok := boundIn(namespace); ok {
			query.Where(columns.name+` `+operator+` ?`, columns.spell(name))
		}
	}
	compareName(`^@`, q.Prefix)
	compareName(`>=`, q.From)
	compareName(`<=`, q.To)
}
