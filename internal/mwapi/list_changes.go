package mwapi

import (
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// changeList is what the lists of changes ask of the wiki, and what they sift out themselves.
type changeList struct {
	filter model.ChangeFilter
	order  model.Order
	show   conditions
	// keep may be nil.
	keep func(*model.Revision) bool
}

// changeParameters are those that all lists of changes have.
var changeParameters = slices.Concat(periodParameters("older"), windowParameters, []param.Parameter{param.Namespaces()})

func (q *query) allChanges() changeList {
	period := q.period()
	filter := model.ChangeFilter{Namespaces: q.Integers("namespace"), Since: period.Since, Until: period.Until}
	return changeList{order: period.Order, filter: filter}
}

// shownChanges also reads show, tag and toponly.
func (q *query) shownChanges() changeList {
	l := q.allChanges()
	l.show = q.conditions()
	l.filter.Tag = q.Optional("tag")
	l.filter.Patrolled = l.show["patrolled"]
	l.filter.Anonymous = l.show["anon"]
	l.filter.Bot = l.show["bot"]
	l.filter.LatestOnly = q.Has("toponly") || model.Value(l.show["top"])
	return l
}

// changesBy reads the changes of one user, or of everyone if that is nil.
func (q *query) changesBy(user *model.User, l changeList) reader[*model.Revision] {
	return func(window model.Window) (model.Revisions, error) {
		if user == nil {
			return q.session.RecentChanges(q.ctx, l.filter, l.order, window)
		}
		if user.ID == 0 {
			return model.Revisions{}, nil
		}
		lists, err := q.session.Contributions(q.ctx, []*model.User{user}, l.filter, l.order, window)
		return lists[user.ID], err
	}
}

func (q *query) sieveOf(l changeList) sieve[*model.Revision] {
	return func(list []*model.Revision) (_ []*model.Revision, err error) {
		var pages map[model.ID]*wiki.Page
		if l.show["redirect"] != nil || l.show["top"] != nil {
			pages, err = q.session.Pages(q.ctx, distinct(list, pageOf))
		}
		return slices.DeleteFunc(list, func(r *model.Revision) bool { return !l.passes(r, model.Value(pages[r.PageID])) }), err
	}
}

func (l changeList) passes(r *model.Revision, page wiki.Page) bool {
	return l.show.allows("minor", r.Minor) && l.show.allows("new", r.Seq == 1) && l.show.allows("autopatrolled", isAutopatrolled(r)) &&
		l.show.allows("redirect", page.Links.Redirect != "") && l.show.allows("top", r.ID == page.Latest.ID) &&
		(l.keep == nil || l.keep(r))
}

func isAutopatrolled(r *model.Revision) bool { return r.Patrolled() && r.Mark == model.MarkFirm }

// describeChanges writes the running module's list. Finish adds the fields that only this list has.
func (q *query) describeChanges(list []*model.Revision, parts param.Set, finish func(object, *model.Revision, *wiki.Page)) error {
	users, err := q.usersOf(list)
	if err != nil {
		return err
	}
	pages, err := q.session.Pages(q.ctx, distinct(list, pageOf))
	var entries []object
	for _, r := range list {
		page := pages[r.PageID]
		if page == nil {
			continue
		}
		entry := describeShared(r, users[r.AuthorID], parts)
		if parts["title"] {
			entry.Add(q.titled(page.Title))
		}
		if parts["ids"] {
			entry.Add(object{"pageid": r.PageID, "revid": r.ID})
		}
		if parts["flags"] {
			entry.Add(object{"new": r.Seq == 1, "minor": r.Minor})
		}
		if parts["patrolled"] {
			entry.Add(object{"patrolled": r.Patrolled(), "autopatrolled": isAutopatrolled(r)})
		}
		finish(entry, r, page)
		entries = append(entries, entry)
	}
	q.list(entries)
	return err
}

// pagesOrRevisions is what a list of changes generates.
func (q *query) pagesOrRevisions(list []*model.Revision, wantsPages bool) (found generated, _ error) {
	if !wantsPages {
		return generated{revisions: list}, nil
	}
	pages, err := q.session.Pages(q.ctx, distinct(list, pageOf))
	for _, r := range list {
		if page := pages[r.PageID]; page != nil && !slices.Contains(found.pages, page) {
			found.pages = append(found.pages, page)
		}
	}
	return found, err
}

func recentChangesModule() *module {
	generate := func(q *query) (generated, error) {
		list, err := q.findRecentChanges()
		q.Fail(err)
		return q.pagesOrRevisions(list, !q.Has("generaterevisions"))
	}
	return submodule(groupList, "recentchanges", "rc", (*query).recentChanges,
		param.Parts("prop", "title timestamp ids", "user userid comment parsedcomment flags sizes redirect patrolled tags sha1 loginfo"),
		param.Parts("type", "edit new log categorize", "external"),
		showParameter("minor bot anon redirect patrolled autopatrolled", "unpatrolled"),
		param.User("user"), param.User("excludeuser"), param.String("tag"), param.Boolean("toponly"), param.Boolean("generaterevisions"),
	).with(changeParameters).refusing("title slot").generating(generate)
}

func (q *query) findRecentChanges() ([]*model.Revision, error) {
	q.AtMostOneOf("user", "excludeuser")
	l, types, isExcluded := q.shownChanges(), q.Set("type"), q.excludedAuthor()
	// To MediaWiki a null revision is a log entry, not an edit.
	l.keep = func(r *model.Revision) bool { return !r.Null && types[changeType(r)] && !isExcluded(r) }
	return readWindow(q, q.changesBy(q.user("user"), l), q.sieveOf(l))
}

func (q *query) recentChanges() error {
	list, err := q.findRecentChanges()
	if err != nil {
		return err
	}
	parts := q.Set("prop")
	return q.describeChanges(list, parts, func(entry object, r *model.Revision, page *wiki.Page) {
		entry["type"] = changeType(r)
		if parts["ids"] {
			entry.Add(object{"rcid": r.ID, "old_revid": r.ParentID})
		}
		if parts["flags"] {
			entry["bot"] = r.Bot
		}
		if parts["sizes"] {
			entry.Add(object{"oldlen": r.Content.Size() - r.SizeDelta, "newlen": r.Content.Size()})
		}
		if parts["redirect"] {
			entry["redirect"] = page.Links.Redirect != ""
		}
		if parts["patrolled"] {
			entry["unpatrolled"] = !r.Patrolled()
		}
	})
}

func changeType(r *model.Revision) string {
	if r.Seq == 1 {
		return "new"
	}
	return "edit"
}

func allRevisionsModule() *module {
	generate := func(q *query) (generated, error) {
		list, err := q.findAllRevisions(false)
		q.Fail(err)
		return q.pagesOrRevisions(list, q.Has("generatetitles"))
	}
	return submodule(groupList, "allrevisions", "arv", (*query).allRevisions,
		revisionPartsParameter(""), slotsParameter, param.User("user"), param.User("excludeuser"), param.Boolean("generatetitles"),
	).with(changeParameters).refusing(unsupportedForRevisions).generating(generate)
}

func (q *query) findAllRevisions(withTexts bool) ([]*model.Revision, error) {
	q.AtMostOneOf("user", "excludeuser")
	isExcluded := q.excludedAuthor()
	keep := func(r *model.Revision) bool { return !isExcluded(r) }
	return q.readRevisions(q.changesBy(q.user("user"), q.allChanges()), keeping(keep), withTexts)
}

// allRevisions groups a window of revisions by page.
func (q *query) allRevisions() error {
	list, err := q.findAllRevisions(q.asksForTexts())
	if err != nil {
		return err
	}
	described, err := q.describeRevisions(list)
	if err != nil {
		return err
	}
	pages, err := q.session.Pages(q.ctx, distinct(list, pageOf))
	var entries []object
	byPage := map[model.ID]object{}
	for i, r := range list {
		if pages[r.PageID] == nil {
			continue
		}
		if byPage[r.PageID] == nil {
			byPage[r.PageID] = q.identified(pages[r.PageID])
			entries = append(entries, byPage[r.PageID])
		}
		byPage[r.PageID].Append("revisions", described[i])
	}
	q.list(entries)
	return err
}
