package store

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/model"
)

// Locator names a page by exactly one of its id, its title or one of its revisions.
type Locator struct {
	PageID     model.ID
	Title      model.Title
	RevisionID model.ID
}

// locatorStatements start from the page that one kind of Locator names. They all take the same arguments.
type locatorStatements struct {
	selectPage *prepared
	lockPage   *prepared
	// selectVersions reads the page's latest and accepted revisions, and selectRecent its newest.
	selectVersions *prepared
	selectRecent   *prepared
}

var (
	locatedByID       = prepareLocator(expr(`p.id = $1`))
	locatedByTitle    = prepareLocator(expr(`p.namespace = $1 AND p.name = $2 AND NOT p.deleted`))
	locatedByRevision = prepareLocator(expr(`p.id = (?)`, revisionTable.selectExpr(`r.page_id`).Where(`r.id = $1`)))
)

// recentRevisions is the most revisions that OpenPage reads.
const recentRevisions = 16

func prepareLocator(located expression) *locatorStatements {
	pageID := pageTable.selectExpr(`p.id`).Where(`?`, located)
	versionIDs := pageTable.selectExpr(`ARRAY[p.latest_id, p.accepted_id]`).Where(`?`, located)
	return &locatorStatements{
		selectPage: prepare("read the page", pageTable.newSelect().Where(`?`, located)),
		lockPage:   prepare("lock the page", pageTable.newSelect().Where(`?`, located).For(`NO KEY UPDATE`)),
		selectVersions: prepare("read the page's latest and accepted revisions",
			revisionColumns.newSelect().Where(`r.id = ANY((?)::bigint[])`, versionIDs)),
		selectRecent: prepare("read the page's newest revisions",
			revisionColumns.newSelect().Where(`r.page_id = (?)`, pageID).OrderExpr(`r.seq DESC`).Limit(recentRevisions)),
	}
}

func (l Locator) statements() (*locatorStatements, []any) {
	switch {
	case l.Title.Name != "":
		return locatedByTitle, []any{l.Title.Namespace, l.Title.Name}
	case l.RevisionID != 0:
		return locatedByRevision, []any{int64(l.RevisionID)}
	}
	return locatedByID, []any{int64(l.PageID)}
}

// Opened is a page with what most operations go on to need.
type Opened struct {
	// Page is nil if there is none.
	Page *model.Page
	// Recent are its newest revisions, as many as save the usual operation a further read.
	Recent []*model.Revision
	// Record is nil unless it was asked for.
	Record *Record
	// These ids are reserved if a lock was taken, so that writing need not wait to learn them.
	NextRevisionID model.ID
	NextLogIDs     [2]model.ID
}

var reserveIDsToSave = prepare("reserve the ids of a revision and two log entries",
	selectAsSave(`?, ?, ?`, nextRevisionID, nextLogID, nextLogID))

// Opening says what OpenPage does beside reading the page.
type Opening struct {
	// Lock first takes the page's row until the transaction ends.
	Lock bool
	// WithoutIDs reserves none with the lock, and so leaves no gap between the ids that are used.
	WithoutIDs bool
	// Record, if it is set, is shared before the wait for the lock, and read after it.
	Record *RecordWanted
}

// OpenPage reads a page, deleted or not.
func (tx *Tx) OpenPage(ctx context.Context, at Locator, how Opening) (opened Opened, err error) {
	statements, args := at.statements()
	keepPage := scanPage.each(func(page *model.Page) { opened.Page = page })
	if how.Record != nil {
		tx.ShareRecord(how.Record.Author)
	}
	if how.Lock {
		tx.queueReading(keepPage, statements.lockPage, args...)
	} else {
		tx.queueReading(keepPage, statements.selectPage, args...)
	}
	if how.Lock && !how.WithoutIDs {
		keepIDs := scanInto(idTarget(&opened.NextRevisionID), idTarget(&opened.NextLogIDs[0]), idTarget(&opened.NextLogIDs[1]))
		tx.queueReading(keepIDs, reserveIDsToSave)
	}
	if how.Record != nil {
		opened.Record = tx.queueRecord(*how.Record)
	}
	recent, err := queryAll(ctx, &tx.Reader, scanRevision, statements.selectRecent.with(args...))
	if err != nil {
		return Opened{}, err
	}
	// Without a lock, or without a page to lock, the revisions can be newer than the page that was read before them.
	opened.Recent = slices.DeleteFunc(recent, func(r *model.Revision) bool {
		return opened.Page == nil || r.PageID != opened.Page.ID || r.Seq > opened.Page.Latest.Seq
	})
	return opened, nil
}

var lockPagesForMove = prepare("lock the pages of a move", pageTable.selectExpr(`p.id`).
	Where(`p.id IN ($1, (?))`, pageTable.selectExpr(`p.id`).Where(`p.namespace = $2 AND p.name = $3 AND NOT p.deleted`)).
	OrderExpr(`p.id`).
	For(`NO KEY UPDATE`))

// LockForMove takes a page and the holder of its new title, in an order that opposing moves share.
func (tx *Tx) LockForMove(id model.ID, to model.Title) {
	tx.queue(lockPagesForMove, int64(id), to.Namespace, to.Name)
}
