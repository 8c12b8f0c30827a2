package store

import (
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/stetwiki/stet/model"
)

// Scope is what a list must know of the settings and the viewer. Its conditions are policy.Standing in SQL,
// about a page with the alias p.
type Scope struct {
	Now              time.Time
	ReviewNamespaces []int
	ProtectionMode   bool
	ViewerID         model.ID
	// StableOnly is set for a viewer without viewpending, and SeesHidden for one with deletedtext.
	StableOnly, SeesHidden bool
	// bound is set when the statement takes Now as its argument.
	bound bool
}

func (s Scope) now() condition {
	if s.bound {
		return sqlOf(`$1`)
	}
	return sqlOf(`?`, s.Now)
}

type condition = schema.QueryWithArgs

func sqlOf(query string, args ...any) condition { return schema.SafeQuery(query, args) }

// hasOwnSettings repeats the predicate of two partial indexes, so that the planner can tell that they apply.
const hasOwnSettings = `(p.default_version <> '' OR p.deferral_kind <> '')`

func (s Scope) inReviewNamespace() condition {
	if len(s.ReviewNamespaces) == 0 {
		return sqlOf(`false`)
	}
	return sqlOf(`p.namespace IN (?)`, bun.List(s.ReviewNamespaces))
}

func (s Scope) stabilized() condition {
	return sqlOf(hasOwnSettings+` AND p.default_version <> '' AND coalesce(p.stabilization_expires > ?, true)`, s.now())
}

// own holds where the page would be reviewable without a deferral, given a review namespace.
func (s Scope) own() condition {
	if !s.ProtectionMode {
		return sqlOf(`true`)
	}
	return sqlOf(`(p.restriction <> '' AND coalesce(p.stabilization_expires > ?, true))`, s.now())
}

// among narrows a condition to the pages that can be reviewable in this mode.
func (s Scope) among(c condition) condition {
	if s.ProtectionMode {
		return sqlOf(hasOwnSettings+` AND ?`, c)
	}
	return c
}

func (s Scope) reviewable() condition {
	return s.among(sqlOf(`? AND (? OR p.deferral_kind <> '')`, s.inReviewNamespace(), s.own()))
}

// queued is written as a CASE because the planner, which cannot look inside, then expects it to hold often.
// Without statistics it would expect a tiny queue, and sort it whole.
func (s Scope) queued() condition {
	return s.among(sqlOf(`p.pending_since IS NOT NULL AND CASE WHEN NOT ? THEN false WHEN p.deferral_kind = 'ACTIVE' THEN true
		ELSE ? AND p.provisional_id <> p.accepted_id END`, s.inReviewNamespace(), s.own()))
}

// held holds where the viewer sees a page only up to its stable revision.
func (s Scope) held() condition {
	return sqlOf(`(? AND (? OR p.deferral_kind = 'ACTIVE'))`, s.inReviewNamespace(), s.own())
}

// horizon is the number of the last revision that the viewer sees. At 0 the page does not exist for them.
func (s Scope) horizon() condition {
	if !s.StableOnly {
		return sqlOf(`p.latest_seq`)
	}
	return sqlOf(`CASE WHEN NOT ? THEN p.latest_seq
		WHEN p.deferral_kind = 'PASSIVE' AND p.provisional_id = p.accepted_id THEN 0 ELSE p.accepted_seq END`, s.held())
}

// link picks a column that describes the latest revision that the viewer sees.
func (s Scope) link(column string) condition {
	if !s.StableOnly {
		return sqlOf(`p.` + column)
	}
	return sqlOf(`(CASE WHEN ? THEN p.accepted_`+column+` ELSE p.`+column+` END)`, s.held())
}

func (s Scope) watches(pageID string, wanted bool) condition {
	return sqlOf(not(wanted)+`EXISTS (SELECT FROM watches w
		WHERE w.page_id = `+pageID+` AND w.user_id = ? AND coalesce(w.expires_at > ?, true))`, s.ViewerID, s.now())
}

// showsAuthor holds where the viewer may know who made the revision r.
func (s Scope) showsAuthor() condition { return s.showsAuthorOf(sqlOf(`r.hidden`)) }

// showsAuthorOf lists the values instead of testing a bit, which the planner would expect to hold rarely.
func (s Scope) showsAuthorOf(hidden condition) condition {
	if s.SeesHidden {
		return sqlOf(`true`)
	}
	return sqlOf(`? IN (?)`, hidden, bun.List([]model.Parts{
		0, model.PartContent, model.PartSummary, model.PartContent | model.PartSummary,
	}))
}

func not(wanted bool) string {
	if wanted {
		return ""
	}
	return "NOT "
}

func between(q *bun.SelectQuery, column string, since, until *time.Time) {
	if since != nil {
		q.Where(column+` >= ?`, *since)
	}
	if until != nil {
		q.Where(column+` <= ?`, *until)
	}
}

// merge joins lists that are each sorted and cut by an index into one such list. PostgreSQL cannot read an index
// in order for several namespaces at once.
func (r *Reader) merge(branches []*bun.SelectQuery, orderBy string, limit int64) *bun.SelectQuery {
	if len(branches) == 1 {
		return branches[0]
	}
	union := branches[0]
	for _, branch := range branches[1:] {
		union = union.UnionAll(branch)
	}
	return r.bun.NewSelect().ColumnExpr(`*`).TableExpr(`(?) AS merged`, union).OrderExpr(orderBy).Limit(limit)
}

// eachNamespace makes a branch for each namespace, or one for all when the list is nil.
func eachNamespace(namespaces []int, branch func(namespace *int) *bun.SelectQuery) []*bun.SelectQuery {
	if namespaces == nil {
		return []*bun.SelectQuery{branch(nil)}
	}
	if len(namespaces) == 0 {
		return []*bun.SelectQuery{branch(nil).Where(`false`)}
	}
	branches := make([]*bun.SelectQuery, len(namespaces))
	for i := range namespaces {
		branches[i] = branch(&namespaces[i])
	}
	return branches
}
