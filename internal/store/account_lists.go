package store

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// AccountQuery picks accounts. Fields left at their zero value pick all.
type AccountQuery struct {
	Now time.Time
	// SeesHidden includes the accounts whose name is hidden.
	SeesHidden bool
	Prefix     string
	// Group is one that accounts are added to.
	Group *string
	// RegisteredBy and MinEdits say who is autoconfirmed.
	RegisteredBy *time.Time
	MinEdits     int
}

// ListAccounts returns one window of the accounts, by name.
func (r *Reader) ListAccounts(ctx context.Context, q AccountQuery, window model.Window) (model.Connection[*model.User], error) {
	query := userColumns.newSelect().Where(`u.kind = ?`, model.UserKindAccount)
	if q.Prefix != "" {
		query.Where(`u.name ^@ ?`, q.Prefix)
	}
	if q.Group != nil {
		query.Where(`?`, isMember(*q.Group, q.Now))
	}
	whereBetween(query, `u.registered_at`, nil, q.RegisteredBy)
	if q.MinEdits > 0 {
		query.Where(`u.edit_count >= ?`, q.MinEdits)
	}
	if !q.SeesHidden {
		query.Where(`NOT EXISTS (?)`, selectHiddenName())
	}
	return listByName(ctx, r, scanUser, query, `u.name`, func(user *model.User) string { return user.Name }, window)
}

// isMember holds where the account u has been added to a group, and is still in it.
func isMember(group string, now time.Time) expression {
	membership := selectExpr(`1`).
		TableExpr(`jsonb_to_recordset(u.memberships) AS m ("group" text, "expiresAt" timestamptz)`).
		Where(`m."group" = ? AND coalesce(m."expiresAt" > ?, true)`, group, now)
	return expr(`u.memberships IS NOT NULL AND EXISTS (?)`, membership)
}

// selectHiddenName has a row if the log hides the name of the account u in the entry of its making, and no revision
// shows that name either.
func selectHiddenName() *bun.SelectQuery {
	// The order keeps the planner to the author's index, where EXISTS would let it hash all revisions.
	shown := revisionTable.selectExpr(`r.id`).
		Where(`r.author_id = u.id AND NOT r.deleted`).
		Where(`?`, Scope{}.showsAuthor()).
		OrderExpr(`r.created_at, r.id`).
		Limit(1)
	return selectHiddenTarget(model.LogAccount, `u.name`).Where(`(?) IS NULL`, shown)
}

var selectNameHidden = prepare("ask whether an account's name is hidden",
	userTable.selectExpr(`EXISTS (?)`, selectHiddenName()).Where(`u.id = $1`))

// NameHidden reports whether an account's name has been taken out of sight.
func (r *Reader) NameHidden(ctx context.Context, id model.ID) (bool, error) {
	return queryFirst(ctx, r, scanValue[bool], selectNameHidden.with(int64(id)))
}

// selectHiddenBlock has a row if the target of the block b is hidden in the log entry that set it.
func selectHiddenBlock() *bun.SelectQuery {
	later := expr(`SELECT FROM log later WHERE later.type = l.type AND later.id > l.id AND later.target = l.target`)
	return selectHiddenTarget(model.LogBlock, `b.target`).Where(`NOT EXISTS (?)`, later)
}

var scanBlock = newScanner(blockColumns.targets, blockRow.toModel)

// ListBlocks returns one window of the blocks in force, by target. Only with seesHidden has it those that the log hides.
func (r *Reader) ListBlocks(ctx context.Context, now time.Time, seesHidden bool, window model.Window) (model.Connection[*model.Block], error) {
	query := blockColumns.newSelect().Where(`coalesce(b.expires_at > ?, true)`, now)
	if !seesHidden {
		query.Where(`NOT EXISTS (?)`, selectHiddenBlock())
	}
	return listByName(ctx, r, scanBlock, query, `b.target`, func(block *model.Block) string { return block.Target }, window)
}

// selectHiddenTarget finds the log entries of a type whose target is hidden, and is this one.
func selectHiddenTarget(logType string, target bun.Safe) *bun.SelectQuery {
	return logTable.selectExpr(`1`).Where(`l.own_hidden & ? <> 0 AND l.type = ? AND l.target = ?`, model.PartTarget, logType, target)
}

// listByName reads one window of a query's rows, in the order of a column that is unique among them.
func listByName[T any](ctx context.Context, r *Reader, scan scanner[T], query *bun.SelectQuery, column string,
	nameOf func(T) string, window model.Window) (model.Connection[T], error) {
	within, err := boundsOf(window, byName)
	if err != nil {
		return model.Connection[T]{}, err
	}
	query.OrderExpr(within.reading(ascending).orderBy(column)).Limit(rowsToRead(window))
	within.cut(query, ascending, func(at cursor, way direction) expression { return way.past([]string{column}, at.name) })
	rows, err := queryAll(ctx, r, scan, build(query))
	if err != nil {
		return model.Connection[T]{}, err
	}
	return newConnection(rows, window, func(row T) cursor { return cursor{kind: byName, name: nameOf(row)} }), nil
}
