package mwapi

import (
	"slices"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

// windowParameters page through a list.
var windowParameters = []param.Parameter{param.Limit(), param.String("continue")}

// limit reads the size of a window.
func (q *query) limit() int {
	limit, isMax := q.Limit()
	if isMax {
		q.answer.Child("limits")[q.module.name()] = limit
	}
	return limit
}

func (q *query) window() model.Window {
	return model.Window{First: q.limit(), After: q.Text("continue")}
}

// goOn sets a parameter that continues the running module.
func (q *query) goOn(name string, value any) { q.next[q.Spell(name)] = value }

func (q *query) goOnAfter(info model.PageInfo) {
	if info.HasNextPage {
		q.goOn("continue", *info.EndCursor)
	}
}

// cursorFault names the one bad input that is left when a list is read: its cursor.
func cursorFault(err error) error {
	if model.CodeOf(err) == model.ErrorCodeBadInput {
		return badContinue()
	}
	return err
}

// periodParameters order a list in time, usually in this direction, and bound it.
func periodParameters(usual string) []param.Parameter {
	return []param.Parameter{
		param.Timestamp("start"), param.Timestamp("end"), param.Choice("dir", "newer", "older").Default(usual).TakesEmpty(),
	}
}

// period lets each bound take in the whole of its second.
func (q *query) period() model.Period {
	start, end := q.Second("start", q.session.Now()), q.Second("end", q.session.Now())
	period := model.Period{Order: model.OrderOldestFirst, Since: start, Until: end}
	if q.Text("dir") == "older" {
		period = model.Period{Order: model.OrderNewestFirst, Since: end, Until: start}
	}
	if period.Until != nil {
		period.Until = new(period.Until.Add(time.Second - time.Microsecond))
	}
	return period
}

// reader reads one window of a list.
type reader[T any] func(model.Window) (model.Connection[T], error)

// backwards reads a list from its end.
func backwards[T any](read reader[T]) reader[T] {
	return func(window model.Window) (model.Connection[T], error) {
		list, err := read(model.Window{First: window.First, Backward: true, Before: window.After})
		slices.Reverse(list.Nodes)
		list.PageInfo = model.PageInfo{HasNextPage: list.PageInfo.HasPreviousPage, EndCursor: list.PageInfo.StartCursor}
		return list, err
	}
}

// sieve keeps the rows that pass a filter which the wiki's lists lack. It may reuse the slice.
type sieve[T any] func([]T) ([]T, error)

func keeping[T any](keep func(T) bool) sieve[T] {
	return func(rows []T) ([]T, error) {
		return slices.DeleteFunc(rows, func(row T) bool { return !keep(row) }), nil
	}
}

// sift reads a window of the rows that pass a sieve. It looks at no more than MaxFirst of them, so the window may be
// short although the list goes on, as MediaWiki's may.
func sift[T any](window model.Window, read reader[T], narrow sieve[T]) (model.Connection[T], error) {
	readNarrowed := func(size int) (model.Connection[T], error) {
		list, err := read(model.Window{First: size, After: window.After})
		if err != nil {
			return list, cursorFault(err)
		}
		list.Nodes, err = narrow(slices.Clone(list.Nodes))
		return list, err
	}
	list, err := readNarrowed(window.First)
	if err != nil {
		return list, err
	}
	if !list.PageInfo.HasNextPage || len(list.Nodes) == window.First || window.First == model.MaxFirst {
		return list, nil
	}
	list, err = readNarrowed(model.MaxFirst)
	return shorten(list, window.First), err
}

// shorten cuts a window to a size of at least 1, so that it goes on after that.
func shorten[T any](list model.Connection[T], size int) model.Connection[T] {
	if len(list.Nodes) > size {
		list.Nodes = list.Nodes[:size]
		list.PageInfo = model.PageInfo{HasNextPage: true, EndCursor: new(list.CursorOf(list.Nodes[size-1]))}
	}
	return list
}

// readWindow reads the window that the parameters ask for, and says how to go on.
func readWindow[T any](q *query, read reader[T], narrow sieve[T]) ([]T, error) {
	if narrow == nil {
		narrow = func(rows []T) ([]T, error) { return rows, nil }
	}
	window := q.window()
	if q.Err != nil {
		return nil, q.Err
	}
	list, err := sift(window, read, narrow)
	q.goOnAfter(list.PageInfo)
	return list.Nodes, err
}

// showParameter declares show, which takes each of these conditions or its opposite.
func showParameter(conditions string, others ...string) param.Parameter {
	for condition := range strings.FieldsSeq(conditions) {
		others = append(others, condition, "!"+condition)
	}
	return param.Choice("show", others...).Multi().Strict()
}

// conditions has what show asks of each condition, or nil.
type conditions map[string]*bool

func (q *query) conditions() conditions {
	show := conditions{}
	for _, value := range q.List("show") {
		name, negated := strings.CutPrefix(strings.Replace(value, "unpatrolled", "!patrolled", 1), "!")
		if earlier := show[name]; earlier != nil && *earlier == negated {
			q.Fail(refuse("show", "%s asks for both %s and its opposite", q.Spell("show"), name))
		}
		show[name] = new(!negated)
	}
	return show
}

// allows reports whether a row of which a condition holds, or does not, is to be shown.
func (c conditions) allows(condition string, holds bool) bool {
	return c[condition] == nil || *c[condition] == holds
}
