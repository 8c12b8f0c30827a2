package model

import (
	"slices"
	"time"
)

// Revision is one version of a page.
type Revision struct {
	ID       ID
	PageID   ID
	ParentID ID
	// Seq numbers a page's revisions from 1, without gaps. Neither ids nor times give that order.
	Seq       int
	AuthorID  ID
	Summary   string
	CreatedAt time.Time
	Content   Content
	SizeDelta int
	// SHA1 is MediaWiki's content hash, in base 36.
	SHA1       string
	Minor, Bot bool
	Origin     Origin
	// Null is set for a revision that repeats its parent's content to record something else.
	Null         bool
	Mark         Mark
	Hidden       Parts
	Deleted      bool
	Tags         []string
	Revert       *Revert
	RevertedByID ID
	Flag         Flag
	Risk         Risk
	// Trusted says that the author's edits skipped review on this page at the time.
	Trusted bool
	// RepeatsHidden is set for a null revision that has the content of a hidden edit. It keeps its flag.
	RepeatsHidden bool
	// Erased are the hidden parts that are gone for good.
	Erased Parts
	// Blanked are the parts that have been taken out of this copy, for its viewer.
	Blanked Parts
}

// Point returns the revision's place in its page's history.
func (r *Revision) Point() Point { return Point{ID: r.ID, Seq: r.Seq, Size: r.Content.Size()} }

// Accepted reports whether the revision has a level and its content is not hidden.
func (r *Revision) Accepted() bool {
	return r != nil && r.Flag.Level > 0 && !r.Hidden.Has(PartContent)
}

// ContentHidden reports whether the revision's content is hidden, itself or as that of the edit which it repeats.
// That decides who may read it. Whether its flag counts and whether a revert tags it go by Hidden alone.
func (r *Revision) ContentHidden() bool { return r.Hidden.Has(PartContent) || r.RepeatsHidden }

// TrustedEdit reports whether the revision is a trusted author's edit, and no mere record.
func (r *Revision) TrustedEdit() bool { return r.Trusted && !r.Null }

// Patrolled reports whether the revision has a patrol mark. Null revisions report none.
func (r *Revision) Patrolled() bool { return r.Mark != MarkNone && !r.Null }

// SameContent reports whether two revisions hold the same slots. Stubs have only their hash to go by.
func (r *Revision) SameContent(other *Revision) bool {
	if r.Content.Complete() && other.Content.Complete() {
		return slices.Equal(r.Content, other.Content)
	}
	return r.SHA1 != "" && r.SHA1 == other.SHA1
}

// Origin is what made a revision.
type Origin int16

// The origins of a revision. They are stored, so their numbers stay.
const (
	OriginEdit Origin = iota
	OriginImport
	OriginMove
	OriginProtect
	OriginStabilize
)

// Mark is a patrol mark. Only a soft one can be removed.
type Mark int16

// The patrol marks. They are stored, so their numbers stay.
const (
	MarkNone Mark = iota
	MarkSoft
	MarkFirm
)

// Parts is a set of a revision's parts.
type Parts int16

// The parts that can be hidden. They are stored, so their numbers stay.
const (
	PartContent Parts = 1 << iota
	PartSummary
	PartAuthor
)

var partBits = map[RevisionPart]Parts{
	RevisionPartContent: PartContent, RevisionPartSummary: PartSummary, RevisionPartAuthor: PartAuthor,
}

// PartsOf makes a set from a list.
func PartsOf(list []RevisionPart) (parts Parts) {
	for _, part := range list {
		parts |= partBits[part]
	}
	return parts
}

// Has reports whether the set holds any of these parts.
func (p Parts) Has(parts Parts) bool { return p&parts != 0 }

// List spells the set out.
func (p Parts) List() []RevisionPart {
	list := []RevisionPart{}
	for _, part := range AllRevisionPart {
		if p.Has(partBits[part]) {
			list = append(list, part)
		}
	}
	return list
}

// Flag is a revision's review. Its Level is 0 when there is none.
type Flag struct {
	Level      int
	ReviewerID ID
	ReviewedAt *time.Time
	Automatic  bool
}

// Revert says what a revision took back.
type Revert struct {
	Method RevertMethod `json:"method"`
	// OriginalID is the revision whose content is back exactly, if there is one.
	OriginalID ID `json:"original,omitempty"`
	OldestID   ID `json:"oldest"`
	NewestID   ID `json:"newest"`
	// Rejection lifts the depth limit of the reverted tag.
	Rejection bool `json:"rejection,omitempty"`
	// ChosenIDs are the revisions of a partial rejection, oldest first.
	ChosenIDs []ID `json:"chosen,omitempty"`
	// Reinstates is set for a revert to text that had itself been reverted.
	Reinstates bool `json:"reinstates,omitempty"`
}

// RevertReach is a revert, with the sequence numbers of what it took back.
type RevertReach struct {
	ID        ID
	Seq       int
	TookBack  Range
	ChosenIDs []ID
}

// Naming is a generated summary before the names are filled in. It is kept so that a name that is hidden later
// can be taken out.
type Naming struct {
	// Format has {0}, {1} and so on where the users' names go. The id of a hidden one is 0.
	Format  string `json:"format"`
	UserIDs []ID   `json:"users"`
	// Comment is the reverter's own, and follows the generated words.
	Comment string `json:"comment,omitempty"`
}

// Revisions is one page of a list of revisions.
type Revisions = Connection[*Revision]

// Range is the revisions of one page from First to Last, by sequence number.
type Range struct {
	PageID      ID
	First, Last int
}

// Conflict is a place where two changes overlap.
type Conflict struct {
	Slot            string
	Line            int
	Current, Wanted string
}
