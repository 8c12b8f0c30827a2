package mwapi

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"strings"

	"github.com/stetwiki/stet/internal/editbase"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func editModule() *module {
	return writeAction("edit", tokenCSRF, (*call).edit,
		param.Text("text"), param.Text("appendtext"), param.Text("prependtext"), param.Integer("undo"), param.Integer("undoafter"),
		param.String("section"), param.String("sectiontitle"), param.String("summary"), tagsParameter,
		param.Boolean("minor"), param.Boolean("notminor"), param.Boolean("bot"),
		param.Integer("baserevid"), param.Timestamp("basetimestamp"), param.Timestamp("starttimestamp"),
		param.Boolean("recreate"), param.Boolean("createonly"), param.Boolean("nocreate"),
		param.String("md5"), param.String("contentmodel"), param.String("contentformat"), param.Boolean("watch"), param.Boolean("unwatch"),
	).with(targetParameters).with(watchParameters).refusing("redirect")
}

func (c *call) edit() (err error) {
	target := c.target()
	input := c.readEdit(target)
	if c.Err != nil {
		return c.Err
	}
	var done wiki.Outcome
	switch {
	case c.ID("undo") != 0:
		done, err = c.undo(target.page, input)
	case c.Has("section"):
		done, err = c.addSection(target, input)
	default:
		done, err = c.save(target, input)
	}
	if err != nil {
		return err
	}
	return c.describeEdit(target, done)
}

func (c *call) readEdit(target target) model.EditInput {
	input := model.EditInput{
		Title: target.spelled, Text: c.Optional("text"), PrependText: c.Optional("prependtext"), AppendText: c.Optional("appendtext"),
		Model: model.Optional(c.Text("contentmodel")), Summary: c.summary("summary"), Minor: c.Has("minor"), Merge: model.MergeModeLines,
		CreateOnly: c.Has("createonly"), ExistingOnly: c.Has("nocreate"), BaseRevisionID: model.Optional(c.ID("baserevid")),
		Tags: c.manualTags("tags"), Watch: c.watch(target.page, "watch", "unwatch"),
	}
	if c.Has("section") && c.Text("section") != newSection {
		c.Fail(param.Unsupported("section, other than section=new,"))
	}
	if c.Has("sectiontitle") && !c.Has("section") {
		c.Fail(param.Unsupported("sectiontitle, without section=new,"))
	}
	if c.ID("undo") == 0 && len(c.Given("text", "appendtext", "prependtext")) == 0 {
		c.Fail(refuse("missingparam", "give the parameter text, appendtext, prependtext or undo"))
	}
	if input.Text != nil && (input.PrependText != nil || input.AppendText != nil) {
		c.Warn("ignoredtext", "text has no effect beside appendtext or prependtext")
		input.Text = nil
	}
	if c.Has("md5") && !strings.EqualFold(c.Text("md5"), fmt.Sprintf("%x", md5.Sum([]byte(submittedText(input))))) {
		c.Fail(refuse("badmd5", "md5 is not the hash of the text that arrived"))
	}
	return input
}

func submittedText(input model.EditInput) string {
	return model.Value(input.PrependText) + model.Value(input.Text) + model.Value(input.AppendText)
}

func (c *call) save(target target, input model.EditInput) (_ wiki.Outcome, err error) {
	if input.BaseRevisionID, err = c.findBase(target.page, input); err != nil {
		return wiki.Outcome{}, err
	}
	return c.submit(target, input)
}

// findBase returns nil for an edit that names no revision as the one that it was written on.
func (c *call) findBase(page *wiki.Page, input model.EditInput) (*model.ID, error) {
	second := c.Second("basetimestamp", c.session.Now())
	switch {
	case page == nil && (second != nil || input.BaseRevisionID != nil):
		if !c.Has("recreate") && !input.ExistingOnly {
			return nil, refuse("pagedeleted", "the page that the edit was written on is gone; add recreate to create it again")
		}
		return nil, nil
	case second != nil && input.BaseRevisionID == nil && input.Text != nil && !input.CreateOnly:
		edit := editbase.Edit{Text: *input.Text, Second: *second, ReadAt: c.Second("starttimestamp", c.session.Now())}
		base, err := editbase.Find(c.ctx, c.session, page, edit)
		return &base, err
	}
	return input.BaseRevisionID, nil
}

func (c *call) submit(target target, input model.EditInput) (wiki.Outcome, error) {
	if err := c.checkTitleLeadsTo(target); err != nil {
		return wiki.Outcome{}, err
	}
	// A model goes with a whole text. Bots also name the one that the page has when they only add to it.
	if input.Model != nil && input.Text == nil {
		latest, err := c.revision(model.Value(target.page).Latest.ID)
		if err != nil {
			return wiki.Outcome{}, err
		}
		if *input.Model == contentModelOf(&latest) {
			input.Model = nil
		}
	}
	done, err := c.session.Edit(c.ctx, input)
	if input.BaseRevisionID != nil {
		err = codes{model.ErrorCodeNotFound: "editconflict"}.rename(err)
	}
	return done, err
}

// checkTitleLeadsTo is needed since an edit goes by title, and a namespace's name can take an imported page's title
// away from it.
func (c *call) checkTitleLeadsTo(target target) error {
	if !target.byID {
		return nil
	}
	title, err := c.session.ReadTitle(c.ctx, target.spelled)
	if err != nil {
		return err
	}
	if title != target.title {
		return refuse("invalidtitle", "the title %q does not lead to page %d; move the page first", target.spelled, target.page.ID)
	}
	return nil
}

func (c *call) describeEdit(target target, done wiki.Outcome) error {
	latest, err := c.revision(cmp.Or(done.RevisionID, model.Value(target.page).Latest.ID))
	if err != nil {
		return err
	}
	result := c.answer.Child("edit").Add(object{
		"result": "Success", "pageid": done.PageID, "title": target.spelled, "contentmodel": contentModelOf(&latest),
	})
	result.Flag("nochange", done.RevisionID == 0)
	if done.RevisionID != 0 {
		result.Add(object{"oldrevid": latest.ParentID, "newrevid": done.RevisionID, "newtimestamp": timestamp(latest.CreatedAt)})
		result.Flag("new", latest.Seq == 1)
	}
	watches, err := c.session.Watches(c.ctx, []model.ID{done.PageID})
	describeWatch(result, watches[done.PageID])
	return err
}
