package mwapi

import (
	"bytes"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func queryModule(all modules) *module {
	return readAction("query", (*call).runQuery,
		param.Submodule(groupProp, all.inGroup(groupProp)).Multi(),
		param.Submodule(groupList, all.inGroup(groupList)).Multi(),
		param.Submodule(groupMeta, all.inGroup(groupMeta)).Multi(),
		param.Submodule("generator", all.paths(func(m *module) bool { return m.generate != nil })),
		param.Boolean("indexpageids"), param.Boolean("export"), param.Boolean("exportnowrap"), param.Option("exportschema", "0.11"),
		param.String("continue"), param.Boolean("rawcontinue"),
	).with(pageSetParameters).forAnyone()
}

// query is one action=query.
type query struct {
	*call
	*pageSet
	// own are the parameters of the action, and module is the submodule that is running.
	own    *param.Values
	module *module
	result object
	// next gathers the parameters that go on with that module.
	next object
}

// generated is what a generator names: pages, titles or revisions.
type generated struct {
	pages     []*wiki.Page
	titles    []model.Title
	revisions []*model.Revision
	// firstIndex is the place of the first page among a search's hits, from 1, and otherwise 0.
	firstIndex int
}

func (c *call) newQuery() *query {
	return &query{call: c, pageSet: newPageSet(), own: c.Values, result: object{}}
}

// runQuery runs the modules that are not finished.
func (c *call) runQuery() error {
	q := c.newQuery()
	sofar, err := readProgress(c.Text("continue"))
	if err != nil {
		return err
	}
	q.findBatch(sofar)
	for _, group := range []string{groupProp, groupList, groupMeta} {
		for _, name := range q.own.List(group) {
			q.runUnlessFinished(c.api.modules[queryPath+name], sofar)
		}
	}
	if c.Err != nil {
		return c.Err
	}
	if q.own.Has("export") {
		if err := q.export(); err != nil {
			return err
		}
	}
	q.addPages()
	if len(q.result) > 0 {
		c.answer["query"] = q.result
	}
	if q.own.Has("rawcontinue") {
		c.answer.Add(sofar.describeRaw())
	} else {
		c.answer.Add(sofar.describe(c.Sent))
	}
	return nil
}

// findBatch finds the pages that the props are about.
func (q *query) findBatch(sofar *progress) {
	generator := q.api.modules[queryPath+q.own.Text("generator")]
	if !sofar.pagesDone {
		q.Fail(q.findNamedPages())
	}
	if generator == nil {
		return
	}
	prefix := "g" + generator.Prefix
	if sofar.pagesDone {
		q.Skip(&generator.Module, prefix)
		return
	}
	var found generated
	q.begin(generator, prefix)
	if q.Err != nil {
		return
	}
	found, err := generator.generate(q)
	q.Fail(err)
	if q.Err != nil {
		return
	}
	sofar.noteGenerator(generator, q.next)
	q.Fail(q.replacePages(found))
}

func (q *query) runUnlessFinished(m *module, sofar *progress) {
	if sofar.isFinished(m) {
		q.Skip(&m.Module, m.Prefix)
		sofar.note(m, nil)
		if q.Sent[m.Prefix+"limit"] == "max" {
			q.answer.Child("limits")[m.name()] = model.MaxFirst
		}
		return
	}
	q.begin(m, m.Prefix)
	if q.Err == nil {
		q.Fail(m.query(q))
	}
	sofar.note(m, q.next)
}

func (q *query) begin(m *module, prefix string) {
	q.module = m
	q.next = object{}
	q.checkMayRead(m)
	q.enter(m, prefix)
}

// list writes the running module's list.
func (q *query) list(entries []object) { q.result[q.module.name()] = append([]object{}, entries...) }

// export writes the pages' latest revisions as an XML export.
func (q *query) export() error {
	if err := q.needRead(); err != nil {
		return err
	}
	var document bytes.Buffer
	if err := q.api.Export.Pages(q.ctx, q.session, q.pages, &document); err != nil {
		return err
	}
	switch {
	case q.own.Has("exportnowrap"):
		q.document = document.Bytes()
	case q.style.Modern:
		q.result["export"] = document.String()
	default:
		q.result["export"] = object{q.style.Content("export"): document.String()}
	}
	return nil
}
