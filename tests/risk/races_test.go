package risk_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

const vandal = "192.0.2.1"

// startAfterARevert has the page Inn, and returns a reverted edit by the vandal on another page.
func startAfterARevert(t *testing.T) (s *site, reverted harness.Saved) {
	s = start(t)
	s.edit(s.admin, "Inn", "It has beds.", "")
	s.edit(s.admin, "Port", "Ships come in.", "")
	reverted = s.edit(s.Address(vandal), "Port", "Ships sink.", "")
	s.admin.Do("undo", vars{"revisionId": reverted.Revision})
	return s, reverted
}

// holdUntilAwaited runs statements in a transaction, which it commits once another waits for it.
func (s *site) holdUntilAwaited(statements string) (committed <-chan error) {
	s.t.Helper()
	ctx := s.t.Context()
	tx, err := s.Store.Pool().Begin(ctx)
	harness.Must(s.t, err)
	_, err = tx.Exec(ctx, statements)
	harness.Must(s.t, err)
	done := make(chan error, 1)
	go func() {
		const isAwaited = `SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid)))`
		for awaited, err := false, error(nil); !awaited && err == nil; {
			err = tx.QueryRow(ctx, isAwaited).Scan(&awaited)
		}
		done <- tx.Commit(ctx)
	}()
	return done
}

// hideUnderLockOfInn does what hiding the revision's author would, but for the scores.
func hideUnderLockOfInn(r harness.Saved) string {
	return fmt.Sprintf(`SELECT FROM pages WHERE name = 'Inn' FOR UPDATE; UPDATE revisions SET hidden = %d WHERE id = %s`,
		model.PartAuthor, r.Revision)
}

func TestASaveThatWaitedReadsTheRecordAsItIsThen(t *testing.T) {
	t.Parallel()
	s, reverted := startAfterARevert(t)
	committed := s.holdUntilAwaited(hideUnderLockOfInn(reverted))
	saved := s.edit(s.Address(vandal), "Inn", "It has no beds.", "")
	harness.Must(t, <-committed)
	harness.Same(t, s.blames(saved), false)
}

func TestABackfillThatWaitedReadsTheRecordAsItIsThen(t *testing.T) {
	t.Parallel()
	s, reverted := startAfterARevert(t)
	saved := s.edit(s.Address(vandal), "Inn", "It has no beds.", "")
	harness.Same(t, s.blames(saved), true)
	s.exec(`UPDATE revisions SET risk = 0 WHERE id = ` + saved.Revision)
	committed := s.holdUntilAwaited(hideUnderLockOfInn(reverted))
	harness.Same(t, s.backfill(false), 1)
	harness.Must(t, <-committed)
	harness.Same(t, s.blames(saved), false)
}

func TestHidingAnAuthorWaitsForTheirSaveOnAnotherPage(t *testing.T) {
	t.Parallel()
	s, reverted := startAfterARevert(t)
	ctx := t.Context()
	// Counting the edit comes last in a save, so this stops it after it has read the record.
	holder, err := s.Store.Pool().Begin(ctx)
	harness.Must(t, err)
	_, err = holder.Exec(ctx, `SELECT FROM users WHERE name = $1 FOR NO KEY UPDATE`, vandal)
	harness.Must(t, err)
	var saved harness.Saved
	var running sync.WaitGroup
	running.Go(func() { saved = s.edit(s.Address(vandal), "Inn", "It has no beds.", "") })
	s.awaitWaiting(1)
	running.Go(func() { s.hide(reverted.Revision, "AUTHOR") })
	s.awaitWaiting(2)
	// The author's next save may want that page, and could get the record's lock first.
	portWasFree := s.isUnlocked("Port")
	harness.Must(t, holder.Rollback(ctx))
	running.Wait()
	harness.Same(t, portWasFree, true)
	harness.Same(t, s.blames(saved), false)
}

// The hiding goes on to lock Inn, so the two would deadlock.
func TestASaveHoldsNoPageWhileItsAuthorIsBeingHidden(t *testing.T) {
	t.Parallel()
	for name, save := range map[string]func(s *site, inn harness.Saved){
		"an edit": func(s *site, _ harness.Saved) { s.edit(s.admin, "Inn", "It has no beds.", "") },
		"a move": func(s *site, inn harness.Saved) {
			s.admin.Do("movePage", vars{"pageId": inn.Page, "newTitle": "Hotel"})
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := start(t)
			port := s.edit(s.admin, "Port", "Ships come in.", "")
			s.edit(s.admin, "Weir", "It is old.", "")
			inn := s.edit(s.admin, "Inn", "It has beds.", "")
			holder, err := s.Store.Pool().Begin(t.Context())
			harness.Must(t, err)
			_, err = holder.Exec(t.Context(), `SELECT FROM pages WHERE name = 'Weir' FOR UPDATE`)
			harness.Must(t, err)
			var running sync.WaitGroup
			running.Go(func() { s.hide(port.Revision, "AUTHOR") })
			s.awaitWaiting(1)
			running.Go(func() { save(s, inn) })
			s.awaitWaiting(2)
			innWasFree := s.isUnlocked("Inn")
			harness.Must(t, holder.Rollback(t.Context()))
			running.Wait()
			harness.Same(t, innWasFree, true)
		})
	}
}

func TestHidingTheActorOfARevertHoldsNoPageWhileTheySave(t *testing.T) {
	t.Parallel()
	s, _ := startAfterARevert(t)
	ctx := t.Context()
	var entry string
	harness.Must(t, s.Store.Pool().QueryRow(ctx, `SELECT id::text FROM log WHERE type = $1`, model.LogRevert).Scan(&entry))
	holder, err := s.Store.Pool().Begin(ctx)
	harness.Must(t, err)
	_, err = holder.Exec(ctx, `SELECT FROM pages WHERE name = 'Inn' FOR UPDATE`)
	harness.Must(t, err)
	var running sync.WaitGroup
	running.Go(func() { s.edit(s.admin, "Inn", "It has no beds.", "") })
	s.awaitWaiting(1)
	running.Go(func() { s.admin.Do("setLogVisibility", vars{"logEntryId": entry, "hide": []string{"ACTOR"}}, "id") })
	s.awaitWaiting(2)
	portWasFree := s.isUnlocked("Port")
	harness.Must(t, holder.Rollback(ctx))
	running.Wait()
	harness.Same(t, portWasFree, true)
}

// awaitWaiting returns once this many transactions wait for a lock.
func (s *site) awaitWaiting(transactions int) {
	s.t.Helper()
	const waiting = `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`
	for count := 0; count < transactions; {
		harness.Must(s.t, s.Store.Pool().QueryRow(s.t.Context(), waiting).Scan(&count))
	}
}

func (s *site) isUnlocked(page string) (unlocked bool) {
	s.t.Helper()
	const isFree = `SELECT EXISTS (SELECT FROM pages WHERE name = $1 FOR NO KEY UPDATE SKIP LOCKED)`
	harness.Must(s.t, s.Store.Pool().QueryRow(s.t.Context(), isFree, page).Scan(&unlocked))
	return unlocked
}
