package mwapi

import (
	"cmp"
	"encoding/hex"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/search"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

var (
	directionParameter = param.Option("dir", "ascending", "descending")
	redirectParameter  = param.Option("filterredir", "all", "redirects", "nonredirects")
)

func (q *query) descending() bool {
	return slices.Contains([]string{"descending", "desc", "older"}, q.Text("dir"))
}

func (q *query) redirectFilter() *bool {
	return map[string]*bool{"redirects": new(true), "nonredirects": new(false)}[q.Text("filterredir")]
}

// pageListModule declares a list of pages, which can also be a generator. Describe writes one entry.
func pageListModule(name, prefix string, find func(*query) ([]*wiki.Page, error), describe func(*query, *wiki.Page) object,
	parameters ...param.Parameter) *module {
	list := func(q *query) error {
		pages, err := find(q)
		var entries []object
		for _, page := range pages {
			entries = append(entries, describe(q, page))
		}
		q.list(entries)
		return err
	}
	generate := func(q *query) (generated, error) {
		pages, err := find(q)
		return generated{pages: pages}, err
	}
	return submodule(groupList, name, prefix, list, parameters...).with(windowParameters).generating(generate)
}

// pagesIn reads a list from its start.
func (q *query) pagesIn(list wiki.PageList) reader[*wiki.Page] {
	return func(window model.Window) (model.Connection[*wiki.Page], error) { return list.Read(q.ctx, window) }
}

// inDirection reads a list as dir asks.
func (q *query) inDirection(read reader[*wiki.Page]) reader[*wiki.Page] {
	if q.descending() {
		return backwards(read)
	}
	return read
}

// inOrder puts the bound that a list starts at, and the one that it ends at, in ascending order.
func inOrder[T any](q *query, start, end T) (low, high T) {
	if q.descending() {
		return end, start
	}
	return start, end
}

var byKey = model.Arrangement{By: model.SortByKey}

func allPagesModule() *module {
	return pageListModule("allpages", "ap", (*query).findAllPages, (*query).identified,
		param.Namespace().Default("0"), param.String("from"), param.String("to"), param.String("prefix"), redirectParameter, directionParameter,
	).refusing("minsize maxsize prtype prlevel prfiltercascade prexpiry filterlanglinks")
}

func (q *query) findAllPages() ([]*wiki.Page, error) {
	namespace := *q.Integer("namespace")
	// With its namespace's prefix, a name cannot be taken for a title in another.
	within := func(name string) *string {
		if q.Text(name) == "" {
			return nil
		}
		return new(q.session.Site().Format(model.Title{Namespace: namespace, Name: q.Text(name)}))
	}
	filter := model.PageFilter{Namespaces: []int{namespace}, TitlePrefix: within("prefix"), Redirect: q.redirectFilter()}
	filter.FromTitle, filter.ToTitle = inOrder(q, within("from"), within("to"))
	list, err := q.session.AllPages(filter)
	q.Fail(err)
	return readWindow(q, q.inDirection(q.pagesIn(list.Arranged(byKey))), nil)
}

func categoryMembersModule() *module {
	return pageListModule("categorymembers", "cm", (*query).findCategoryMembers, (*query).describeMember,
		param.Parts("prop", "ids title", "type sortkey"), param.Parts("type", "page subcat file", "").Strict(), param.Namespaces(),
		param.Option("sort", "sortkey"), param.Option("dir", "ascending", "descending", "asc", "desc", "newer", "older"),
	).with(targetParameters).
		refusing("start end starthexsortkey endhexsortkey startsortkeyprefix endsortkeyprefix startsortkey endsortkey")
}

func memberType(namespace int) string {
	return cmp.Or(map[int]string{model.NamespaceCategory: "subcat", model.NamespaceFile: "file"}[namespace], "page")
}

func (q *query) findCategoryMembers() ([]*wiki.Page, error) {
	category := q.target()
	if category.title.Namespace != model.NamespaceCategory {
		q.Fail(refuse("invalidcategory", "%q is not a category's title", category.spelled))
	}
	if q.Err != nil {
		return nil, q.Err
	}
	filter := model.PageFilter{Category: &category.spelled, Namespaces: q.Integers("namespace")}
	if q.Has("type") {
		asked, types := filter.Namespaces, q.Set("type")
		filter.Namespaces = []int{}
		for _, namespace := range q.session.Site().All() {
			if types[memberType(namespace.ID)] && (asked == nil || slices.Contains(asked, namespace.ID)) {
				filter.Namespaces = append(filter.Namespaces, namespace.ID)
			}
		}
	}
	list, err := q.session.AllPages(filter)
	q.Fail(err)
	return readWindow(q, q.inDirection(q.pagesIn(list)), nil)
}

func (q *query) describeMember(page *wiki.Page) object {
	parts, entry := q.Set("prop"), object{}
	if parts["ids"] {
		entry["pageid"] = page.ID
	}
	if parts["title"] {
		entry.Add(q.titled(page.Title))
	}
	if parts["type"] {
		entry["type"] = memberType(page.Title.Namespace)
	}
	if parts["sortkey"] {
		entry["sortkey"] = hex.EncodeToString([]byte(page.Title.Name))
	}
	return entry
}

func embeddedInModule() *module {
	describe := func(q *query, page *wiki.Page) object {
		entry := q.identified(page)
		entry.Flag("redirect", page.Links.Redirect != "")
		return entry
	}
	return pageListModule("embeddedin", "ei", (*query).findIncluders, describe, param.Namespaces(), redirectParameter, directionParameter).
		with(targetParameters)
}

func (q *query) findIncluders() ([]*wiki.Page, error) {
	included := search.Included{Title: q.target().title}
	read := func(window model.Window) (model.Connection[*wiki.Page], error) {
		lists, err := q.api.Search.IncludedBy(q.ctx, q.session, []search.Included{included}, window)
		return lists[included], err
	}
	namespaces, show := q.Integers("namespace"), conditions{"redirect": q.redirectFilter()}
	return readWindow(q, q.inDirection(read), keeping(func(page *wiki.Page) bool {
		return show.allows("redirect", page.Links.Redirect != "") && (namespaces == nil || slices.Contains(namespaces, page.Title.Namespace))
	}))
}
