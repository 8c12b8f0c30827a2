package mwapi

import (
	"cmp"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func (c *call) undo(page *wiki.Page, input model.EditInput) (wiki.Outcome, error) {
	for _, other := range []string{"appendtext", "prependtext", "contentmodel", "createonly", "section"} {
		c.AtMostOneOf("undo", other)
	}
	undo, after := c.ID("undo"), c.ID("undoafter")
	found, err := c.session.Revisions(c.ctx, []model.ID{undo, after})
	c.Fail(err)
	for _, id := range []model.ID{undo, cmp.Or(after, undo)} {
		if r := found[id]; r == nil || r.Deleted {
			c.Fail(refuse("nosuchrevid", "there is no revision %d", id))
		} else if r.PageID != model.Value(page).ID {
			c.Fail(refuse("revwrongpage", "revision %d does not belong to %q", id, input.Title))
		}
	}
	if c.Err != nil {
		return wiki.Outcome{}, c.Err
	}
	if input.Text != nil {
		c.Warn("ignoredtext", "text has no effect beside undo")
	}
	done, err := c.session.Undo(c.ctx, model.UndoInput{
		RevisionID: undo, UndoAfterID: model.Optional(after), Merge: input.Merge, Minor: input.Minor,
		Summary: input.Summary, Tags: input.Tags, Watch: input.Watch,
	})
	return done, codes{model.ErrorCodeNotFound: "nosuchrevid", model.ErrorCodeRevisionHidden: "nosuchrevid"}.rename(err)
}

func rollbackModule() *module {
	return writeAction("rollback", tokenRollback, (*call).rollback,
		param.User("user").Required(), param.String("summary"), param.Boolean("markbot"), tagsParameter,
	).with(targetParameters).with(watchParameters)
}

func (c *call) rollback() error {
	target := c.target()
	input := model.RollbackInput{
		User: c.userName("user"), Summary: c.summary("summary"), SummaryHasVariables: true,
		MarkBot: c.Has("markbot"), Tags: c.manualTags("tags"), Watch: c.watch(target.page),
	}
	if c.Err != nil {
		return c.Err
	}
	input.PageID, input.Title = target.locator()
	done, err := c.session.Rollback(c.ctx, input)
	if err != nil {
		return err
	}
	saved, err := c.revision(done.RevisionID)
	c.answer["rollback"] = object{
		"title": target.spelled, "pageid": done.PageID, "summary": saved.Summary,
		"revid": done.RevisionID, "old_revid": done.RevertedID, "last_revid": done.RestoredID,
	}
	return err
}
