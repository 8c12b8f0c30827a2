package mwapi

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/stetwiki/stet/model"
)

// query is one action=query.
type query struct {
	*call
	pageSet
	result object
	// next holds, by module, the parameters that go on with it.
	next object
}

// runQuery runs the modules that are not finished. The parameter continue lists those that are, after "||", and
// starts with "-" once the pages and their props are.
func (c *call) runQuery() error {
	q := &query{call: c, result: object{}, next: object{}}
	batch, list, wellFormed := strings.Cut(c.text("continue"), "||")
	if !wellFormed && batch != "" {
		c.fail(badContinue())
	}
	finished := strings.FieldsFunc(list, func(r rune) bool { return r == '|' })
	modules, raw, indexed := q.chosen(), c.has("rawcontinue"), c.has("indexpageids")
	if batch != "-" {
		c.fail(q.findPages())
	}
	complete := true
	for _, m := range modules {
		if slices.Contains(finished, m.name) || m.group == "prop" && batch == "-" {
			c.modules = append(c.modules, m)
			continue
		}
		if c.enter(m); c.err == nil {
			c.fail(m.query(q))
		}
		if q.next[m.name] == nil {
			finished = append(finished, m.name)
		} else if m.group == "prop" {
			complete = false
		}
	}
	if q.addPages(indexed); len(q.result) > 0 {
		c.answer["query"] = q.result
	}
	c.answer.flag("batchcomplete", complete && !raw)
	if raw && len(q.next) > 0 {
		c.answer["query-continue"] = q.next
	} else if len(q.next) > 0 {
		q.addContinue(complete, finished)
	}
	return c.err
}

func (q *query) chosen() (modules []*module) {
	for _, group := range []string{"prop", "list", "meta"} {
		for _, name := range q.list(group) {
			if m := find(q.api.submodules, group, name); m != nil {
				modules = append(modules, m)
			} else {
				q.fail(refuse("badvalue", "%s=%.60s is not supported; %[1]s can be %[3]s", group, name, namesOf(q.api.submodules, group)))
			}
		}
	}
	return modules
}

func (q *query) addContinue(complete bool, finished []string) {
	batch := ""
	if complete {
		batch = "-"
		finished = slices.DeleteFunc(finished, func(name string) bool { return find(q.api.submodules, "prop", name) != nil })
	}
	next := object{"continue": batch + "||" + strings.Join(finished, "|")}
	for name := range q.next {
		next.add(q.next.child(name))
	}
	q.answer["continue"] = next
}

// goOn sets a parameter that continues the current module.
func (q *query) goOn(name, value string) { q.next.child(q.module.name)[q.module.prefix+name] = value }

func (q *query) goOnAfter(info model.PageInfo) {
	if info.HasNextPage {
		q.goOn("continue", *info.EndCursor)
	}
}

func badContinue() error {
	return refuse("badcontinue", "send back the values under continue unchanged")
}

// cursorFault names the one bad input that is left when a list is read: its cursor.
func cursorFault(err error) error {
	if model.CodeOf(err) == model.ErrorCodeBadInput {
		return badContinue()
	}
	return err
}

// window reads limit and continue.
func (q *query) window() model.Window {
	const defaultLimit = 10
	window := model.Window{First: defaultLimit, After: q.text("continue")}
	if q.text("limit") == "max" {
		window.First = model.MaxFirst
		q.answer.child("limits")[q.module.name] = window.First
	} else if limit := q.integer("limit"); limit != nil {
		if window.First = min(max(*limit, 1), model.MaxFirst); window.First != *limit && q.err == nil {
			q.warn("outofrange", "%slimit goes from 1 to %d, so it was taken as %d", q.module.prefix, model.MaxFirst, window.First)
		}
	}
	return window
}

// period is a list's order, and its bounds in time.
type period struct {
	order        model.Order
	since, until *time.Time
}

// period reads dir, start and end. Each bound takes in the whole of its second.
func (q *query) period(usualDirection string) period {
	start, end := q.second("start", q.session.Now()), q.second("end", q.session.Now())
	p := period{model.OrderOldestFirst, start, end}
	if cmp.Or(q.choice("dir", "", "newer", "older"), usualDirection) == "older" {
		p = period{model.OrderNewestFirst, end, start}
	}
	if p.until != nil {
		p.until = new(p.until.Add(time.Second - time.Microsecond))
	}
	return p
}

// sift reads a window of the revisions that pass a filter which the wiki's lists lack. It looks at no more than
// MaxFirst of them, so the window may be short although the list goes on, as MediaWiki's may.
func sift(window model.Window, read func(model.Window) (model.Revisions, error), keep func(*model.Revision) bool) (model.Revisions, error) {
	drop := func(r *model.Revision) bool { return !keep(r) }
	list, err := read(window)
	if err == nil && list.PageInfo.HasNextPage && slices.ContainsFunc(list.Nodes, drop) {
		list, err = read(model.Window{First: model.MaxFirst, After: window.After})
		wanted := window.First
		last := slices.IndexFunc(list.Nodes, func(r *model.Revision) bool {
			if keep(r) {
				wanted--
			}
			return wanted == 0
		})
		// Only the end of a window has a cursor.
		if last >= 0 && slices.ContainsFunc(list.Nodes[last+1:], keep) {
			list, err = read(model.Window{First: last + 1, After: window.After})
		}
	}
	list.Nodes = slices.DeleteFunc(list.Nodes, drop)
	return list, cursorFault(err)
}

// user reads a parameter that names a user. One that nobody has gets the id 0, as does a parameter left out.
func (q *query) user(name string) *model.User {
	if !q.has(name) {
		return &model.User{}
	}
	return q.findUser(name, q.text(name))
}

func (q *query) findUser(name, value string) *model.User {
	if q.checkUser(name, value); q.err != nil {
		return &model.User{}
	}
	user, err := q.session.User(q.ctx, value)
	q.fail(err)
	return new(model.Value(user))
}
