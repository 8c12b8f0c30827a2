package model

import (
	"slices"
	"time"
)

// Page is a title's history and its review state.
type Page struct {
	ID      ID
	Title   Title
	Deleted bool
	Latest  Point
	// Accepted is the newest accepted revision. It is the stable one only while the page is reviewable.
	Accepted Point
	// TopLevel is the highest level of any accepted revision.
	TopLevel int
	// PendingSince is when the revision after Accepted was saved.
	PendingSince *time.Time
	// PendingRisk sums up the revisions that wait since then.
	PendingRisk PendingRisk
	// MarkedSeq says that every revision up to it has a patrol mark, so marking need not revisit them.
	MarkedSeq int
	// CoveredSeq is the furthest that a review has ever reached, so that no wait is counted twice.
	CoveredSeq int
	// Links are those of the latest revision, AcceptedLinks those of the accepted one.
	Links, AcceptedLinks Links
	// VouchedID is the newest accepted revision that someone gave their word for. Pages that include this one move on
	// to it. VouchedAtTitle says that this happened since the page last came to its title.
	VouchedID      ID
	VouchedAtTitle bool
	// HiddenAuthors is empty.
	//
	// Deprecated: A name is hidden by revision; see [Revision.Hidden].
	HiddenAuthors []ID
	Stabilization Stabilization
	Protection    Protection
	Deferral      Deferral
	Hold          Hold
}

// Point is a revision's place in its page's history. The zero Point is no revision.
type Point struct {
	ID   ID
	Seq  int
	Size int
}

// Links are what a revision's wikitext says about its page.
type Links struct {
	Redirect   string
	Categories []string
}

// Stabilization is a page's own review settings. The zero value means the site's.
type Stabilization struct {
	Default     Version
	Restriction string
	ExpiresAt   *time.Time
}

// Protection names the levels needed to edit and to move a page. Empty means anyone may.
type Protection struct {
	Edit, Move string
	ExpiresAt  *time.Time
}

// Deferral holds a page for review. Its Kind is empty when there is none, which outside the review namespaces is so
// even with open Problems.
type Deferral struct {
	Kind     DeferralKind
	Since    *time.Time
	Problems []Problem
	// ProvisionalID is set in a page that is shown to a viewer, if its stable revision is only where the hold is.
	ProvisionalID ID
}

// Hold is where a page is held: by a deferral, or because readers are kept there. Its Point may be no revision.
type Hold struct {
	Point
	Links Links
	// Pins are the templates that readers get it with, while they get it from here.
	Pins []Include
	// Kept is set while a page that shows its stable revision has none that readers could move to.
	// It is also set, and keeps nobody, where a page that shows its latest revision has a hidden text as its accepted one.
	Kept bool
}

// Problem is a problem tag on a revision that no review covers.
type Problem struct {
	Seq  int          `json:"seq"`
	Tag  string       `json:"tag"`
	Kind DeferralKind `json:"kind"`
}

// Provisional reports whether the stable revision is only where the hold is.
func (d Deferral) Provisional() bool { return d.ProvisionalID != 0 }

// Tags lists the problem tags, each once.
func (d Deferral) Tags() []string {
	tags := make([]string, len(d.Problems))
	for i, problem := range d.Problems {
		tags[i] = problem.Tag
	}
	slices.Sort(tags)
	return slices.Compact(tags)
}

// Provisional reports whether a deferral holds the page at a revision that is newer than any accepted one.
func (p *Page) Provisional() bool { return p.Deferral.Kind != "" && p.Hold.Seq > p.Accepted.Seq }

// StablePoint is the revision that the pending ones follow, if the page is reviewable.
func (p *Page) StablePoint() Point {
	if p.Provisional() {
		return p.Hold.Point
	}
	return p.Accepted
}

// Lapse drops the settings that have expired by now.
func (p *Page) Lapse(now time.Time) {
	if Expired(p.Stabilization.ExpiresAt, now) {
		p.Stabilization = Stabilization{}
	}
	if Expired(p.Protection.ExpiresAt, now) {
		p.Protection = Protection{}
	}
}

// Expired reports whether an expiry has passed. Nil never does.
func Expired(at *time.Time, now time.Time) bool {
	return at != nil && !at.After(now)
}

// SameTime reports whether two optional instants are equal.
func SameTime(a, b *time.Time) bool {
	return a == b || a != nil && b != nil && a.Equal(*b)
}

// Watch is an account's interest in a page.
type Watch struct {
	PageID    ID
	ExpiresAt *time.Time
}

// Include is a transcluded title and the revision to render it with, which is 0 if there is none.
type Include struct {
	Title      Title `json:"title"`
	RevisionID ID    `json:"revision"`
	// Relative is the name in the text, such as "/Part", if the title follows from that of the including page. A pin
	// is found by it, and so stays when that page moves.
	Relative string `json:"relative,omitempty"`
}

// Equal reports whether two stabilizations say the same.
func (s Stabilization) Equal(other Stabilization) bool {
	return s.Default == other.Default && s.Restriction == other.Restriction && SameTime(s.ExpiresAt, other.ExpiresAt)
}

// Equal reports whether two protections say the same.
func (p Protection) Equal(other Protection) bool {
	return p.Edit == other.Edit && p.Move == other.Move && SameTime(p.ExpiresAt, other.ExpiresAt)
}
