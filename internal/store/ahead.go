package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Lookahead names rows that a request is about to ask for. They are read in the same round trip as its identity.
type Lookahead struct {
	// Page is the zero Locator for none. With Versions, its latest and accepted revisions come too.
	Page      Locator
	Versions  bool
	Revisions []model.ID
	// Queue asks for the head of the whole queue, and with QueueLatest for its pages' latest revisions too.
	Queue       *PageQuery
	QueueWindow model.Window
	QueueLatest bool
}

// readAhead holds what a Lookahead found. It is not changed once the request has it.
type readAhead struct {
	pages     []*model.Page
	revisions []*model.Revision
	// queue is what this statement gave for this window.
	queue       []*model.Page
	queueSQL    string
	queueWindow model.Window
}

// Ahead returns a Reader for one request. Its first statement takes the look-ups along, and later ones are spared
// if those found all that they ask for. The first statement must end before another begins.
func (s *Store) Ahead(look Lookahead) *Reader {
	r := s.Reader
	r.runner = &leadingRunner{poolRunner: poolRunner{s.pool}, look: &look, reader: &r}
	return &r
}

type leadingRunner struct {
	poolRunner
	look   *Lookahead
	reader *Reader
}

func (l *leadingRunner) run(ctx context.Context, st statement, each func(pgx.Rows) error) error {
	if l.look == nil || st.built {
		return l.poolRunner.run(ctx, st, each)
	}
	look, found, batch := *l.look, &l.reader.ahead, &pgx.Batch{}
	l.look = nil
	queue(batch, st, each)
	addRevisions := scanner[*model.Revision](scanRevision).into(&found.revisions)
	if look.Page != (Locator{}) {
		where, args := look.Page.where()
		queue(batch, fixed(`SELECT `+pageColumns+` FROM pages p WHERE `+where, args...), scanner[*model.Page](scanPage).into(&found.pages))
		if look.Versions {
			queue(batch, fixed(`SELECT `+revisionColumns+` FROM revisions r
				WHERE r.id = ANY((SELECT ARRAY[p.latest_id, p.accepted_id] FROM pages p WHERE `+where+`)::bigint[])`, args...), addRevisions)
		}
	}
	if look.Revisions != nil {
		queue(batch, revisionsByID(look.Revisions), addRevisions)
	}
	if look.Queue != nil {
		// A window that is refused here is refused again, to the client, when its field runs.
		if head, err := l.reader.pageWindow(*look.Queue, look.QueueWindow); err == nil && !head.built {
			found.queueSQL, found.queueWindow = head.sql, look.QueueWindow
			queue(batch, head, scanner[*model.Page](scanPage).into(&found.queue))
			if look.QueueLatest {
				queue(batch, fixed(`SELECT `+revisionColumns+` FROM revisions r
					WHERE r.id = ANY(ARRAY(SELECT latest_id FROM (`+head.sql+`) head))`, head.args...), addRevisions)
			}
		}
	}
	return explain(ctx, l.pool, l.pool.SendBatch(ctx, batch).Close())
}

// among returns the rows with these keys, if all are there.
func among[K comparable, T any](rows []T, keys []K, keyOf func(T) K) (map[K]T, bool) {
	if len(rows) == 0 || len(keys) > len(rows) {
		return nil, false
	}
	found := make(map[K]T, len(keys))
	for _, key := range keys {
		i := slices.IndexFunc(rows, func(row T) bool { return keyOf(row) == key })
		if i < 0 {
			return nil, false
		}
		found[key] = rows[i]
	}
	return found, true
}
