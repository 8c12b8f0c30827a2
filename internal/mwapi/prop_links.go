package mwapi

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// link leads from a page to one of its categories or templates.
type link struct {
	from model.ID
	to   model.Title
}

func (l link) compare(other link) int {
	return cmp.Or(cmp.Compare(l.from, other.from), cmp.Compare(l.to.Namespace, other.to.Namespace),
		strings.Compare(asKey(l.to.Name), asKey(other.to.Name)))
}

func (l link) String() string {
	return fmt.Sprintf("%d|%d|%s", l.from, l.to.Namespace, asKey(l.to.Name))
}

func parseLink(text string) (link, error) {
	from, rest, _ := strings.Cut(text, "|")
	namespace, name, _ := strings.Cut(rest, "|")
	id, badID := model.ParseID(from)
	number, badNumber := strconv.Atoi(namespace)
	if badID != nil || badNumber != nil {
		return link{}, badContinue()
	}
	return link{from: id, to: model.Title{Namespace: number, Name: name}}, nil
}

// linkFinder finds all the links of some pages that the parameters ask for.
type linkFinder func(*query, []*wiki.Page) ([]link, error)

// linkModule declares a prop that lists links. Finish adds what an entry has beside its title, and may be nil.
func linkModule(name, prefix string, find linkFinder, finish func(*query, object), parameters ...param.Parameter) *module {
	describe := func(q *query) error {
		links, err := q.readLinks(find)
		for _, l := range links {
			entry := q.titled(l.to)
			if finish != nil {
				finish(q, entry)
			}
			q.byID[l.from].Append(name, entry)
		}
		return err
	}
	generate := func(q *query) (found generated, _ error) {
		links, err := q.readLinks(find)
		for _, l := range links {
			found.titles = append(found.titles, l.to)
		}
		return found, err
	}
	return submodule(groupProp, name, prefix, describe, parameters...).
		with(windowParameters).with([]param.Parameter{directionParameter}).generating(generate)
}

// readLinks returns one window of the set's links, by page and then by title.
func (q *query) readLinks(find linkFinder) (links []link, err error) {
	// Finding templates reads texts, so it takes a few pages at a time.
	const pagesAtOnce = 25
	sign := 1
	if q.descending() {
		sign = -1
	}
	isPast := func(link) bool { return false }
	pages := slices.SortedFunc(slices.Values(q.pages), func(a, b *wiki.Page) int { return sign * cmp.Compare(a.ID, b.ID) })
	if q.Has("continue") {
		first, err := parseLink(q.Text("continue"))
		if err != nil {
			return nil, err
		}
		isPast = func(l link) bool { return sign*l.compare(first) < 0 }
		pages = slices.DeleteFunc(pages, func(page *wiki.Page) bool { return sign*cmp.Compare(page.ID, first.from) < 0 })
	}
	limit := q.limit()
	for some := range slices.Chunk(pages, pagesAtOnce) {
		found, err := find(q, some)
		if err != nil {
			return nil, err
		}
		slices.SortFunc(found, func(a, b link) int { return sign * a.compare(b) })
		links = append(links, slices.DeleteFunc(found, isPast)...)
		if len(links) > limit {
			q.goOn("continue", links[limit].String())
			return links[:limit], nil
		}
	}
	return links, nil
}

// onlyTo keeps the links to the titles in a parameter, if it has any.
func (q *query) onlyTo(name string, links []link) []link {
	if len(q.List(name)) == 0 {
		return links
	}
	wanted := map[model.Title]bool{}
	for _, raw := range q.List(name) {
		if title, err := q.session.Site().Parse(withoutFragment(raw)); err == nil {
			wanted[title] = true
		}
	}
	return slices.DeleteFunc(links, func(l link) bool { return !wanted[l.to] })
}

func categoriesModule() *module {
	// No category is a hidden one.
	finish := func(q *query, entry object) {
		if q.Set("prop")["hidden"] {
			entry["hidden"] = false
		}
	}
	return linkModule("categories", "cl", (*query).findCategories, finish,
		param.Parts("prop", "", "hidden"), showParameter("hidden"), param.String("categories").Multi())
}

func (q *query) findCategories(pages []*wiki.Page) (links []link, _ error) {
	if !q.conditions().allows("hidden", false) {
		return nil, q.Err
	}
	for _, page := range pages {
		for _, name := range page.Links.Categories {
			links = append(links, link{from: page.ID, to: model.Title{Namespace: model.NamespaceCategory, Name: name}})
		}
	}
	return q.onlyTo("categories", links), q.Err
}

func templatesModule() *module {
	return linkModule("templates", "tl", (*query).findTemplates, nil, param.Namespaces(), param.String("templates").Multi())
}

func (q *query) findTemplates(pages []*wiki.Page) (links []link, _ error) {
	namespaces := q.Integers("namespace")
	includes, err := q.session.Includes(q.ctx, pages, wiki.RenderingLatest)
	for id, ofPage := range includes {
		for _, include := range ofPage.List {
			if namespaces == nil || slices.Contains(namespaces, include.Title.Namespace) {
				links = append(links, link{from: id, to: include.Title})
			}
		}
	}
	return q.onlyTo("templates", links), err
}

func categoryInfoModule() *module {
	return submodule(groupProp, "categoryinfo", "ci", (*query).categoryInfo)
}

func (q *query) categoryInfo() error {
	var names []string
	for title := range q.byTitle {
		if title.Namespace == model.NamespaceCategory {
			names = append(names, title.Name)
		}
	}
	if names == nil {
		return nil
	}
	sizes, err := q.api.Census.Categories(q.ctx, q.session, names)
	for _, name := range names {
		entry := q.byTitle[model.Title{Namespace: model.NamespaceCategory, Name: name}]
		size, hasMembers := sizes[name]
		if hasMembers || entry["pageid"] != nil {
			entry["categoryinfo"] = object{
				"size": size.Pages + size.Files + size.Subcategories, "pages": size.Pages, "files": size.Files,
				"subcats": size.Subcategories, "hidden": false,
			}
		}
	}
	return err
}
