package mwapi

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func userContribsModule() *module {
	return submodule(groupList, "usercontribs", "uc", (*query).userContribs,
		param.Parts("prop", "ids title timestamp comment size flags", "parsedcomment sizediff tags patrolled"),
		showParameter("minor new top patrolled autopatrolled"),
		param.User("user").Multi(), param.Integer("userids").Multi(), param.String("tag"), param.Boolean("toponly"),
	).with(changeParameters).refusing("userprefix iprange")
}

func (q *query) userContribs() error {
	list, err := q.contributions()
	if err != nil {
		return err
	}
	parts := q.Set("prop")
	parts["user"] = true
	parts["userid"] = true
	return q.describeChanges(list, parts, func(entry object, r *model.Revision, page *wiki.Page) {
		delete(entry, "anon")
		entry.Flag("texthidden", r.Hidden.Has(model.PartContent))
		if parts["ids"] {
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

// namesOrIDs reads the users in two parameters, the second of which has ids.
func (q *query) namesOrIDs(byName, byID string) []string {
	names := slices.Clone(q.List(byName))
	for _, id := range q.IDs(byID) {
		names = append(names, "#"+id.String())
	}
	return names
}

// contributions goes through the users one after another. It continues from a user's position and a cursor.
func (q *query) contributions() (all []*model.Revision, _ error) {
	q.OneOf("user", "userids")
	names, l, window := q.namesOrIDs("user", "userids"), q.shownChanges(), q.window()
	position, cursor, found := strings.Cut(cmp.Or(window.After, "0|"), "|")
	first, err := strconv.Atoi(position)
	if !found || err != nil || first < 0 {
		q.Fail(badContinue())
	}
	for i := first; i < len(names) && q.Err == nil; i++ {
		if len(all) >= window.First {
			q.goOn("continue", strconv.Itoa(i)+"|")
			break
		}
		rest := model.Window{First: window.First - len(all), After: cursor}
		list, err := sift(rest, q.changesBy(q.findUser(names[i]), l), q.sieveOf(l))
		q.Fail(err)
		all = append(all, list.Nodes...)
		if list.PageInfo.HasNextPage {
			q.goOn("continue", strconv.Itoa(i)+"|"+*list.PageInfo.EndCursor)
			break
		}
		cursor = ""
	}
	return all, q.Err
}
