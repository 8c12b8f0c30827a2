package store

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// LogQuery picks log entries.
type LogQuery struct {
	Scope Scope
	// Filter's Actor is given as ActorID instead.
	Filter  model.LogFilter
	ActorID model.ID
}

func scanLogEntry(rows pgx.Rows) (*model.LogEntry, error) {
	e := &model.LogEntry{}
	return e, rows.Scan(idOf(&e.ID), &e.CreatedAt, idOf(&e.ActorID), idOf(&e.PageID), idOf(&e.RevisionID),
		&e.Type, &e.Action, &e.Target, &e.Reason, (*[]byte)(&e.Details), (*int16)(&e.Hidden))
}

// hiddenInLog is the hidden parts of the entry l. The record of a revert or an auto-review repeats its revision's
// author and summary, which go when the page is deleted.
var hiddenInLog = sqlOf(`CASE WHEN (l.type = ? OR l.action = 'autoreview') AND (SELECT deleted FROM pages WHERE id = l.page_id)
	THEN ? ELSE l.hidden END`, model.LogRevert, model.PartSummary|model.PartAuthor)

// selectLog reads the entries that exist for the viewer.
func (r *Reader) selectLog(scope Scope) *bun.SelectQuery {
	query := r.bun.NewSelect().TableExpr(`log AS l`).ColumnExpr(`l.id, l.created_at, l.actor_id, l.page_id, l.revision_id,
		l.type, l.action, l.target, l.reason, l.details, ?`, hiddenInLog)
	if scope.StableOnly {
		query.Where(`l.page_id = 0 OR (SELECT ? FROM pages p WHERE p.id = l.page_id)
			>= coalesce((SELECT seq FROM revisions WHERE id = l.revision_id), 1)`, scope.horizon()).
			Where(`l.type <> ?`, model.LogDefer)
	}
	return query
}

// ListLog returns one page of the log, newest first.
func (r *Reader) ListLog(ctx context.Context, q LogQuery, window model.Window) (model.Connection[*model.LogEntry], error) {
	from, err := after(window, byID)
	if err != nil {
		return model.Connection[*model.LogEntry]{}, err
	}
	query := r.selectLog(q.Scope).OrderExpr(`l.id DESC`).Limit(fetch(window))
	if from != nil {
		query.Where(`l.id < ?`, from.id)
	}
	if q.Filter.Type != nil {
		query.Where(`l.type = ?`, *q.Filter.Type)
	}
	if q.Filter.Actor != nil {
		query.Where(`l.actor_id = ? AND l.actor_id <> 0`, q.ActorID).Where(`?`, q.Scope.showsAuthorOf(hiddenInLog))
	}
	if q.Filter.PageID != nil {
		query.Where(`l.page_id = ? AND l.page_id <> 0`, *q.Filter.PageID)
	}
	entries, err := all(ctx, r, scanLogEntry, r.build(query))
	return connect(entries, window, func(e *model.LogEntry) cursor { return cursor{order: byID, id: e.ID} }), err
}

// LogEntry finds an entry by id.
func (r *Reader) LogEntry(ctx context.Context, scope Scope, id model.ID) (*model.LogEntry, error) {
	return one(ctx, r, scanLogEntry, r.build(r.selectLog(scope).Where(`l.id = ?`, id)))
}

// AppendLog adds an entry. Unless it has a reserved id, it has one after the next flush.
func (tx *Tx) AppendLog(e *model.LogEntry) {
	tx.queueRow(fixed(`INSERT INTO log (id, created_at, actor_id, page_id, revision_id, type, action, target, reason, details)
		VALUES (coalesce(nullif($10::bigint, 0), nextval('log_id_seq')), $1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id`,
		e.CreatedAt, int64(e.ActorID), int64(e.PageID),
		int64(e.RevisionID), e.Type, e.Action, e.Target, e.Reason, []byte(e.Details), int64(e.ID)), idOf(&e.ID))
}
