package mwapi

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func logEventsModule() *module {
	var types, actions []string
	for _, kind := range logKinds {
		types = append(types, kind.Type)
		actions = append(actions, kind.paths()...)
	}
	// Bots also ask for MediaWiki's logs that stay empty here.
	types = append(types, "contentmodel", "create", "import", "managetags", "merge", "suppress", "upload")
	once := func(values []string) []string { return slices.Compact(slices.Sorted(slices.Values(values))) }
	return submodule(groupList, "logevents", "le", (*query).logEvents,
		param.Parts("prop", "ids title type user timestamp comment details", "userid parsedcomment tags"),
		param.Choice("type", once(types)...).TakesEmpty(), param.Choice("action", once(actions)...),
		param.User("user"), param.String("title"), param.Namespace(), param.String("prefix"), param.String("tag"),
	).with(periodParameters("older")).with(windowParameters)
}

func (q *query) logEvents() error {
	q.AtMostOneOf("title", "prefix", "namespace")
	selection := q.readLogSelection()
	read := func(window model.Window) (model.Connection[*model.LogEntry], error) {
		return q.session.SelectLog(q.ctx, selection, window)
	}
	list, err := readWindow(q, read, keeping(q.wantsEntry))
	if err != nil {
		return err
	}
	entries, err := q.describeEntries(list, q.Set("prop"))
	q.list(entries)
	return err
}

func (q *query) readLogSelection() model.LogSelection {
	selection := model.LogSelection{Period: q.period(), Actor: q.optionalUser("user")}
	for _, kind := range logKinds {
		wanted := q.Text("type") == "" || q.Text("type") == kind.Type
		if q.Has("action") {
			wanted = slices.Contains(kind.paths(), q.Text("action"))
		}
		// No entry has a tag.
		if wanted && !q.Has("tag") {
			selection.Kinds = append(selection.Kinds, kind.LogKind)
		}
	}
	if !q.Has("title") {
		return selection
	}
	title := q.title("title")
	selection.Title = q.session.Site().Format(title)
	if title.Namespace == model.NamespaceUser {
		selection.UserName = cmp.Or(q.blockTarget(title.Name).Name, title.Name)
	}
	return selection
}

func (q *query) wantsEntry(entry *model.LogEntry) bool {
	if q.Has("action") && entry.Type+"/"+actionOf(entry) != q.Text("action") {
		return false
	}
	if !q.Has("namespace") && !q.Has("prefix") {
		return true
	}
	title := q.titleOf(entry)
	start, _ := q.session.Site().Prefix(q.Text("prefix"), model.Value(q.Integer("namespace")))
	return !entry.Blanked.Has(model.PartTarget) && title.Namespace == start.Namespace && strings.HasPrefix(title.Name, start.Name)
}

// titleOf gives MediaWiki's title for what an entry is about.
func (c *call) titleOf(entry *model.LogEntry) model.Title {
	switch {
	case entry.PageID != 0:
		return c.session.Site().AsSpelled(entry.Target)
	case slices.Contains([]string{model.LogBlock, model.LogRights, model.LogAccount}, entry.Type):
		return model.Title{Namespace: model.NamespaceUser, Name: entry.Target}
	}
	return model.Title{Namespace: model.NamespaceSpecial, Name: "Log"}
}

// logTitle is MediaWiki's title for one type's log.
func logTitle(logType string) model.Title {
	return model.Title{Namespace: model.NamespaceSpecial, Name: "Log/" + logType}
}

// named is what some log entries name, as far as the viewer sees it.
type named struct {
	users     map[model.ID]*model.User
	revisions map[model.ID]*model.Revision
	pages     map[model.Title]*wiki.Page
}

func (c *call) findNamed(list []*model.LogEntry) (found named, err error) {
	if found.users, err = c.session.Users(c.ctx, distinct(list, func(e *model.LogEntry) model.ID { return e.ActorID })); err != nil {
		return found, err
	}
	if found.revisions, err = c.session.Revisions(c.ctx, distinct(list, func(e *model.LogEntry) model.ID { return e.RevisionID })); err != nil {
		return found, err
	}
	titles := make([]model.Title, len(list))
	for i, entry := range list {
		titles[i] = c.titleOf(entry)
	}
	found.pages, err = c.session.PagesByTitle(c.ctx, titles)
	return found, err
}

func (c *call) describeEntries(list []*model.LogEntry, parts param.Set) ([]object, error) {
	found, err := c.findNamed(list)
	if err != nil {
		return nil, err
	}
	entries := make([]object, len(list))
	for i, e := range list {
		entry := picked(parts, object{"timestamp": timestamp(e.CreatedAt), "tags": []string{}})
		entry.Add(describeAuthor(found.users[e.ActorID], e.Hidden, parts)).Add(describeComment(e.Reason, e.Hidden, e.Blanked, parts))
		entry.Flag("actionhidden", e.Hidden.Has(model.PartTarget) && (parts["title"] || parts["ids"] || parts["details"]))
		if parts["ids"] {
			entry["logid"] = e.ID
		}
		if parts["type"] {
			entry.Add(object{"type": e.Type, "action": actionOf(e)})
		}
		if !e.Blanked.Has(model.PartTarget) {
			entry.Add(c.describeTarget(e, found, parts))
		}
		entries[i] = entry
	}
	return entries, nil
}

func (c *call) describeTarget(e *model.LogEntry, found named, parts param.Set) object {
	title, described := c.titleOf(e), object{}
	if parts["title"] {
		described.Add(c.titled(title))
	}
	if parts["ids"] {
		described.Add(object{"pageid": model.Value(found.pages[title]).ID, "logpage": e.PageID})
	}
	if parts["details"] {
		described["params"] = c.paramsOf(e, found.revisions[e.RevisionID])
	}
	return described
}
