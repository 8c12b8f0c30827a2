package store

import (
	"strings"
	"time"

	"github.com/stetwiki/stet/model"
)

// sortColumns are a page's sort keys in the table whose index gives a list its order.
type sortColumns struct {
	id, namespace, name, pendingSince string
	// underscores says that name has those for spaces.
	underscores bool
}

// spell gives a page's name as the column has it.
func (c sortColumns) spell(name string) string {
	if c.underscores {
		return strings.ReplaceAll(name, " ", "_")
	}
	return name
}

func (q PageQuery) sortColumns() sortColumns {
	if q.Arrangement.By == model.SortByKey {
		// This spelling is that of an index.
		return sortColumns{id: `p.id`, namespace: `p.namespace`, name: `replace(p.name, ' ', '_')`, underscores: true}
	}
	if q.Category != nil && q.List != ProblemPages {
		return sortColumns{id: `c.page_id`, namespace: `c.namespace`, name: `c.name`, pendingSince: `c.pending_since`}
	}
	return sortColumns{id: `p.id`, namespace: `p.namespace`, name: `p.name`, pendingSince: `p.pending_since`}
}

// pageSorting is the order of one list of pages.
type pageSorting struct {
	kind      cursorKind
	direction direction
	// branchKeys sort one branch, and mergedKeys the union of several.
	branchKeys, mergedKeys []string
	cursorOf               func(*model.Page) cursor
	// past holds for the pages that lie one way from a cursor, in the branch for one namespace or else for all.
	past func(at cursor, way direction, namespace *int) expression
}

func (q PageQuery) sorting() pageSorting {
	columns := q.sortColumns()
	switch q.List {
	case PendingPages:
		if q.Order == model.OrderRiskiestFirst {
			return sortByRisk()
		}
		pendingSince := func(p *model.Page) *time.Time { return p.PendingSince }
		return sortByWait(columns.pendingSince, `pending_since`, columns.id, q.Order, pendingSince)
	case ProblemPages:
		deferralSince := func(p *model.Page) *time.Time { return p.Deferral.Since }
		return sortByWait(`p.deferral_since`, `deferral_since`, columns.id, model.OrderOldestFirst, deferralSince)
	}
	if q.Arrangement.By == model.SortByID {
		return sortByID()
	}
	// Only deleted pages can share a title, and only imported ones a key.
	return sortByTitle(columns, q.List == DeletedPages || columns.underscores)
}

func sortByWait(since, mergedSince, id string, order model.Order, sinceOf func(*model.Page) *time.Time) pageSorting {
	return pageSorting{
		kind:       byWait,
		direction:  directionOf(order),
		branchKeys: []string{since, id},
		mergedKeys: []string{mergedSince, `id`},
		cursorOf: func(p *model.Page) cursor {
			return cursor{kind: byWait, number: sinceOf(p).UnixMicro(), id: p.ID}
		},
		past: func(at cursor, way direction, _ *int) expression {
			return way.past([]string{since, id}, at.time(), at.id)
		},
	}
}

func sortByRisk() pageSorting {
	keys := []string{`p.risk`, `p.id`}
	return pageSorting{
		kind:       byRisk,
		direction:  descending,
		branchKeys: keys,
		mergedKeys: []string{`risk`, `id`},
		cursorOf: func(p *model.Page) cursor {
			return cursor{kind: byRisk, number: int64(p.PendingRisk.Highest.Millionths), id: p.ID}
		},
		past: func(at cursor, way direction, _ *int) expression { return way.past(keys, at.number, at.id) },
	}
}

func sortByID() pageSorting {
	keys := []string{`p.id`}
	return pageSorting{
		kind:       byID,
		direction:  ascending,
		branchKeys: keys,
		mergedKeys: []string{`id`},
		cursorOf:   func(p *model.Page) cursor { return cursor{kind: byID, id: p.ID} },
		past:       func(at cursor, way direction, _ *int) expression { return way.past(keys, at.id) },
	}
}

func sortByTitle(columns sortColumns, breakTiesByID bool) pageSorting {
	keys := []string{columns.namespace, columns.name}
	if breakTiesByID {
		keys = append(keys, columns.id)
	}
	mergedName := `name`
	if columns.underscores {
		mergedName = `replace(name, ' ', '_')`
	}
	return pageSorting{
		kind:       byTitle,
		direction:  ascending,
		branchKeys: keys,
		mergedKeys: []string{`namespace`, mergedName, `id`},
		cursorOf: func(p *model.Page) cursor {
			return cursor{kind: byTitle, number: int64(p.Title.Namespace), name: p.Title.Name, id: p.ID}
		},
		past: func(at cursor, way direction, namespace *int) expression {
			values := []any{at.number, columns.spell(at.name), at.id}[:len(keys)]
			switch {
			case namespace == nil:
				return way.past(keys, values...)
			case int64(*namespace) == at.number:
				return way.past(keys[1:], values[1:]...)
			case way == ascending:
				return expr(`?`, int64(*namespace) > at.number)
			}
			return expr(`?`, int64(*namespace) < at.number)
		},
	}
}
