package wiki

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Outcome names what a mutation made or changed. Ids that do not apply are 0.
type Outcome struct {
	PageID     model.ID `json:"page,omitempty"`
	RevisionID model.ID `json:"revision,omitempty"`
	// RevertedID was the latest revision before a rollback, and RestoredID has the content that is back.
	RevertedID model.ID `json:"reverted,omitempty"`
	RestoredID model.ID `json:"restored,omitempty"`
	// Refusal says why one page of a mass rollback was left as it is.
	Refusal model.ErrorCode `json:"-"`
}

// work is one transaction of an operation. Its Session reads through the transaction.
type work struct {
	Session
	ctx context.Context
	tx  *store.Tx

	pages []*pageWork
	// changes go to the feed in this order, and unpaged is the one that concerns no page.
	changes []*model.Change
	unpaged model.Change
	// logged are the entries whose ids are not known yet, and logIDs those reserved for the next.
	logged []loggedEvent
	logIDs []model.ID
	counts map[model.ID]count
	hits   []string
	// registered is set when the transaction gave the actor's address its row.
	registered bool
}

type loggedEvent struct {
	entry  *model.LogEntry
	change *model.Change
	index  int
}

type count struct{ edits, reverted int }

// mutate runs an operation for an actor who is within the rate limit and not blocked.
func mutate[R any](ctx context.Context, s *Session, operation func(*work) (R, error)) (result R, err error) {
	if err := s.takeTurn(); err != nil {
		return result, err
	}
	return transact(ctx, s, func(w *work) (result R, err error) {
		if err := s.actor.NeedUnblocked(); err != nil {
			return result, err
		}
		return operation(w)
	})
}

func (s *Session) takeTurn() error {
	if s.actor.Holds(model.RightNoRateLimit) {
		return nil
	}
	_, err := s.writes.take(s.limitKey(), s.now)
	return err
}

// transact runs an operation in one transaction with its log entries, its events and its receipt. The result must
// survive JSON, since that is how a repeated request gets it.
func transact[R any](ctx context.Context, s *Session, operation func(*work) (R, error)) (result R, err error) {
	announce := false
	err = s.store.Transact(ctx, func(tx *store.Tx) (err error) {
		w := s.begin(ctx, tx)
		// An attempt that lost a race may have left something here.
		result = *new(R)
		if done, err := w.recall(&result); done || err != nil {
			return err
		}
		if result, err = operation(w); err != nil {
			return err
		}
		if err := w.finish(); err != nil {
			return err
		}
		announce = len(w.changes) > 0
		if w.registered && !announce && w.once == nil {
			return store.ErrNothingToDo
		}
		return w.remember(result)
	})
	if announce && s.feed != nil {
		s.feed.Committed()
	}
	return result, err
}

// rehearse runs the reading half of an operation, and keeps nothing.
func rehearse[R any](ctx context.Context, s *Session, operation func(*work) (R, error)) (result R, err error) {
	err = s.store.Transact(ctx, func(tx *store.Tx) (err error) {
		if result, err = operation(s.begin(ctx, tx)); err != nil {
			return err
		}
		return store.ErrNothingToDo
	})
	return result, err
}

func (s *Session) begin(ctx context.Context, tx *store.Tx) *work {
	w := &work{Session: *s, ctx: ctx, tx: tx}
	actor := *s.actor
	w.actor, w.read, w.now = &actor, &tx.Reader, s.time()
	return w
}

// finish writes what the operation gathered. Rows that many transactions want come last, and in one order, so that
// they are held briefly and cause no deadlock.
func (w *work) finish() error {
	for _, p := range w.pages {
		if err := p.settle(); err != nil {
			return err
		}
	}
	if err := w.promote(); err != nil {
		return err
	}
	if err := w.identifyLogEntries(); err != nil {
		return err
	}
	if len(w.unpaged.Events) > 0 || w.unpaged.AccessOf != 0 {
		w.changes = append(w.changes, &w.unpaged)
	}
	for _, change := range w.changes {
		change.At = w.now
		w.tx.AppendChange(change)
	}
	for _, id := range slices.Sorted(maps.Keys(w.counts)) {
		w.tx.Count(id, w.counts[id].edits, w.counts[id].reverted)
	}
	for _, rule := range w.hits {
		w.tx.CountHit(rule)
	}
	return nil
}

func (w *work) identifyLogEntries() error {
	if len(w.logged) == 0 {
		return nil
	}
	if err := w.tx.Flush(w.ctx); err != nil {
		return err
	}
	for _, logged := range w.logged {
		logged.change.Events[logged.index].LogEntryID = logged.entry.ID
	}
	return nil
}

func (w *work) count(user model.ID, add count) {
	if w.counts == nil {
		w.counts = map[model.ID]count{}
	}
	sum := w.counts[user]
	w.counts[user] = count{sum.edits + add.edits, sum.reverted + add.reverted}
}

// details are the particulars of a log entry. They are public, so they hold no names and no text.
type details map[string]any

// record logs an action on no page.
func (w *work) record(entry model.LogEntry, particulars details) {
	w.unpaged.ActorID = entry.ActorID
	w.recordIn(&w.unpaged, entry, particulars)
}

func (w *work) recordIn(change *model.Change, entry model.LogEntry, particulars details) {
	entry.CreatedAt = w.now
	if particulars != nil {
		entry.Details, _ = json.Marshal(particulars)
	}
	if len(w.logIDs) > 0 {
		entry.ID, w.logIDs = w.logIDs[0], w.logIDs[1:]
	} else {
		w.logged = append(w.logged, loggedEvent{&entry, change, len(change.Events)})
	}
	w.tx.AppendLog(&entry)
	change.Events = append(change.Events, model.Event{Kind: model.EventKindLogged, RevisionID: entry.RevisionID, LogEntryID: entry.ID})
}
