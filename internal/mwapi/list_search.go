package mwapi

import (
	"html"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/search"
	"github.com/stetwiki/stet/model"
)

// maxOffset bounds sroffset, since every hit before it is read.
const maxOffset = 10_000

func searchModule() *module {
	generate := func(q *query) (found generated, _ error) {
		hits, err := q.findHits()
		for _, hit := range hits {
			found.pages = append(found.pages, hit.Page)
		}
		found.firstIndex = *q.Integer("offset") + 1
		return found, err
	}
	return submodule(groupList, "search", "sr", (*query).search,
		param.String("search").Required(), param.Namespaces().Default("0"), param.Limit(), param.Integer("offset").Default("0"),
		param.Choice("what", "text", "title"), param.Parts("prop", "size timestamp snippet", ""),
		param.Parts("info", "totalhits suggestion rewrittenquery", ""), param.Option("sort", "relevance"),
		// There is no other wiki to ask, and no query is rewritten.
		param.Boolean("interwiki"), param.Boolean("enablerewrites"),
	).generating(generate)
}

// findHits gives the total only where it has read the last hit.
func (q *query) findHits() ([]*search.Hit, error) {
	offset, limit := *q.Integer("offset"), q.limit()
	if offset < 0 || offset > maxOffset {
		return nil, refuse("badvalue", "%s goes from 0 to %d; narrow the search", q.Spell("offset"), maxOffset)
	}
	hits, err := q.readHits(offset + limit + 1)
	if err != nil {
		return nil, err
	}
	end := offset + limit
	if len(hits) > end && end <= maxOffset {
		q.goOn("offset", end)
	}
	if len(hits) <= end && q.Set("info")["totalhits"] && !q.own.Has("generator") {
		q.result["searchinfo"] = object{"totalhits": len(hits)}
	}
	return hits[min(offset, len(hits)):min(end, len(hits))], nil
}

// readHits returns the best hits, and fewer than are wanted only if there are no more.
func (q *query) readHits(wanted int) (hits []*search.Hit, _ error) {
	var after string
	for len(hits) < wanted {
		window := model.Window{First: min(wanted-len(hits), model.MaxFirst), After: after}
		list, err := q.api.Search.Find(q.ctx, q.session, q.Text("search"), q.Integers("namespace"), window)
		if err != nil {
			return nil, err
		}
		for _, hit := range list.Nodes {
			if q.Text("what") == "title" && !hit.InTitle {
				return hits, nil
			}
			hits = append(hits, hit)
		}
		if !list.PageInfo.HasNextPage {
			break
		}
		after = *list.PageInfo.EndCursor
	}
	return hits, nil
}

func (q *query) search() error {
	hits, err := q.findHits()
	if err != nil {
		return err
	}
	parts := q.Set("prop")
	var snippets map[*search.Hit][]model.SnippetPart
	if parts["snippet"] {
		if snippets, err = q.api.Search.Snippets(q.ctx, hits); err != nil {
			return err
		}
	}
	published, err := q.session.Revisions(q.ctx, distinct(hits, func(hit *search.Hit) model.ID { return hit.Page.Published.ID }))
	var entries []object
	for _, hit := range hits {
		entry := q.identified(hit.Page)
		if r := published[hit.Page.Published.ID]; r != nil {
			entry.Add(describeShared(r, nil, parts))
		}
		if parts["snippet"] {
			entry["snippet"] = snippetHTML(snippets[hit])
		}
		entries = append(entries, entry)
	}
	q.list(entries)
	return err
}

func snippetHTML(parts []model.SnippetPart) string {
	var snippet strings.Builder
	for _, part := range parts {
		if part.Matches {
			snippet.WriteString(`<span class="searchmatch">` + html.EscapeString(part.Text) + `</span>`)
		} else {
			snippet.WriteString(html.EscapeString(part.Text))
		}
	}
	return snippet.String()
}
