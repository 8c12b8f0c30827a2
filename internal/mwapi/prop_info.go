package mwapi

import (
	"cmp"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func infoModule() *module {
	return submodule(groupProp, "info", "in", (*query).info,
		param.Parts("prop", "", "protection watched talkid subjectid associatedpage url"),
		param.String("testactions").Multi(), param.Option("testactionsdetail", "boolean", "full", "quick"))
}

func (q *query) info() error {
	parts := q.Set("prop")
	if err := q.checkRepeated(parts); err != nil {
		return err
	}
	latest, err := q.latestOf(q.pages)
	if err != nil {
		return err
	}
	for _, title := range q.missing {
		q.describePage(&wiki.Page{Page: model.Page{Title: title}}, model.ModelWikitext, parts)
	}
	for _, page := range q.pages {
		r := model.Value(latest[page.Latest.ID])
		entry := q.describePage(page, contentModelOf(&r), parts)
		entry.Add(object{"touched": timestamp(r.CreatedAt), "lastrevid": page.Latest.ID, "length": page.Latest.Size})
		entry.Flag("redirect", page.Links.Redirect != "")
		entry.Flag("new", page.Latest.Seq == 1)
	}
	if parts["watched"] {
		q.Fail(q.describeWatches())
	}
	if parts["talkid"] || parts["subjectid"] {
		q.Fail(q.describeAssociated(parts))
	}
	return q.Err
}

// checkRepeated bounds the client's own words that every page's entry repeats.
func (q *query) checkRepeated(parts param.Set) error {
	const maxBytes = 2000
	if name := q.Spell("testactions"); len(q.Sent[name]) > maxBytes {
		return refuse("badvalue", "%s takes at most %d bytes; test fewer actions at a time", name, maxBytes)
	}
	if parts["url"] && len(q.r.Host) > maxBytes {
		return refuse("badrequest", "the header Host is over %d bytes", maxBytes)
	}
	return nil
}

func contentModelOf(r *model.Revision) string {
	return cmp.Or(r.Content.Main().Model, model.ModelWikitext)
}

// describePage writes what a title has with or without a page. One without has the id 0.
func (q *query) describePage(page *wiki.Page, contentModel string, parts param.Set) object {
	site := q.session.Site()
	language := site.Language()
	entry := q.byTitle[page.Title].Add(object{
		"contentmodel": contentModel, "pagelanguagedir": "ltr",
		"pagelanguage": cmp.Or(language.Code, defaultLanguage), "pagelanguagehtmlcode": cmp.Or(language.Tag, defaultLanguage),
	})
	if language.RightToLeft {
		entry["pagelanguagedir"] = "rtl"
	}
	if parts["protection"] {
		entry.Add(object{"protection": describeProtection(page.Protection, neverInLists), "restrictiontypes": protectedActions})
		if page.ID == 0 {
			entry["restrictiontypes"] = []string{"create"}
		}
	}
	if parts["watched"] {
		entry["watched"] = false
	}
	if parts["associatedpage"] && site.Has(associated(page.Title).Namespace) {
		entry["associatedpage"] = site.Format(associated(page.Title))
	}
	if parts["url"] {
		title := site.Format(page.Title)
		entry.Add(object{"fullurl": q.url(readPath, title), "canonicalurl": q.url(readPath, title), "editurl": q.url(editPath, title)})
	}
	for _, action := range q.List("testactions") {
		entry.Child("actions")[action] = q.testAction(page, action)
	}
	return entry
}

func describeProtection(p model.Protection, never string) []object {
	return slices.DeleteFunc([]object{
		{"type": "edit", "level": p.Edit, "expiry": expiry(p.ExpiresAt, never)},
		{"type": "move", "level": p.Move, "expiry": expiry(p.ExpiresAt, never)},
	}, func(o object) bool { return o["level"] == "" })
}

func (q *query) describeWatches() error {
	watches, err := q.session.Watches(q.ctx, slices.Collect(maps.Keys(q.byID)))
	for id, watch := range watches {
		describeWatch(q.byID[id], watch)
	}
	return err
}

func (q *query) describeAssociated(parts param.Set) error {
	var titles []model.Title
	for title := range q.byTitle {
		titles = append(titles, associated(title))
	}
	pages, err := q.session.PagesByTitle(q.ctx, titles)
	for title, page := range pages {
		part := "subjectid"
		if isTalk(title) {
			part = "talkid"
		}
		if parts[part] {
			q.byTitle[associated(title)][part] = page.ID
		}
	}
	return err
}

// testAction says whether the actor may do something to a page, or with testactionsdetail why not.
func (q *query) testAction(page *wiki.Page, action string) any {
	allowed := q.mayDo(page, action)
	if q.Text("testactionsdetail") == "boolean" {
		return allowed
	}
	if allowed {
		return []object{}
	}
	refused := refuse("permissiondenied", "you may not do this here")
	actor := q.session.Actor()
	if actor.Block != nil {
		refused = refuse(causeCodes[model.CauseBlocked], "you are blocked")
	} else if err := q.session.Policy().MayEdit(actor, &page.Page); model.CauseOf(err) != "" {
		refused = q.api.explain(q.ctx, err)
	}
	return []object{q.style.Message(refused.Code, refused.Info)}
}

// mayDo takes any action that is not one on a page for the name of a right, as MediaWiki does.
func (q *query) mayDo(page *wiki.Page, action string) bool {
	can := q.session.Abilities(page)
	allowed, isOnPage := map[string]bool{
		"read": true, "edit": can.Edit, "create": can.Edit, "move": can.Move, "delete": can.Delete, "undelete": can.Delete,
		"protect": can.Protect, "rollback": can.Rollback, "patrol": can.Patrol, "review": can.ReviewLevel > 0,
		"stablesettings": can.Stabilize,
	}[action]
	if isOnPage {
		return allowed
	}
	actor := q.session.Actor()
	return actor.Block == nil && slices.Contains(withImplied(actor.Rights()), action)
}

func imageInfoModule() *module {
	return submodule(groupProp, "imageinfo", "ii", (*query).imageInfo,
		param.Parts("prop", "timestamp user", "archivename badfile bitdepth canonicaltitle comment commonmetadata dimensions "+
			"extmetadata mediatype metadata mime parsedcomment sha1 size thumbmime uploadwarning url userid"),
		param.Limit().Default("1"), param.String("continue"), param.Timestamp("start"), param.Timestamp("end"),
		param.Integer("urlwidth").Default("-1"), param.Integer("urlheight").Default("-1"), param.String("urlparam"),
		param.Boolean("localonly"))
}

// imageInfo answers as a wiki to which no file was ever uploaded.
func (q *query) imageInfo() error {
	for title, entry := range q.byTitle {
		if title.Namespace == model.NamespaceFile {
			entry["imagerepository"] = ""
		}
	}
	return nil
}
