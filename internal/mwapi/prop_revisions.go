package mwapi

import (
	"cmp"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// historyParameters make prop=revisions list one page's history.
var historyParameters = []string{"limit", "startid", "endid", "start", "end", "user", "excludeuser", "tag"}

func revisionsModule() *module {
	return submodule(groupProp, "revisions", "rv", (*query).revisions,
		revisionPartsParameter("flagged"), slotsParameter, param.Limit().Default(""), param.String("continue"),
		param.Integer("startid"), param.Integer("endid"), param.User("user"), param.User("excludeuser"), param.String("tag"),
	).with(periodParameters("older")).refusing(unsupportedForRevisions).generating((*query).generateRevisions)
}

func (q *query) revisions() error {
	list, err := q.chooseRevisions(q.asksForTexts())
	if err != nil {
		return err
	}
	entries, err := q.describeRevisions(list)
	for i, entry := range entries {
		if page := q.byID[list[i].PageID]; page != nil {
			page.Append("revisions", entry)
		}
	}
	return err
}

func (q *query) generateRevisions() (generated, error) {
	list, err := q.chooseRevisions(false)
	return generated{revisions: list}, err
}

// chooseRevisions returns those that the set names, a window of one page's history, or else each page's latest.
func (q *query) chooseRevisions(withTexts bool) ([]*model.Revision, error) {
	history := q.Given(historyParameters...)
	if q.Text("dir") == "newer" {
		history = append(history, "dir")
	}
	if q.Has("continue") && !q.isGenerated {
		history = append(history, "continue")
	}
	if len(history) > 0 && (q.named != nil || len(q.pages) > 1) {
		return nil, refuse("invalidparammix", "%s needs a single page, named by titles or pageids", q.Spell(history[0]))
	}
	if len(q.pages) == 0 {
		return nil, nil
	}
	if len(history) > 0 {
		return q.history(q.pages[0], withTexts)
	}
	list := q.named
	if list == nil {
		latest, err := q.latestOf(q.pages)
		if err != nil {
			return nil, err
		}
		list = slices.Collect(maps.Values(latest))
	}
	if q.isGenerated && withTexts {
		return q.nextThatFit(list)
	}
	return list, nil
}

// nextThatFit goes through a generator's revisions by id, since the client could not know how large their texts are.
func (q *query) nextThatFit(list []*model.Revision) ([]*model.Revision, error) {
	first, err := model.ParseID(cmp.Or(q.Text("continue"), "0"))
	if err != nil {
		return nil, badContinue()
	}
	list = slices.SortedFunc(slices.Values(list), func(a, b *model.Revision) int { return cmp.Compare(a.ID, b.ID) })
	list = slices.DeleteFunc(list, func(r *model.Revision) bool { return r.ID < first })
	size := q.fitting(list)
	if size < len(list) {
		q.goOn("continue", list[size].ID.String())
	}
	return list[:size], nil
}

func (q *query) history(page *wiki.Page, withTexts bool) ([]*model.Revision, error) {
	q.AtMostOneOf("startid", "start")
	q.AtMostOneOf("endid", "end")
	q.AtMostOneOf("user", "excludeuser")
	period := q.period()
	filter := model.HistoryFilter{Author: q.optionalUser("user"), Tag: q.Optional("tag"), Since: period.Since, Until: period.Until}
	oldest, newest := q.bound("startid"), q.bound("endid")
	if period.Order == model.OrderNewestFirst {
		oldest, newest = newest, oldest
	}
	if oldest != nil {
		filter.Since = &oldest.CreatedAt
	}
	if newest != nil {
		filter.Until = &newest.CreatedAt
	}
	read := func(window model.Window) (model.Revisions, error) {
		lists, err := q.session.Histories(q.ctx, []*wiki.Page{page}, filter, period.Order, window)
		return lists[page.ID], err
	}
	isExcluded := q.excludedAuthor()
	// Revisions can share a time, so a bound within the page also goes by their order.
	keep := func(r *model.Revision) bool {
		tooOld := oldest != nil && oldest.PageID == page.ID && r.Seq < oldest.Seq
		tooNew := newest != nil && newest.PageID == page.ID && r.Seq > newest.Seq
		return !tooOld && !tooNew && !isExcluded(r)
	}
	return q.readRevisions(read, keeping(keep), withTexts)
}

// excludedAuthor tells the revisions by excludeuser. One whose author is hidden is nobody's.
func (q *query) excludedAuthor() func(*model.Revision) bool {
	excluded := model.Value(q.user("excludeuser")).ID
	return func(r *model.Revision) bool { return excluded != 0 && r.AuthorID == excluded }
}

// readRevisions is readWindow that ends early rather than have more texts than an answer has room for.
func (q *query) readRevisions(read reader[*model.Revision], narrow sieve[*model.Revision], withTexts bool) ([]*model.Revision, error) {
	window := q.window()
	if q.Err != nil {
		return nil, q.Err
	}
	list, err := sift(window, read, narrow)
	if withTexts {
		list = shorten(list, q.fitting(list.Nodes))
	}
	q.goOnAfter(list.PageInfo)
	return list.Nodes, err
}

// fitting counts the revisions, at least one if there is any, whose texts an answer has room for.
func (q *query) fitting(list []*model.Revision) int {
	// JSON spends up to six bytes on one of text.
	room := q.session.Settings().Limits.ResponseBytes / 8
	for i, r := range list {
		room -= r.Content.Size()
		if room < 0 {
			return max(i, 1)
		}
	}
	return len(list)
}

func (q *query) bound(name string) *model.Revision {
	if !q.Has(name) {
		return nil
	}
	r, err := q.revision(q.ID(name))
	q.Fail(err)
	if r.ID == 0 {
		q.Fail(refuse("badid_"+q.Spell(name), "%s names no revision", q.Spell(name)))
	}
	return &r
}
