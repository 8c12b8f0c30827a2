package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// Record is an author's last edits, newest first. It leaves out null revisions and the edits whose author is hidden.
// Those of deleted pages stay, so that deleting changes no score.
type Record []RecordedEdit

// RecordWanted asks for an author's record.
type RecordWanted struct {
	Author model.ID
	Length int
}

// RecordedEdit is one edit of a Record.
type RecordedEdit struct {
	PageID    model.ID
	CreatedAt time.Time
	Reverted  bool
}

// notHidden holds for a revision r that shows a part. Written with "= 0", the planner would expect it of hardly any.
func notHidden(part model.Parts) expression { return expr(`r.hidden & ?0 <> ?0`, part) }

// recorded holds for a revision r that its author's record has.
var recorded = expr(`NOT r.is_null AND ?`, notHidden(model.PartAuthor))

// limitEarly gives a limit as a subquery, for which the planner favours a quick start, and so the index's order. With a
// number it would expect as few edits as most authors have, and sort all those of a bot.
func limitEarly(length bun.Safe, query *bun.SelectQuery) bun.Query {
	return limitBy(`(SELECT `+length+`::integer)`, query)
}

// selectRecord reads some columns of the last edits that meet a condition on their author.
func selectRecord(columns, ofAuthor expression, length bun.Safe) bun.Query {
	return limitEarly(length, revisionTable.selectExpr(`?`, columns).
		Where(`? AND ?`, ofAuthor, recorded).
		OrderExpr(`r.created_at DESC, r.id DESC`))
}

var selectRecordNow = prepare("read the author's record",
	selectRecord(expr(`r.page_id, r.created_at, r.reverted_by_id <> 0`), expr(`r.author_id = $1`), `$2`))

var (
	shareRecordLock = prepareRaw("share the lock of an author's record", `SELECT pg_advisory_xact_lock_shared($1)`)
	takeRecordLock  = prepareRaw("lock an author's record", lockUntilCommit)
)

// ShareRecord keeps others from hiding or showing an author's name until the transaction ends. It must come before the
// lock of any page.
func (tx *Tx) ShareRecord(author model.ID) {
	if author != 0 {
		tx.queue(shareRecordLock, recordLockKey(author))
	}
}

// LockRecord waits for the transactions that share an author's record, and has later ones wait until this one ends. It
// must come before the lock of any page.
func (tx *Tx) LockRecord(author model.ID) { tx.queue(takeRecordLock, recordLockKey(author)) }

// queueRecord returns an author's record, which is empty until the next round trip.
func (tx *Tx) queueRecord(wanted RecordWanted) *Record {
	// An address has the id 0 until its first save, and the revisions without an author are not its own.
	if wanted.Author == 0 {
		return &Record{}
	}
	var edit RecordedEdit
	targets := []any{idTarget(&edit.PageID), &edit.CreatedAt, &edit.Reverted}
	record := make(Record, 0, wanted.Length)
	tx.queueReading(func(rows pgx.Rows) error {
		err := rows.Scan(targets...)
		record = append(record, edit)
		return err
	}, selectRecordNow, int64(wanted.Author), wanted.Length)
	return &record
}

// Record reads an author's record, which the transaction must share.
func (tx *Tx) Record(ctx context.Context, wanted RecordWanted) (*Record, error) {
	record := tx.queueRecord(wanted)
	return record, tx.Flush(ctx)
}

var selectEditsAfter = prepare("read the author's next edits", limitEarly(`$4`, revisionColumns.newSelect().
	Where(`r.author_id = $1 AND r.author_id <> 0 AND (r.created_at, r.id) > ($2, $3) AND ?`, recorded).
	OrderExpr(`r.created_at, r.id`)))

// EditsAfter returns the next edits in the record of a revision's author.
func (tx *Tx) EditsAfter(ctx context.Context, after *model.Revision, count int) ([]*model.Revision, error) {
	// The transaction has this lock already, unless the revision went to another author while it waited for the page.
	tx.LockRecord(after.AuthorID)
	return queryAll(ctx, &tx.Reader, scanRevision, selectEditsAfter.with(int64(after.AuthorID), after.CreatedAt, int64(after.ID), count))
}

var updateRevertApprovedAt = prepare("note when the revision's revert was approved", revisionTable.newUpdate().
	Set(`revert_approved_at = $2`).
	Where(`r.id = $1`))

// UpdateRevertApprovedAt notes that a revision has counted as reverted only since a time after its revert's save.
func (tx *Tx) UpdateRevertApprovedAt(r *model.Revision, at time.Time) {
	tx.queue(updateRevertApprovedAt, int64(r.ID), at)
}

// revertedBeforeK holds for a revision r whose revert was saved and approved before the revision k was saved.
var revertedBeforeK = expr(`r.reverted_by_id <> 0 AND coalesce(r.revert_approved_at <= k.created_at, true) AND (?)`, revisionTable.
	selectExpr(`(later.created_at, later.id) < (k.created_at, k.id)`).
	ModelTableExpr(`revisions AS later`).
	Where(`later.id = r.reverted_by_id`))

var recordBeforeK = selectRecord(expr(`r.id, r.page_id, r.created_at, ? AS reverted`, revertedBeforeK),
	expr(`r.author_id = k.author_id AND (r.created_at, r.id) < (k.created_at, k.id)`), `$4`)

var selectRecordsThen = prepare("read the authors' records as they were", selectExpr(`k.id, e.page_id, e.created_at, e.reverted`).
	TableExpr(`unnest($1::bigint[], $2::bigint[], $3::timestamptz[]) AS k (id, author_id, created_at)`).
	TableExpr(`LATERAL (?) AS e`, recordBeforeK).
	OrderExpr(`e.created_at DESC, e.id DESC`))

// RecordsBefore returns, by the id of each revision, its author's last edits as they stood when it was saved.
func (r *Reader) RecordsBefore(ctx context.Context, revisions []*model.Revision, length int) (map[model.ID]Record, error) {
	var ids, authors []int64
	var times []time.Time
	for _, revision := range revisions {
		ids = append(ids, int64(revision.ID))
		authors = append(authors, int64(revision.AuthorID))
		times = append(times, revision.CreatedAt)
	}
	records := make(map[model.ID]Record, len(revisions))
	var id model.ID
	var edit RecordedEdit
	targets := []any{idTarget(&id), idTarget(&edit.PageID), &edit.CreatedAt, &edit.Reverted}
	err := r.runner.run(ctx, selectRecordsThen.with(ids, authors, times, length), func(rows pgx.Rows) error {
		err := rows.Scan(targets...)
		records[id] = append(records[id], edit)
		return err
	})
	return records, err
}
