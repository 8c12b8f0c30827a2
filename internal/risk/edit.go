// Package risk estimates the chance that an edit is reverted, and learns to do so from a wiki's own history. It knows
// no database and no language.
package risk

import "time"

// RecordLength is how many of its author's edits an Edit holds.
const RecordLength = 20

// Edit is all that was known when an edit was saved. Nothing else goes into its score.
type Edit struct {
	At        time.Time
	Namespace int
	// Text and OldText are the main texts of the edit and of its parent. Size and OldSize count every slot.
	Text, OldText string
	Size, OldSize int
	Summary       string
	Minor         bool
	// Revert is set if the edit takes others back, and Reinstates if it thereby returns to text that was reverted.
	Revert, Reinstates bool

	Anonymous bool
	// FollowsOwn is set if the parent has the same author.
	FollowsOwn bool
	// Record has the author's last edits on any page, newest first.
	Record []PastEdit
	// Earlier has the page's last revisions, the parent first. It is empty for a new page.
	Earlier []EarlierRevision

	Unknown Unknown
}

// PastEdit is an earlier edit by the same author.
type PastEdit struct {
	At time.Time
	// Reverted is set only if the revert had been saved by the time of the Edit.
	Reverted bool
	SamePage bool
}

// EarlierRevision is what stays public of a revision, whatever is hidden of it.
type EarlierRevision struct {
	At        time.Time
	SizeDelta int
	Revert    bool
}

// Unknown names the parts of an Edit that are hidden or were never imported. Their fields are left empty.
type Unknown struct {
	OldText, Summary, Author, ParentAuthor bool
}
