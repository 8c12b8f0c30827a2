// Package scoring gathers what was known when an edit was saved, for the model of risk. A save and a later reading
// make that value in one way, so both give one score.
package scoring

import (
	"slices"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Scorable reports whether a revision gets a score: it must be an edit whose content can be read.
func Scorable(r *model.Revision) bool { return !r.Null && readable(r) }

func readable(r *model.Revision) bool { return !r.ContentHidden() && r.Content.Complete() }

func authorKnown(r *model.Revision) bool { return r.AuthorID != 0 && !r.Hidden.Has(model.PartAuthor) }

// earlierLength is within what opening a page reads anyway.
const earlierLength = 15

// EarlierRange gives the revisions that Facts needs beside r.
func EarlierRange(r *model.Revision) model.Range {
	return model.Range{PageID: r.PageID, First: max(1, r.Seq-earlierLength), Last: r.Seq - 1}
}

// Facts are a scorable revision and its surroundings, with any hidden parts.
type Facts struct {
	Revision  *model.Revision
	Namespace int
	// Earlier are the revisions of EarlierRange, oldest first.
	Earlier []*model.Revision
	// Text and OldText are the main texts of the revision and of its parent.
	Text, OldText string
	Author        *model.User
	Record        store.Record
}

// Edit leaves out all that is hidden, so that no score tells of it.
func (f Facts) Edit() *risk.Edit {
	r := f.Revision
	edit := &risk.Edit{
		At: r.CreatedAt, Namespace: f.Namespace, Text: f.Text, Size: r.Content.Size(), OldSize: r.Content.Size() - r.SizeDelta,
		Minor: r.Minor, Revert: r.Revert != nil, Reinstates: model.Value(r.Revert).Reinstates,
	}
	f.addSummary(edit)
	f.addAuthor(edit)
	f.addParent(edit)
	edit.Earlier = make([]risk.EarlierRevision, 0, len(f.Earlier))
	for _, older := range slices.Backward(f.Earlier) {
		edit.Earlier = append(edit.Earlier, risk.EarlierRevision{At: older.CreatedAt, SizeDelta: older.SizeDelta, Revert: older.Revert != nil})
	}
	return edit
}

func (f Facts) addSummary(edit *risk.Edit) {
	switch r := f.Revision; {
	case r.Revert != nil:
		// A revert's summary may be generated. It then names the authors of older revisions, who can be hidden later.
	case r.Hidden.Has(model.PartSummary):
		edit.Unknown.Summary = true
	default:
		edit.Summary = r.Summary
	}
}

func (f Facts) addAuthor(edit *risk.Edit) {
	if !authorKnown(f.Revision) {
		edit.Unknown.Author = true
		return
	}
	edit.Anonymous = f.Author.IsAnonymous()
	edit.Record = make([]risk.PastEdit, len(f.Record))
	for i, past := range f.Record {
		edit.Record[i] = risk.PastEdit{At: past.CreatedAt, Reverted: past.Reverted, SamePage: past.PageID == f.Revision.PageID}
	}
}

func (f Facts) addParent(edit *risk.Edit) {
	if len(f.Earlier) == 0 {
		return
	}
	parent := f.Earlier[len(f.Earlier)-1]
	edit.Unknown.OldText = !readable(parent)
	if readable(parent) {
		edit.OldText = f.OldText
	}
	edit.Unknown.ParentAuthor = !authorKnown(parent)
	edit.FollowsOwn = authorKnown(parent) && authorKnown(f.Revision) && parent.AuthorID == f.Revision.AuthorID
}
