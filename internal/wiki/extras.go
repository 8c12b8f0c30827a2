package wiki

import (
	"cmp"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// extras are the parts that several mutations' inputs share, checked.
type extras struct {
	explanation
	tags  []model.Tag
	watch *watchChange
}

func (w *Work) checkExtras(summary, comment *string, tags []string, watch *model.WatchInput) (e extras, err error) {
	if e.explanation, err = checkExplanation(summary, comment); err != nil {
		return e, err
	}
	if e.tags, err = w.checkTags(tags); err != nil {
		return e, err
	}
	e.watch, err = w.checkWatch(watch)
	return e, err
}

// explanation is what an actor says of an edit. A summary replaces a generated one, and a comment follows either.
type explanation struct {
	summary, comment string
	// hasVariables says that a rollback is to fill in the summary's $1 to $6.
	hasVariables bool
}

func checkExplanation(summary, comment *string) (explanation, error) {
	checkedSummary, badSummary := policy.Summary("summary", summary)
	checkedComment, badComment := policy.Summary("comment", comment)
	return explanation{summary: checkedSummary, comment: checkedComment}, cmp.Or(badSummary, badComment)
}

// ownWords leaves out what is generated.
func (e explanation) ownWords() string { return policy.WithReason(e.summary, e.comment) }

// fillIn makes a rollback's own summary a generated one, so that a name in it can be hidden later.
func (d *draft) fillIn(e explanation) explanation {
	naming := policy.OwnRollbackSummary(e.summary, d.revert.newest, d.revert.reference)
	if naming == nil {
		return e
	}
	d.naming = naming
	e.summary = ""
	return e
}

// explain gives a draft either a summary or a naming, with the comment.
func (d *draft) explain(e explanation) {
	if e.summary != "" || d.naming == nil {
		d.summary = e.ownWords()
		d.naming = nil
		return
	}
	d.naming.Comment = e.comment
}
