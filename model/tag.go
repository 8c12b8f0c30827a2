package model

// The tags that only the server applies.
const (
	TagUndo         = "mw-undo"
	TagRollback     = "mw-rollback"
	TagManualRevert = "mw-manual-revert"
	TagReverted     = "mw-reverted"
)

// SoftwareTags lists the tags that only the server applies.
var SoftwareTags = []Tag{
	{Name: TagManualRevert, Software: true, Description: "An edit that restored the exact content of a recent revision."},
	{Name: TagReverted, Software: true, Description: "An edit that a later one took back."},
	{Name: TagRollback, Software: true, Description: "A rollback of the last editor's run of edits."},
	{Name: TagUndo, Software: true, Description: "An undo, a restore or a rejection."},
}

// Tag is a label for revisions. One whose Defers is set is a problem tag.
type Tag struct {
	Name        string
	Description string
	Software    bool
	Defers      *DeferralKind
}

// Rule is a condition that is tried on every edit, and the tag that a match gets.
type Rule struct {
	Name      string
	Condition string
	Tag       string
	Enabled   bool
	Hits      int
	// Accepts makes it accept a match, where a rule may.
	Accepts bool
}
