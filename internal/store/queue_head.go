package store

import (
	"context"
	"slices"
	"time"

	"github.com/stetwiki/stet/model"
)

// queueHead asks for the first window of the whole review queue. Reviewers ask for that again and again, so unlike
// other lists it has prepared statements, and a Lookahead can read it.
type queueHead struct {
	shape            queueShape
	window           model.Window
	reviewNamespaces []int
	now              time.Time
}

// queueShape is the part of a queueHead that decides its SQL. The rest is bound.
type queueShape struct {
	oldestFirst    bool
	protectionMode bool
	stableOnly     bool
}

// asQueueHead returns false for another list, a filtered queue, one by risk, or any window but the first.
func (q PageQuery) asQueueHead(window model.Window) (queueHead, bool) {
	if q.List != PendingPages || q.filtered() || q.Order == model.OrderRiskiestFirst || window != (model.Window{First: window.First}) {
		return queueHead{}, false
	}
	return queueHead{
		shape: queueShape{
			oldestFirst:    q.Order == model.OrderOldestFirst,
			protectionMode: q.Scope.ProtectionMode,
			stableOnly:     q.Scope.StableOnly,
		},
		window:           window,
		reviewNamespaces: q.Scope.ReviewNamespaces,
		now:              q.Scope.Now,
	}, true
}

// asksTheSame compares all but the time: a request reads the clock once for its Lookahead and again for its session.
func (h queueHead) asksTheSame(other queueHead) bool {
	return h.shape == other.shape && h.window == other.window && slices.Equal(h.reviewNamespaces, other.reviewNamespaces)
}

type queueStatements struct {
	selectPages *prepared
	// selectLatest reads the latest revision of each of those pages.
	selectLatest *prepared
}

// The placeholders of the queueStatements.
const (
	nowPlaceholder              = `$1::timestamptz`
	queueLimitPlaceholder       = `$2`
	reviewNamespacesPlaceholder = `$3::integer[]`
)

func (h queueHead) statements() (queueStatements, []any) {
	return queueStatementsByShape[h.shape], []any{h.now, rowsToRead(h.window), h.reviewNamespaces}
}

var queueStatementsByShape = prepareEveryQueueShape()

func prepareEveryQueueShape() map[queueShape]queueStatements {
	byShape := map[queueShape]queueStatements{}
	both := []bool{false, true}
	for _, oldestFirst := range both {
		for _, protectionMode := range both {
			for _, stableOnly := range both {
				shape := queueShape{oldestFirst: oldestFirst, protectionMode: protectionMode, stableOnly: stableOnly}
				byShape[shape] = shape.prepare()
			}
		}
	}
	return byShape
}

func (shape queueShape) prepare() queueStatements {
	q := PageQuery{
		List:  PendingPages,
		Scope: Scope{ProtectionMode: shape.protectionMode, StableOnly: shape.stableOnly, usesPlaceholders: true},
		Order: model.OrderNewestFirst,
	}
	if shape.oldestFirst {
		q.Order = model.OrderOldestFirst
	}
	pages := q.narrow(pageTable.newSelect(), nil).
		// Not every shape needs the time, but PostgreSQL must learn the type of each placeholder.
		Where(nowPlaceholder + ` IS NOT NULL`).
		Where(`cardinality(` + reviewNamespacesPlaceholder + `) > 0`).
		OrderExpr(directionOf(q.Order).orderBy(q.sorting().branchKeys...))
	// Not knowing the limit, the planner reads the index in order even if the queue was tiny when it planned.
	head := limitBy(queueLimitPlaceholder, pages)
	latestIDs := selectExpr(`head.latest_id`).TableExpr(`(?) AS head`, head)
	return queueStatements{
		selectPages: prepare("read the head of the queue", head),
		selectLatest: prepare("read the latest revisions at the head of the queue",
			revisionColumns.newSelect().Where(`r.id = ANY(ARRAY(?))`, latestIDs)),
	}
}

func (r *Reader) readQueueHead(ctx context.Context, head queueHead) ([]*model.Page, error) {
	if asked := r.ahead.queueAsked; asked != nil && asked.asksTheSame(head) {
		return r.ahead.queue, nil
	}
	statements, args := head.statements()
	return queryAll(ctx, r, scanPage, statements.selectPages.with(args...))
}
