package model

import (
	"net/netip"
	"time"
)

// Change is one entry of the feed: what one transaction did to one page, or to none. It holds ids rather than
// names and texts, so that what is hidden later stays hidden on replay.
type Change struct {
	// Position is the entry's place in the one order that all servers share. Positions have no gaps.
	Position int64     `json:"-"`
	At       time.Time `json:"-"`
	// Watchers are the accounts that watched the page afterwards. It is kept only with Queue.
	Watchers []ID `json:"-"`

	ActorID   ID     `json:"actor,omitempty"`
	PageID    ID     `json:"page,omitempty"`
	Namespace int    `json:"ns,omitempty"`
	Title     string `json:"title,omitempty"`
	// PreviousTitle and PreviousNamespace are set by a move.
	PreviousTitle     string `json:"previousTitle,omitempty"`
	PreviousNamespace int    `json:"previousNs,omitempty"`

	Events []Event      `json:"events,omitempty"`
	Queue  *QueueChange `json:"queue,omitempty"`
	// Covered is set if a review, or its withdrawal, decided on earlier revisions along with its own.
	Covered Seqs `json:"covered,omitzero"`
	// AccessOf is an account whose tokens, groups or block changed, so that its subscriptions check them again.
	AccessOf ID `json:"accessOf,omitempty"`
	// AccessFrom is an address or a range whose block changed, so that the subscriptions from it check theirs again.
	AccessFrom netip.Prefix `json:"accessFrom,omitzero"`
}

// Seqs are the revisions of a change's page from First to Last, by sequence number.
type Seqs struct {
	First int `json:"first"`
	Last  int `json:"last"`
}

// WithQueueEntries returns a copy of a change of the queue, with copies of its entries that mark has filled in.
func (c *Change) WithQueueEntries(mark func(*QueueEntry)) *Change {
	marked := func(entry *QueueEntry) *QueueEntry {
		if entry == nil {
			return nil
		}
		copied := *entry
		mark(&copied)
		return &copied
	}
	queue := *c.Queue
	queue.Before = marked(queue.Before)
	queue.After = marked(queue.After)
	copied := *c
	copied.Queue = &queue
	return &copied
}

// ChangesAccess reports whether the change alters what someone may do.
func (c *Change) ChangesAccess() bool { return c.AccessOf != 0 || c.AccessFrom.IsValid() }

// Event is one thing that happened in a Change.
type Event struct {
	Kind       EventKind `json:"kind"`
	RevisionID ID        `json:"revision,omitempty"`
	LogEntryID ID        `json:"log,omitempty"`
	// Public is set for a PUBLISHED that concerns readers without viewpending, even if the page is gone for them.
	Public bool `json:"public,omitempty"`
}

// QueueChange is a page's place in the review queue before and after a Change. Nil is outside it.
type QueueChange struct {
	Before     *QueueEntry `json:"before,omitempty"`
	After      *QueueEntry `json:"after,omitempty"`
	RevisionID ID          `json:"revision,omitempty"`
	// Watcher is an account that began or ceased to watch the page.
	Watcher ID `json:"watcher,omitempty"`
	// Quiet is set when nothing else changed.
	Quiet bool `json:"quiet,omitempty"`
	// Rescored is set if the pending revisions may have had other risks before.
	Rescored bool `json:"rescored,omitempty"`
}

// QueueEntry holds what a PendingFilter asks about.
type QueueEntry struct {
	Namespace  int       `json:"ns,omitempty"`
	Categories []string  `json:"categories,omitempty"`
	Redirect   bool      `json:"redirect,omitempty"`
	Since      time.Time `json:"since"`
	SizeDelta  int       `json:"sizeDelta,omitempty"`
	// LatestID is the revision that Categories and Redirect are of. LinksHidden is set in a copy for a viewer from whom
	// its content is hidden by now, and for everyone once that is erased.
	LatestID    ID   `json:"latest,omitempty"`
	LinksHidden bool `json:"linksHidden,omitempty"`
	// Pending are the revisions that wait. ByAuthor and AuthorHidden are set in a copy for a viewer who follows one
	// author: that they see that author among these, and that there is an author whom they cannot see.
	Pending      Seqs `json:"pending,omitzero"`
	ByAuthor     bool `json:"-"`
	AuthorHidden bool `json:"-"`
	// Risk is set in a copy for a viewer who filters by it, unless it is unknown to them. It is not stored, since it may
	// tell of what is hidden later.
	Risk *PendingRisk `json:"-"`
}
