package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/stetwiki/stet/model"
)

// readableEdit holds for a revision r that is an edit, and whose main text is neither hidden nor absent.
var readableEdit = expr(`NOT r.is_null AND r.main_hash IS NOT NULL AND ?`, notHidden(model.PartContent))

// Judged says which edits have had their chance to be reverted.
type Judged struct {
	// An edit is judged once it has this many later revisions.
	LaterRevisions int
	// It is also judged if it was saved by this time, unless it still waits for review.
	SavedBy time.Time
}

var selectJudgedEdits = prepare("sample the judged edits", selectExpr(`judged.id, judged.total`).
	TableExpr(`(?) AS judged`, revisionTable.
		selectExpr(`r.id, row_number() OVER (ORDER BY r.created_at, r.id) AS number, count(*) OVER () AS total`).
		Join(`JOIN pages AS p ON p.id = r.page_id`).
		Where(`? AND NOT r.deleted`, readableEdit).
		Where(`r.seq <= p.latest_seq - $1 OR
			r.created_at <= $2 AND (p.pending_since IS NULL OR r.created_at < p.pending_since OR r.reverted_by_id <> 0)`)).
	// This holds for evenly spaced numbers, as many as are asked for.
	Where(`judged.number * $3 % judged.total < $3`).
	OrderExpr(`judged.number`))

// JudgedEdits lists the judged edits of pages that are not deleted, oldest first, and counts them. Of more than limit
// it takes an even sample. It reads every revision.
func (tx *Tx) JudgedEdits(ctx context.Context, judged Judged, limit int) (ids []model.ID, total int, err error) {
	var id model.ID
	scan := scanInto(idTarget(&id), &total)
	err = tx.withTableScans(ctx, func() error {
		return tx.run(ctx, selectJudgedEdits.with(judged.LaterRevisions, judged.SavedBy, limit), func(rows pgx.Rows) error {
			err := scan(rows)
			ids = append(ids, id)
			return err
		})
	})
	return ids, total, err
}

var selectNewestRevisionTime = prepare("read the time of the newest revision", revisionTable.selectExpr(`r.created_at`).
	OrderExpr(`r.created_at DESC`).
	Limit(1))

// NewestRevisionTime is zero in an empty wiki.
func (r *Reader) NewestRevisionTime(ctx context.Context) (time.Time, error) {
	return queryFirst(ctx, r, scanValue[time.Time], selectNewestRevisionTime.with())
}

var (
	toScore = expr(`? AND (r.risk = 0 OR $1)`, readableEdit)

	countEditsToScore  = prepare("count the edits to score", revisionTable.selectExpr(`count(*)`).Where(`?`, toScore))
	selectEditsToScore = prepare("read the edits to score", limitBy(`$4`, revisionColumns.newSelect().
				Where(`?`, toScore).
				Where(`(r.created_at, r.id) > ($2, $3)`).
				OrderExpr(`r.created_at, r.id`)))
)

// CountEditsToScore counts what EditsToScore lists. It reads every revision.
func (tx *Tx) CountEditsToScore(ctx context.Context, scoredToo bool) (count int, err error) {
	err = tx.withTableScans(ctx, func() (err error) {
		count, err = queryFirst(ctx, &tx.Reader, scanValue[int], countEditsToScore.with(scoredToo))
		return err
	})
	return count, err
}

// EditsToScore lists the readable edits that follow one in time, or the first ones after nil.
func (r *Reader) EditsToScore(ctx context.Context, scoredToo bool, after *model.Revision, limit int) ([]*model.Revision, error) {
	since := pgtype.Timestamptz{InfinityModifier: pgtype.NegativeInfinity, Valid: true}
	if after != nil {
		since = pgtype.Timestamptz{Time: after.CreatedAt, Valid: true}
	}
	return queryAll(ctx, r, scanRevision, selectEditsToScore.with(scoredToo, since, int64(model.Value(after).ID), limit))
}
