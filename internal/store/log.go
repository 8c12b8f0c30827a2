package store

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

type logRow struct {
	bun.BaseModel `bun:"table:log,alias:l"`

	ID               int64 `bun:",pk"`
	CreatedAt        time.Time
	ActorID          int64
	PageID           int64
	RevisionID       int64
	Type             string
	Action           string
	Target           string
	Reason           string
	Details          []byte
	Hidden           int16
	OwnHidden        int16
	RepeatsRevision  bool
	PreviousStableID *int64
}

// hiddenInLog is the hidden parts of the entry l. The record of a revert or an auto-review repeats its revision's
// author and summary, which go when the page is deleted.
var hiddenInLog = expr(`(l.own_hidden | CASE WHEN (l.type = ?0 OR l.action = 'autoreview') AND (SELECT deleted FROM pages WHERE id = l.page_id)
	THEN ?1 ELSE l.hidden & ?1 END)`, model.LogRevert, model.PartSummary|model.PartAuthor)

var (
	logTable        = tableOf[logRow]()
	logEntryColumns = logTable.computing("hidden", hiddenInLog)
	scanLogEntry    = newScanner(logEntryColumns.targets, logRow.toModel)
)

func (row logRow) toModel() *model.LogEntry {
	return &model.LogEntry{
		ID:               model.ID(row.ID),
		CreatedAt:        row.CreatedAt,
		ActorID:          model.ID(row.ActorID),
		PageID:           model.ID(row.PageID),
		RevisionID:       model.ID(row.RevisionID),
		Type:             row.Type,
		Action:           row.Action,
		Target:           row.Target,
		Reason:           row.Reason,
		Details:          row.Details,
		Hidden:           model.Parts(row.Hidden),
		OwnHidden:        model.Parts(row.OwnHidden),
		RepeatsRevision:  row.RepeatsRevision,
		PreviousStableID: (*model.ID)(row.PreviousStableID),
	}
}

func newLogRow(e *model.LogEntry) logRow {
	return logRow{
		ID:               int64(e.ID),
		CreatedAt:        e.CreatedAt,
		ActorID:          int64(e.ActorID),
		PageID:           int64(e.PageID),
		RevisionID:       int64(e.RevisionID),
		Type:             e.Type,
		Action:           e.Action,
		Target:           e.Target,
		Reason:           e.Reason,
		Details:          e.Details,
		Hidden:           int16(e.Hidden),
		OwnHidden:        int16(e.OwnHidden),
		RepeatsRevision:  e.RepeatsRevision,
		PreviousStableID: (*int64)(e.PreviousStableID),
	}
}

// LogQuery picks log entries.
type LogQuery struct {
	Scope Scope
	// Filter's Actor is given as ActorID instead.
	Filter  model.LogFilter
	ActorID model.ID
}

// selectVisibleLog reads the entries that exist for the viewer.
func selectVisibleLog(scope Scope) *bun.SelectQuery {
	query := logEntryColumns.newSelect()
	if scope.StableOnly {
		horizon := pageTable.selectExpr(`?`, scope.horizon()).Where(`p.id = l.page_id`)
		seq := revisionTable.selectExpr(`r.seq`).Where(`r.id = l.revision_id`)
		query.Where(`l.page_id = 0 OR (?) >= coalesce((?), 1)`, horizon, seq)
		query.Where(`l.type <> ?`, model.LogDefer)
	}
	return query
}

func (q LogQuery) selectFiltered() *bun.SelectQuery {
	query := selectVisibleLog(q.Scope)
	if q.Filter.Type != nil {
		query.Where(`l.type = ?`, *q.Filter.Type)
	}
	if q.Filter.Actor != nil {
		query.Where(`l.actor_id = ? AND l.actor_id <> 0`, q.ActorID).Where(`?`, q.Scope.showsAuthorDespite(hiddenInLog))
	}
	if q.Filter.PageID != nil {
		query.Where(`l.page_id = ? AND l.page_id <> 0`, *q.Filter.PageID).Where(`?`, q.Scope.showsTarget())
	}
	return query
}

// showsTarget holds where the viewer may know what the entry l is about.
func (s Scope) showsTarget() expression {
	if s.SeesHidden {
		return expr(`true`)
	}
	return expr(`l.own_hidden & ? = 0`, model.PartTarget)
}

func logCursor(e *model.LogEntry) cursor { return cursor{kind: byID, id: e.ID} }

// ListLog returns one page of the log, newest first.
func (r *Reader) ListLog(ctx context.Context, q LogQuery, window model.Window) (model.Connection[*model.LogEntry], error) {
	within, err := boundsOf(window, byID)
	if err != nil {
		return model.Connection[*model.LogEntry]{}, err
	}
	query := q.selectFiltered().OrderExpr(within.reading(descending).orderBy(`l.id`)).Limit(rowsToRead(window))
	within.cut(query, descending, func(at cursor, way direction) expression { return way.past([]string{`l.id`}, at.id) })
	entries, err := queryAll(ctx, r, scanLogEntry, build(query))
	if err != nil {
		return model.Connection[*model.LogEntry]{}, err
	}
	return newConnection(entries, window, logCursor), nil
}

// VisibleLogEntry finds an entry that exists for the viewer.
func (r *Reader) VisibleLogEntry(ctx context.Context, scope Scope, id model.ID) (*model.LogEntry, error) {
	return queryFirst(ctx, r, scanLogEntry, build(selectVisibleLog(scope).Where(`l.id = ?`, id)))
}

var selectLogEntries = prepare("read log entries", logEntryColumns.newSelect().Where(`l.id = ANY($1)`))

// LogEntries finds entries by id.
func (r *Reader) LogEntries(ctx context.Context, ids []model.ID) (map[model.ID]*model.LogEntry, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	return queryByKey(ctx, r, scanLogEntry, func(e *model.LogEntry) model.ID { return e.ID }, selectLogEntries.with(int64s(ids)))
}

var lockLogEntry = prepare("lock the log entry", logEntryColumns.newSelect().Where(`l.id = $1`).For(`NO KEY UPDATE`))

// LockLogEntry reads an entry and holds its row until the transaction ends.
func (tx *Tx) LockLogEntry(ctx context.Context, id model.ID) (*model.LogEntry, error) {
	return queryFirst(ctx, &tx.Reader, scanLogEntry, lockLogEntry.with(int64(id)))
}

var (
	updateLogVisibility  = prepare("update the log entry's hidden parts", logTable.newUpdate().Set(`own_hidden = $2`).Where(`l.id = $1`))
	updateSiblingTargets = prepare("hide the target in the revision's other entries", logTable.newUpdate().
				Set(`own_hidden = l.own_hidden & ~(?::smallint) | $3`, model.PartTarget).
				Where(`l.page_id = $1 AND l.revision_id = $2 AND l.repeats_revision`))
	replaceReviewer = prepare("replace the flag's reviewer", revisionTable.newUpdate().
			Set(`reviewer_id = $4`).
			Where(`r.id = $1 AND r.reviewed_at = $2 AND r.reviewer_id = $3`))
	clearBlockReason = prepare("clear the block's reason",
		blockTable.newUpdate().Set(`reason = ''`).Where(`target = $1 AND reason = $2`))
)

// UpdateLogVisibility writes an entry's own hidden parts. What repeats them follows: the target of the other entries
// of its revision, the reviewer of a flag and of its tally, and the reason of a block.
func (tx *Tx) UpdateLogVisibility(e *model.LogEntry) {
	tx.queue(updateLogVisibility, int64(e.ID), int16(e.OwnHidden))
	if e.RepeatsRevision {
		tx.queue(updateSiblingTargets, int64(e.PageID), int64(e.RevisionID), int16(e.OwnHidden&model.PartTarget))
	}
	if e.Type == model.LogReview && !e.RepeatsRevision {
		from, to := replacementOf(e.ActorID, e.OwnHidden)
		tx.queue(replaceReviewer, int64(e.RevisionID), e.CreatedAt, from, to)
		tx.UpdateTallyReviewer(e.CreatedAt, e.ActorID, e.OwnHidden)
	}
	if e.Type == model.LogBlock && e.OwnHidden.Has(model.PartSummary) {
		tx.queue(clearBlockReason, e.Target, e.Reason)
	}
}

var selectOperatorGave = prepare("ask whether the operator gave a reason",
	selectExpr(`EXISTS (?)`, logTable.selectExpr(`1`).Where(`l.actor_id = 0 AND l.type = $1 AND l.reason = $2`)))

// OperatorGave reports whether the operator has logged an action with this reason.
func (r *Reader) OperatorGave(ctx context.Context, logType, reason string) (bool, error) {
	return queryFirst(ctx, r, scanValue[bool], selectOperatorGave.with(logType, reason))
}

var insertLogEntry = prepare("append to the log", logTable.insertRowReturning(`id`).
	Value("id", `coalesce(nullif(?::bigint, 0), ?)`, logTable.placeholder("id"), nextLogID))

// AppendLog adds an entry. Unless it has a reserved id, it has one after the next flush.
func (tx *Tx) AppendLog(e *model.LogEntry) {
	tx.queueReading(scanInto(idTarget(&e.ID)), insertLogEntry, logTable.values(newLogRow(e))...)
}

var updateLogDetails = prepare("update the log entry's details", logTable.newUpdate().Set(`details = $2`).Where(`l.id = $1`))

// UpdateLogDetails replaces the particulars of a log entry.
func (tx *Tx) UpdateLogDetails(e *model.LogEntry) {
	tx.queue(updateLogDetails, int64(e.ID), []byte(e.Details))
}
