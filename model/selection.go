package model

import (
	"net/netip"
	"time"
)

// Arrangement puts a list of pages that goes by title in another order.
type Arrangement struct {
	By PageSort
	// FirstID and LastID bound the pages' ids, and are included.
	FirstID, LastID *ID
}

// PageSort is what a list of pages is sorted by.
type PageSort int

// The orders of a list of pages.
const (
	SortByTitle PageSort = iota
	// SortByKey sorts and bounds titles with underscores for spaces, as MediaWiki does.
	SortByKey
	SortByID
)

// Period is a list's order in time, and its bounds, which are included.
type Period struct {
	Order        Order
	Since, Until *time.Time
}

// LogKind is a log entry's type and action.
type LogKind struct{ Type, Action string }

// LogSelection picks log entries of some kinds. Its other fields pick all if left at their zero value.
type LogSelection struct {
	Period
	Kinds  []LogKind
	Actor  *string
	PageID *ID
	// Title picks the entries on a page that had it then. UserName adds those on a user or a range to them.
	Title, UserName string
}

// BlockSelection picks blocks. Fields left at their zero value pick all.
type BlockSelection struct {
	Period
	Targets  []string
	EntryIDs []ID
	// Covering picks the blocks of the addresses and ranges that hold all of it.
	Covering netip.Prefix
}

// BlockRecord is a block, and the log entry that set it.
type BlockRecord struct {
	Block
	Entry *LogEntry
}
