package model

import (
	"encoding/json"
	"time"
)

// LogEntry is the permanent record of one moderation action.
type LogEntry struct {
	ID           ID
	Type, Action string
	// ActorID is 0 when the server or its operator acted.
	ActorID    ID
	Target     string
	PageID     ID
	RevisionID ID
	Reason     string
	Details    json.RawMessage
	CreatedAt  time.Time
	// PreviousStableID is the page's accepted revision without this entry's review: before it was given, or after it was
	// withdrawn. It is 0 for none, and nil where that is not known.
	PreviousStableID *ID
	// RepeatsRevision is set for an entry that was written with its revision, and so has its author and its summary.
	RepeatsRevision bool
	// Hidden are the entry's hidden parts: its OwnHidden, and those that are hidden of the revision that it repeats.
	Hidden, OwnHidden Parts
	// Blanked are the parts that have been taken out of this copy, for its viewer.
	Blanked Parts
}

// PartTarget is a log entry's target, page, revision and details. Its reason is PartSummary, and its actor PartAuthor.
const PartTarget = PartContent

var logPartBits = map[LogPart]Parts{LogPartTarget: PartTarget, LogPartReason: PartSummary, LogPartActor: PartAuthor}

// LogPartsOf makes a set from a list.
func LogPartsOf(list []LogPart) (parts Parts) {
	for _, part := range list {
		parts |= logPartBits[part]
	}
	return parts
}

// LogList spells out a set of a log entry's parts.
func (p Parts) LogList() []LogPart {
	list := []LogPart{}
	for _, part := range AllLogPart {
		if p.Has(logPartBits[part]) {
			list = append(list, part)
		}
	}
	return list
}

// The types of log entry.
const (
	LogReview  = "review"
	LogStable  = "stable"
	LogDefer   = "defer"
	LogPatrol  = "patrol"
	LogRevert  = "revert"
	LogProtect = "protect"
	LogMove    = "move"
	LogDelete  = "delete"
	LogBlock   = "block"
	LogRights  = "rights"
	LogTag     = "tag"
	LogRule    = "rule"
	LogAccount = "newusers"
	LogImport  = "import"
)

// Tally is what one transaction adds to the review statistics of a namespace.
type Tally struct {
	Namespace          int
	ReviewerID         ID
	Accepted, Rejected int
	// Backlog is 1 when a page entered the queue, and -1 when one left.
	Backlog int
	// Covered are the edits whose wait has ended.
	Covered Range
}

// ReviewStats sums up the state of reviewing and its last days.
type ReviewStats struct {
	Pages, ReviewedPages, PendingPages int
	MedianWait, P95Wait                *float64
	Days                               []ReviewDay
	TopReviewers                       []ReviewerCount
}

// ReviewDay is one day in UTC. Backlog is the length of the queue at its end.
type ReviewDay struct {
	Start                       time.Time
	Accepted, Rejected, Backlog int
}

// ReviewerCount is how many decisions a reviewer made.
type ReviewerCount struct {
	UserID  ID
	Reviews int
}
