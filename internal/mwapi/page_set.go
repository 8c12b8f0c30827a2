package mwapi

import (
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

var pageSetParameters = []param.Parameter{
	param.String("titles").Multi(), param.Integer("pageids").Multi(), param.Integer("revids").Multi(),
	param.Boolean("redirects"), param.Boolean("converttitles"),
}

// pageSet is what titles, pageids, revids or a generator name.
type pageSet struct {
	// entries are the objects of the answer, in order. Those of pages are in byID too, and of all good titles in byTitle.
	entries []object
	byID    map[model.ID]object
	byTitle map[model.Title]object
	pages   []*wiki.Page
	missing []model.Title
	// named is nil unless the set is one of revisions.
	named       []*model.Revision
	isGenerated bool
	// followed are the redirects that were passed through, and their notes in the answer.
	followed map[*wiki.Page]object
}

func newPageSet() *pageSet {
	return &pageSet{byID: map[model.ID]object{}, byTitle: map[model.Title]object{}, followed: map[*wiki.Page]object{}}
}

func (q *query) findNamedPages() error {
	sources := q.own.Given("titles", "pageids", "revids")
	if len(sources) == 0 {
		return nil
	}
	if len(sources) > 1 {
		return refuse("multisource", "give only one of titles, pageids and revids")
	}
	if err := q.needRead(); err != nil {
		return err
	}
	if ids := q.own.IDs("revids"); ids != nil {
		return q.findByRevisions(ids)
	}
	targets, err := q.findByIDs(q.own.IDs("pageids"), q.own.Has("redirects"))
	if err != nil {
		return err
	}
	titles, err := q.readTitles(q.own.List("titles"))
	if err != nil {
		return err
	}
	return q.gather(nil, append(targets, titles...))
}

// replacePages puts what a generator found in the place of the pages that it started from.
func (q *query) replacePages(found generated) error {
	q.pageSet = newPageSet()
	q.isGenerated = true
	if len(found.revisions) > 0 {
		return q.takeRevisions(found.revisions)
	}
	err := q.gather(found.pages, found.titles)
	for i, page := range found.pages {
		if entry := q.byID[page.ID]; entry != nil && found.firstIndex > 0 {
			entry["index"] = found.firstIndex + i
		}
	}
	return err
}

func (q *query) readTitles(spellings []string) (titles []model.Title, _ error) {
	site := q.session.Site()
	read, err := q.readLinkTitles(spellings)
	if err != nil {
		return nil, err
	}
	for i, raw := range spellings {
		title, invalid := read[i].Title, read[i].Err
		if model.CauseOf(invalid) == model.CauseVirtualNamespace {
			title, invalid = site.ParseTarget(withoutFragment(raw))
		}
		switch {
		case invalid != nil:
			q.entries = append(q.entries, object{"title": raw, "invalid": true, "invalidreason": invalid.Error()})
			continue
		case title.Namespace < 0:
			q.entries = append(q.entries, q.titled(title).Add(object{"special": true, "missing": true}))
		default:
			titles = append(titles, title)
		}
		if site.Format(title) != raw {
			q.result.Append("normalized", object{"fromencoded": false, "from": raw, "to": site.Format(title)})
		}
	}
	return titles, nil
}

// findByIDs adds pages to the set, and returns the titles that those which it follows redirect to.
func (q *query) findByIDs(ids []model.ID, follows bool) (targets []model.Title, err error) {
	if len(ids) == 0 {
		return nil, nil
	}
	found, err := q.session.Pages(q.ctx, ids)
	for _, id := range ids {
		if page := found[id]; page == nil || page.Deleted {
			q.entries = append(q.entries, object{"pageid": id, "missing": true})
		} else {
			targets = append(targets, q.takeOrFollow(page, follows)...)
		}
	}
	return targets, err
}

// gather adds pages and titles to the set, or with redirects what they lead to.
func (q *query) gather(pages []*wiki.Page, titles []model.Title) error {
	const maxRedirects = 10
	follows := q.own.Has("redirects")
	seen := map[model.Title]bool{}
	for _, page := range pages {
		seen[page.Title] = true
		titles = append(titles, q.takeOrFollow(page, follows)...)
	}
	for hops := 0; len(titles) > 0; hops++ {
		found, err := q.session.PagesByTitle(q.ctx, titles)
		if err != nil {
			return err
		}
		var targets []model.Title
		for _, title := range titles {
			switch {
			case seen[title]:
			case found[title] == nil:
				q.takeMissing(title)
			default:
				targets = append(targets, q.takeOrFollow(found[title], follows && hops < maxRedirects)...)
			}
			seen[title] = true
		}
		titles = targets
	}
	return q.noteFragments()
}

// takeOrFollow adds a page to the set, or else returns the title that it redirects to.
func (q *query) takeOrFollow(page *wiki.Page, follows bool) []model.Title {
	target, noTarget := q.session.Site().Parse(page.Links.Redirect)
	if !follows || noTarget != nil {
		q.take(page)
		return nil
	}
	q.followed[page] = object{"from": q.session.Site().Format(page.Title), "to": page.Links.Redirect}
	q.result.Append("redirects", q.followed[page])
	return []model.Title{target}
}

func (q *query) take(page *wiki.Page) {
	if q.byID[page.ID] != nil {
		return
	}
	entry := q.identified(page)
	q.byID[page.ID] = entry
	q.byTitle[page.Title] = entry
	q.pages = append(q.pages, page)
	q.entries = append(q.entries, entry)
}

func (q *query) takeMissing(title model.Title) {
	entry := q.titled(title).Add(object{"missing": true})
	q.byTitle[title] = entry
	q.missing = append(q.missing, title)
	q.entries = append(q.entries, entry)
}

// noteFragments reads the redirects' texts, since only their titles are stored.
func (q *query) noteFragments() error {
	if len(q.followed) == 0 {
		return nil
	}
	latest, err := q.latestOf(slices.Collect(maps.Keys(q.followed)))
	if err != nil {
		return err
	}
	var slots []model.Slot
	for _, r := range latest {
		slots = append(slots, r.Content.Main())
	}
	texts, err := q.session.Texts(q.ctx, slots)
	for page, note := range q.followed {
		text := texts[model.Value(latest[page.Latest.ID]).Content.Main().Hash]
		if fragment := q.session.Site().Syntax().RedirectFragment(text); fragment != "" {
			note["tofragment"] = fragment
		}
	}
	return err
}

func (q *query) findByRevisions(ids []model.ID) error {
	found, err := q.session.Revisions(q.ctx, ids)
	if err != nil {
		return err
	}
	var good []*model.Revision
	var bad answer.Keyed
	for _, id := range slices.Sorted(slices.Values(ids)) {
		if r := found[id]; r != nil && !r.Deleted {
			good = append(good, r)
		} else {
			bad = bad.With(id.String(), object{"revid": id, "missing": true})
		}
	}
	if bad != nil {
		q.result["badrevids"] = bad
	}
	return q.takeRevisions(good)
}

func (q *query) takeRevisions(list []*model.Revision) error {
	q.named = append([]*model.Revision{}, list...)
	_, err := q.findByIDs(distinct(list, pageOf), false)
	return err
}

func pageOf(r *model.Revision) model.ID { return r.PageID }

// addPages writes the set as a list, or in format version 1 by id, counting down from -1 for entries without one.
func (q *query) addPages() {
	if len(q.entries) == 0 {
		return
	}
	var byKey answer.Keyed
	var keys []string
	var unnamed model.ID
	for _, entry := range q.entries {
		id, hasID := entry["pageid"].(model.ID)
		if !hasID {
			unnamed--
			id = unnamed
		}
		byKey = byKey.With(id.String(), entry)
		keys = append(keys, id.String())
	}
	q.result["pages"] = byKey
	if q.style.Modern {
		q.result["pages"] = q.entries
	}
	if q.own.Has("indexpageids") {
		q.result["pageids"] = keys
	}
}

// latestOf finds pages' latest revisions, by their own ids.
func (c *call) latestOf(pages []*wiki.Page) (map[model.ID]*model.Revision, error) {
	return c.session.Revisions(c.ctx, distinct(pages, func(page *wiki.Page) model.ID { return page.Latest.ID }))
}
