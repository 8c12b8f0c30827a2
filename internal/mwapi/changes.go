package mwapi

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// changeList is what recentchanges and usercontribs ask of the wiki, and what they sift out themselves.
type changeList struct {
	filter     model.ChangeFilter
	order      model.Order
	minor, new *bool
}

// changeList reads the parameters that the two lists share. Shows are the values that show may have.
func (q *query) changeList(shows ...string) changeList {
	show := map[string]*bool{}
	for _, value := range q.list("show") {
		if !slices.Contains(shows, value) {
			q.invalid("badvalue", "show", value, "among "+strings.Join(shows, ", "))
		}
		name, negated := strings.CutPrefix(strings.Replace(value, "unpatrolled", "!patrolled", 1), "!")
		if earlier := show[name]; earlier != nil && *earlier == negated {
			q.fail(refuse("show", "%sshow asks for both %s and its opposite", q.module.prefix, name))
		}
		show[name] = new(!negated)
	}
	span := q.period("older")
	return changeList{order: span.order, minor: show["minor"], new: show["new"], filter: model.ChangeFilter{
		Namespaces: q.namespaces(), Tag: q.optional("tag"), Since: span.since, Until: span.until,
		Patrolled: show["patrolled"], Anonymous: show["anon"], Bot: show["bot"], LatestOnly: q.has("toponly") || show["top"] != nil,
	}}
}

func (l changeList) keeps(r *model.Revision) bool {
	return (l.minor == nil || *l.minor == r.Minor) && (l.new == nil || *l.new == (r.Seq == 1))
}

// reader reads the changes of one user, or of everyone if that is nil.
func (q *query) reader(l changeList, user *model.User) func(model.Window) (model.Revisions, error) {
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

// describeChanges writes the current module's list. Finish adds the fields that only this list has.
func (q *query) describeChanges(list []*model.Revision, parts set, finish func(object, *model.Revision, *wiki.Page)) error {
	authors, err := q.authors(list)
	if err != nil {
		return err
	}
	pages, err := q.session.Pages(q.ctx, distinct(list, func(r *model.Revision) model.ID { return r.PageID }))
	entries := []object{}
	for _, r := range list {
		page := pages[r.PageID]
		if page == nil {
			continue
		}
		entry := q.describeShared(r, authors[r.AuthorID], parts)
		if parts["title"] {
			entry.add(q.titled(page.Title))
		}
		if parts["ids"] {
			entry.add(object{"pageid": r.PageID, "revid": r.ID})
		}
		if parts["flags"] {
			entry.add(object{"new": r.Seq == 1, "minor": r.Minor})
		}
		if parts["patrolled"] {
			entry.add(object{"patrolled": r.Patrolled(), "autopatrolled": r.Patrolled() && r.Mark == model.MarkFirm})
		}
		finish(entry, r, page)
		entries = append(entries, entry)
	}
	q.result[q.module.name] = entries
	return err
}

func (q *query) recentChanges() error {
	parts := q.parts("prop", "title timestamp ids", "user userid comment flags sizes redirect patrolled tags sha1 loginfo")
	types := q.parts("type", "edit new log external categorize", "")
	l := q.changeList("minor", "!minor", "bot", "!bot", "anon", "!anon", "patrolled", "!patrolled", "unpatrolled")
	q.atMostOneOf("user", "excludeuser")
	window, excluded := q.window(), q.user("excludeuser").ID
	var user *model.User
	if q.has("user") {
		user = q.user("user")
	}
	if q.err != nil {
		return q.err
	}
	// To MediaWiki a null revision is a log entry, not an edit.
	list, err := sift(window, q.reader(l, user), func(r *model.Revision) bool {
		return !r.Null && l.keeps(r) && types[changeType(r)] && (excluded == 0 || r.AuthorID != excluded)
	})
	if err != nil {
		return err
	}
	q.goOnAfter(list.PageInfo)
	return q.describeChanges(list.Nodes, parts, func(entry object, r *model.Revision, page *wiki.Page) {
		if entry["type"] = changeType(r); parts["ids"] {
			entry.add(object{"rcid": r.ID, "old_revid": r.ParentID})
		}
		if parts["flags"] {
			entry["bot"] = r.Bot
		}
		if parts["sizes"] {
			entry.add(object{"oldlen": r.Content.Size() - r.SizeDelta, "newlen": r.Content.Size()})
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

func (q *query) userContribs() error {
	parts := q.parts("prop", "ids title timestamp comment size flags", "sizediff tags patrolled")
	parts["user"], parts["userid"] = true, true
	list, err := q.contributions()
	if err != nil {
		return err
	}
	return q.describeChanges(list, parts, func(entry object, r *model.Revision, page *wiki.Page) {
		delete(entry, "anon")
		if entry.flag("texthidden", r.Hidden.Has(model.PartContent)); parts["ids"] {
			entry["parentid"] = r.ParentID
		}
		if parts["flags"] {
			entry["top"] = r.ID == page.Latest.ID
		}
		if parts["sizediff"] {
			entry["sizediff"] = r.SizeDelta
		}
	})
}

// contributions goes through the users one after another. It continues from a user's position and a cursor.
func (q *query) contributions() (all []*model.Revision, _ error) {
	q.oneOf("user", "userids")
	names := q.list("user")
	for _, id := range q.ids("userids") {
		names = append(names, "#"+id.String())
	}
	l, window := q.changeList("minor", "!minor", "new", "!new", "patrolled", "!patrolled", "top"), q.window()
	position, cursor, found := strings.Cut(cmp.Or(window.After, "0|"), "|")
	first, err := strconv.Atoi(position)
	if !found || err != nil || first < 0 {
		q.fail(badContinue())
	}
	for i := first; i < len(names) && q.err == nil; i, cursor = i+1, "" {
		if len(all) >= window.First {
			q.goOn("continue", strconv.Itoa(i)+"|")
			break
		}
		list, err := sift(model.Window{First: window.First - len(all), After: cursor}, q.reader(l, q.findUser("user", names[i])), l.keeps)
		q.fail(err)
		if all = append(all, list.Nodes...); list.PageInfo.HasNextPage {
			q.goOn("continue", strconv.Itoa(i)+"|"+*list.PageInfo.EndCursor)
			break
		}
	}
	return all, q.err
}
