package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// Record is an author's last edits, newest first. It leaves out null revisions, deleted pages and the edits whose
// author is hidden.
type Record []RecordedEdit

// RecordedEdit is one edit of a Record.
type RecordedEdit struct {
	PageID    model.ID
	CreatedAt time.Time
	Reverted  bool
}

// notHidden holds for a revision r that shows a part. Written with "= 0", the planner would expect it of hardly any.
func notHidden(part model.Parts) expression { return expr(`r.hidden & ?0 <> ?0`, part) }

// selectRecord reads some columns of the last edits that meet a condition on their author. The limit is a subquery,
// for which the planner favours a quick start, and so the index's order. With a number it would expect as few edits as
// most authors have, and sort all those of a bot.
func selectRecord(columns, ofAuthor expression, length bun.Safe) bun.Query {
	return limitBy(`(SELECT `+length+`::integer)`, revisionTable.selectExpr(`?`, columns).
		Where(`?`, ofAuthor).
		Where(`NOT r.is_null AND NOT r.deleted AND ?`, notHidden(model.PartAuthor)).
		OrderExpr(`r.created_at DESC, r.id DESC`))
}

var selectRecordNow = prepare("read the author's record",
	selectRecord(expr(`r.page_id, r.created_at, r.reverted_by_id <> 0`), expr(`r.author_id = $1`), `$2`))

// QueueRecord returns an author's record, which is empty until the next round trip.
func (tx *Tx) QueueRecord(author model.ID, length int) *Record {
	var edit RecordedEdit
	targets := []any{idTarget(&edit.PageID), &edit.CreatedAt, &edit.Reverted}
	record := make(Record, 0, length)
	tx.queueReading(func(rows pgx.Rows) error {
		err := rows.Scan(targets...)
		record = append(record, edit)
		return err
	}, selectRecordNow, int64(author), length)
	return &record
}

// revertedBeforeK holds for a revision r whose revert was saved before the revision k.
var revertedBeforeK = expr(`r.reverted_by_id <> 0 AND (?)`, revisionTable.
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
