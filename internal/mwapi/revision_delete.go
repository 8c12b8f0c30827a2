package mwapi

import (
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

// hideable are MediaWiki's names for the parts of a revision or a log entry, in the order of its bits.
var hideable = []struct {
	name string
	part model.Parts
}{{"content", model.PartContent}, {"comment", model.PartSummary}, {"user", model.PartAuthor}}

func revisionDeleteModule() *module {
	return writeAction("revisiondelete", tokenCSRF, (*call).revisionDelete,
		param.Choice("type", "revision", "logging").Required(), param.String("target"), param.Integer("ids").Multi().Required(),
		param.Choice("hide", "content", "comment", "user").Multi().Strict(), param.Choice("show", "content", "comment", "user").Multi().Strict(),
		// Nothing is hidden from those who may hide.
		param.Option("suppress", "nochange", "no"), param.String("reason"),
	).refusing("tags")
}

func (c *call) hideableParts(name string) (parts model.Parts) {
	for _, h := range hideable {
		if c.Set(name)[h.name] {
			parts |= h.part
		}
	}
	return parts
}

// revisionDelete changes each item by itself, so some may fail.
func (c *call) revisionDelete() error {
	hide, show := c.hideableParts("hide"), c.hideableParts("show")
	switch {
	case hide&show != 0:
		return refuse("badparams", "a part cannot be both in hide and in show")
	case hide|show == 0 || len(c.IDs("ids")) == 0:
		return refuse("missingparam", "give the parameter ids, and hide or show")
	}
	if err := c.session.Actor().Need(model.RightDeleteRevision); err != nil {
		return err
	}
	change := c.changeRevisionVisibility
	if c.Text("type") == "logging" {
		change = c.changeLogVisibility
	}
	result := c.answer.Child("revisiondelete").Add(object{"status": "Fail"})
	for _, id := range c.IDs("ids") {
		item, target, err := change(id, hide, show)
		if model.CauseOf(err) == model.CauseBlocked {
			return err
		}
		if err != nil {
			result.Append("items", object{"id": id, "status": "Fail", "errors": c.describeErrors(err)})
			continue
		}
		result.Add(object{"status": "Success", "target": target})
		result.Append("items", item.Add(object{"id": id, "status": "Success"}))
	}
	return nil
}

// partsOfItem are those that the answer gives of each item.
var partsOfItem = param.Set{"user": true, "userid": true, "comment": true}

func (c *call) changeRevisionVisibility(id model.ID, hide, show model.Parts) (item object, target string, err error) {
	input := model.RevisionVisibilityInput{RevisionID: id, Hide: hide.List(), Show: show.List(), Reason: c.summary("reason")}
	done, err := c.session.SetRevisionVisibility(c.ctx, input)
	if err != nil {
		return nil, "", codes{model.ErrorCodeNotFound: "nosuchrevid"}.rename(err)
	}
	r, err := c.revision(id)
	if err != nil {
		return nil, "", err
	}
	users, err := c.usersOf([]*model.Revision{&r})
	if err != nil {
		return nil, "", err
	}
	page, err := c.session.Page(c.ctx, &done.PageID, nil)
	item = describeShared(&r, users[r.AuthorID], partsOfItem).Add(describeHidden(r.Hidden, "texthidden"))
	item["timestamp"] = timestamp(r.CreatedAt)
	delete(item, "anon")
	return item, c.session.Site().Format(model.Value(page).Title), err
}

func (c *call) changeLogVisibility(id model.ID, hide, show model.Parts) (item object, target string, err error) {
	input := model.LogVisibilityInput{LogEntryID: id, Hide: hide.LogList(), Show: show.LogList(), Reason: c.summary("reason")}
	if _, err := c.session.SetLogVisibility(c.ctx, input); err != nil {
		return nil, "", codes{model.ErrorCodeNotFound: "nosuchlogid"}.rename(err)
	}
	entry, err := c.session.LogEntry(c.ctx, id)
	if err != nil {
		return nil, "", err
	}
	entry = new(model.Value(entry))
	items, err := c.describeEntries([]*model.LogEntry{entry}, param.Set{"type": true, "details": true, "user": true, "userid": true, "comment": true})
	if err != nil {
		return nil, "", err
	}
	return items[0].Add(describeHidden(entry.Hidden, "actionhidden")), c.session.Site().Format(logTitle(entry.Type)), nil
}

func describeHidden(hidden model.Parts, contentKey string) object {
	return object{
		contentKey: hidden.Has(model.PartContent), "commenthidden": hidden.Has(model.PartSummary), "userhidden": hidden.Has(model.PartAuthor),
	}
}
