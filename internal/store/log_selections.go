package store

import (
	"context"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/stetwiki/stet/model"
)

// loggedTarget is an entry's target as its index has it.
const loggedTarget = `l.target COLLATE "C"`

// SelectLog returns one window of the log by time. The selection's actor is given as actorID instead.
func (r *Reader) SelectLog(ctx context.Context, scope Scope, selection model.LogSelection, actorID model.ID,
	window model.Window) (model.Connection[*model.LogEntry], error) {
	filter := model.LogFilter{Actor: selection.Actor, PageID: selection.PageID}
	query := LogQuery{Scope: scope, Filter: filter, ActorID: actorID}.selectFiltered()
	query.WhereGroup(" AND ", func(query *bun.SelectQuery) *bun.SelectQuery {
		query.Where(`false`)
		for _, kind := range selection.Kinds {
			query.WhereOr(`l.type = ? AND l.action = ?`, kind.Type, kind.Action)
		}
		return query
	})
	if selection.Title != "" {
		query.Where(`?`, scope.showsTarget()).Where(loggedTarget+` = ? AND l.page_id <> 0 OR ? <> '' AND `+
			loggedTarget+` = ? AND l.page_id = 0`, selection.Title, selection.UserName, selection.UserName)
	}
	return listByLogTime(ctx, r, scanLogEntry, query, selection.Period, func(e *model.LogEntry) *model.LogEntry { return e }, window)
}

type blockRecordRow struct {
	entry logRow
	block blockRow
}

var scanBlockRecord = newScanner(
	func(row *blockRecordRow) []any {
		return append(logEntryColumns.targets(&row.entry), &row.block.Target, &row.block.Reason, &row.block.ExpiresAt, &row.block.Accounts)
	},
	func(row blockRecordRow) *model.BlockRecord {
		return &model.BlockRecord{Block: *row.block.toModel(), Entry: row.entry.toModel()}
	})

// SelectBlocks returns one window of the blocks in force, by when they were set.
func (r *Reader) SelectBlocks(ctx context.Context, scope Scope, selection model.BlockSelection,
	window model.Window) (model.Connection[*model.BlockRecord], error) {
	const setsBlock = `l.type = ? AND l.action = 'block' AND ` + loggedTarget + ` = b.target`
	query := logEntryColumns.newSelect().ColumnExpr(`b.target, b.reason, b.expires_at, b.accounts`).
		Join(`JOIN blocks AS b ON `+setsBlock, model.LogBlock).
		Where(`l.id = (?)`, logTable.selectExpr(`max(l.id)`).Where(setsBlock, model.LogBlock)).
		Where(`coalesce(b.expires_at > ?, true)`, scope.Now).
		Where(`?`, scope.showsTarget())
	if selection.Targets != nil {
		query.Where(`b.target = ANY(?::text[])`, pgdialect.Array(selection.Targets))
	}
	if selection.EntryIDs != nil {
		query.Where(`l.id = ANY(?::bigint[])`, pgdialect.Array(int64s(selection.EntryIDs)))
	}
	if selection.Covering.IsValid() {
		query.Where(`b.network >>= ?::inet`, selection.Covering.String())
	}
	entryOf := func(record *model.BlockRecord) *model.LogEntry { return record.Entry }
	return listByLogTime(ctx, r, scanBlockRecord, query, selection.Period, entryOf, window)
}

// listByLogTime reads one window of a query's rows, in the order of the times of their entries l.
func listByLogTime[T any](ctx context.Context, r *Reader, scan scanner[T], query *bun.SelectQuery, period model.Period,
	entryOf func(T) *model.LogEntry, window model.Window) (model.Connection[T], error) {
	within, err := boundsOf(window, byTime)
	if err != nil {
		return model.Connection[T]{}, err
	}
	keys := []string{`l.created_at`, `l.id`}
	order := directionOf(period.Order)
	whereBetween(query, `l.created_at`, period.Since, period.Until)
	query.OrderExpr(within.reading(order).orderBy(keys...)).Limit(rowsToRead(window))
	within.cut(query, order, func(at cursor, way direction) expression { return way.past(keys, at.time(), at.id) })
	rows, err := queryAll(ctx, r, scan, build(query))
	if err != nil {
		return model.Connection[T]{}, err
	}
	return newConnection(rows, window, func(row T) cursor {
		return cursor{kind: byTime, number: entryOf(row).CreatedAt.UnixMicro(), id: entryOf(row).ID}
	}), nil
}
