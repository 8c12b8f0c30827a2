package mwapi

import (
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func deleteModule() *module {
	return writeAction("delete", tokenCSRF, (*call).delete, param.String("reason"), param.Boolean("watch"), param.Boolean("unwatch")).
		with(targetParameters).with(watchParameters).refusing("tags oldimage deletetalk")
}

func (c *call) delete() error {
	target := c.target()
	watch := c.watch(target.page, "watch", "unwatch")
	c.Fail(target.need())
	if c.Err != nil {
		return c.Err
	}
	// Once the page is deleted, its watch cannot be changed.
	if c.session.Abilities(target.page).Delete {
		c.alsoWatch(target.page.ID, watch)
	}
	if _, err := c.session.DeletePage(c.ctx, target.page.ID, c.summary("reason")); err != nil {
		return err
	}
	entry, err := c.newestEntry(model.LogKind{Type: model.LogDelete, Action: "delete"}, target.page.ID)
	c.answer["delete"] = object{"title": target.spelled, "reason": c.reason(), "logid": entry.ID}
	return err
}

// newestEntry finds what the log says of the actor's last action of a kind on a page. It may be the zero entry.
func (c *call) newestEntry(kind model.LogKind, pageID model.ID) (model.LogEntry, error) {
	selection := model.LogSelection{Kinds: []model.LogKind{kind}, PageID: &pageID, Actor: &c.session.Actor().Name}
	list, err := c.session.SelectLog(c.ctx, selection, model.Window{First: 1})
	if len(list.Nodes) == 0 {
		return model.LogEntry{}, err
	}
	return *list.Nodes[0], err
}

func undeleteModule() *module {
	m := writeAction("undelete", tokenCSRF, (*call).undelete, param.String("title").Required(), param.String("reason"))
	// Clients send these empty to ask for the whole page.
	m.UnsupportedLists = "timestamps fileids"
	return m.with(watchParameters).refusing("tags undeletetalk")
}

func (c *call) undelete() error {
	title, watch := c.title("title"), c.watch(nil)
	if c.Err != nil {
		return c.Err
	}
	page, err := c.newestDeleted(title)
	if err != nil {
		return err
	}
	if _, err := c.session.UndeletePage(c.ctx, page.ID, c.summary("reason")); err != nil {
		return codes{model.ErrorCodeAlreadyExists: "cantundelete", model.ErrorCodeBadInput: "cantundelete"}.rename(err)
	}
	c.alsoWatch(page.ID, watch)
	c.answer["undelete"] = object{
		"title": c.session.Site().Format(title), "revisions": page.Latest.Seq, "fileversions": 0, "reason": c.reason(),
	}
	return nil
}

// newestDeleted finds the one that was created last among the deleted pages with a title.
func (c *call) newestDeleted(title model.Title) (*wiki.Page, error) {
	spelled := c.session.Site().Format(title)
	list, err := c.session.DeletedPages(model.PageFilter{Namespaces: []int{title.Namespace}, FromTitle: &spelled, ToTitle: &spelled})
	if err != nil {
		return nil, err
	}
	last, err := list.Read(c.ctx, model.Window{First: 1, Backward: true})
	if err != nil {
		return nil, err
	}
	if len(last.Nodes) == 0 {
		return nil, refuse("cantundelete", "no deleted page has the title %q", spelled)
	}
	return last.Nodes[0], nil
}
