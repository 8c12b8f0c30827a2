package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/stetwiki/stet/internal/delta"
	"github.com/stetwiki/stet/model"
)

// version is a text that is stored as a delta against any other version.
func version(name string) string {
	var b strings.Builder
	for i := range 100 {
		fmt.Fprintf(&b, "Tide table %d gives %x at the mill.\n", i, uint64(i+1)*0x9e3779b97f4a7c15)
	}
	return b.String() + name
}

func hashOfVersion(name string) model.Hash { return model.HashOf(version(name)) }

// twoServers have a cache each, and share a database with one page. One prunes while the other saves.
type twoServers struct {
	t             *testing.T
	pruner, saver *Store
}

const onlyPage = 1

func startTwoServers(t *testing.T) twoServers {
	pruner := openMigrated(t, nil)
	storePages(t, pruner, &model.Page{ID: onlyPage, Title: model.Title{Name: "Port"}})
	saver, err := Open(t.Context(), Options{URL: pruner.direct.ConnString()})
	must(t, err)
	t.Cleanup(saver.Close)
	return twoServers{t: t, pruner: pruner, saver: saver}
}

// saveIn adds a revision as an edit does. Previous is "" for a text that replaces none.
func saveIn(ctx context.Context, tx *Tx, name, previous string) error {
	opened, err := tx.OpenPage(ctx, Locator{PageID: onlyPage}, Opening{Lock: true})
	if err != nil {
		return err
	}
	var previousHash model.Hash
	if previous != "" {
		previousHash = hashOfVersion(previous)
	}
	if err := tx.PutText(ctx, hashOfVersion(name), version(name), previousHash); err != nil {
		return err
	}
	id := opened.NextRevisionID
	content := model.Content{{Role: model.MainSlot, Hash: hashOfVersion(name)}}
	tx.InsertRevision(&model.Revision{ID: id, PageID: onlyPage, Seq: int(id), Content: content}, 0, nil)
	return nil
}

func (s twoServers) save(on *Store, name, previous string) {
	s.t.Helper()
	must(s.t, on.Transact(s.t.Context(), func(tx *Tx) error { return saveIn(s.t.Context(), tx, name, previous) }))
}

// saveHistory saves versions in order, the first as a keyframe.
func (s twoServers) saveHistory(names ...string) {
	s.t.Helper()
	previous := ""
	for _, name := range names {
		s.save(s.saver, name, previous)
		previous = name
	}
}

func (s twoServers) exec(sql string, args ...any) {
	s.t.Helper()
	_, err := s.pruner.pool.Exec(s.t.Context(), sql, args...)
	must(s.t, err)
}

// abandon makes versions unreachable, and pruning due.
func (s twoServers) abandon(names ...string) {
	s.t.Helper()
	for _, name := range names {
		s.exec(`UPDATE revisions SET main_hash = NULL WHERE main_hash = $1`, hashColumn(hashOfVersion(name)))
	}
	s.exec(insertPruneRequest.sql)
}

func (s twoServers) prune(want int) {
	s.t.Helper()
	deleted, err := s.pruner.PruneTexts(s.t.Context())
	must(s.t, err)
	if deleted != want {
		s.t.Errorf("pruning deleted %d texts, want %d", deleted, want)
	}
}

// beginPruning is for a test that takes the steps itself.
func (s twoServers) beginPruning() *pruning {
	conn, err := s.pruner.connectForLocks(s.t.Context())
	must(s.t, err)
	s.t.Cleanup(func() { unlockAndClose(s.t.Context(), conn) })
	return &pruning{store: s.pruner, conn: conn}
}

// expect reads every text past the caches. Want has each version's keyframe, or "" for one that is a keyframe.
func (s twoServers) expect(want map[string]string) {
	s.t.Helper()
	got := map[string]string{}
	keyframes := map[model.Hash]string{}
	must(s.t, s.pruner.Snapshot(s.t.Context(), func(tx *Tx) error {
		return tx.EachPackedText(s.t.Context(), func(hash model.Hash, packed PackedText) {
			keyframe := keyframes[packed.Keyframe]
			body, err := delta.Expand(packed.Data, keyframe)
			if err != nil || model.HashOf(body) != hash {
				s.t.Errorf("text %x does not read: %v", hash[:], err)
			}
			if packed.Keyframe.IsZero() {
				keyframes[hash] = body
			}
			got[strings.TrimPrefix(body, version(""))] = strings.TrimPrefix(keyframe, version(""))
		})
	}))
	if diff := cmp.Diff(want, got); diff != "" {
		s.t.Errorf("the texts and their keyframes (-want +got):\n%s", diff)
	}
}

// awaitLockWaiter returns once a session of this database waits for a lock of this kind.
func (s twoServers) awaitLockWaiter(kind string) {
	s.t.Helper()
	const waiters = `SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = $1`
	timeout := time.After(time.Minute)
	for tick := time.Tick(5 * time.Millisecond); len(column[int](s.t, s.pruner, waiters, kind)) == 0; {
		select {
		case <-tick:
		case <-timeout:
			s.t.Fatalf("nobody waits for a lock of the kind %q", kind)
		}
	}
}

func inBackground(work func() error) <-chan error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	return done
}

func TestPruningKeepsWhatAnySlotOfAnyRevisionHas(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	s.saveHistory("keyframe", "gone", "deleted", "aside", "live")
	s.abandon("keyframe", "gone", "aside")
	s.exec(`UPDATE revisions SET deleted = true WHERE main_hash = $1`, hashColumn(hashOfVersion("deleted")))
	s.exec(`UPDATE revisions SET other_slots = $1 WHERE seq = 1`, []model.Slot{{Role: "stub"}, {Role: "notes", Hash: hashOfVersion("aside")}})
	s.prune(2)
	s.expect(map[string]string{"deleted": "", "aside": "deleted", "live": "deleted"})
}

func TestPruningScansOnlyWhenItIsDue(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	s.saveHistory("a", "b", "c")
	s.abandon("c")
	s.prune(1)
	s.exec(`UPDATE revisions SET main_hash = NULL`)
	s.prune(0)
	s.abandon()
	s.prune(2)
}

func TestPruningScansAgainUntilItHasFoundAll(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	s.saveHistory("a", "b", "c", "d", "e", "kept")
	s.abandon("a", "b", "c", "d", "e")
	must(t, s.beginPruning().run(t.Context(), 2))
	s.expect(map[string]string{"kept": ""})
}

func TestPruningSparesATextThatIsSavedAgainAfterTheScan(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]map[string]string{
		"keyframe": {"keyframe": "", "live": ""},
		"delta":    {"delta": "", "live": "delta"},
	} {
		t.Run(name, func(t *testing.T) {
			s := startTwoServers(t)
			s.saveHistory("keyframe", "delta", "live")
			s.abandon("keyframe", "delta")
			p := s.beginPruning()
			deltas, keyframes, err := p.scan(t.Context(), 10)
			must(t, err)
			s.save(s.saver, name, "live")
			must(t, p.delete(t.Context(), deltas))
			must(t, p.delete(t.Context(), keyframes))
			s.expect(want)
		})
	}
}

// The save has its id before the pruning begins, and commits after it has.
func TestPruningWaitsForASaveThatIsUnderWay(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	s.saveHistory("live", "again")
	s.abandon("again")
	var pruned <-chan error
	must(t, s.saver.Transact(t.Context(), func(tx *Tx) error {
		must(t, saveIn(t.Context(), tx, "again", "live"))
		must(t, tx.Flush(t.Context()))
		pruned = inBackground(func() error {
			_, err := s.pruner.PruneTexts(t.Context())
			return err
		})
		s.awaitLockWaiter("advisory")
		// Other saves get past the pruning meanwhile.
		return s.pruner.Transact(t.Context(), func(other *Tx) error {
			_, err := other.NextRevisionID(t.Context())
			return err
		})
	}))
	must(t, <-pruned)
	s.expect(map[string]string{"live": "", "again": "live"})
}

func TestADeltaThatIsSavedWhileItsKeyframeGoesIsStoredAnew(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	s.saveHistory("keyframe", "live")
	s.abandon("keyframe")
	p := s.beginPruning()
	_, keyframes, err := p.scan(t.Context(), 10)
	must(t, err)
	var deleted <-chan error
	must(t, s.saver.Transact(t.Context(), func(tx *Tx) error {
		must(t, saveIn(t.Context(), tx, "late", "live"))
		must(t, tx.Flush(t.Context()))
		deleted = inBackground(func() error { return p.delete(t.Context(), keyframes) })
		s.awaitLockWaiter("advisory")
		return nil
	}))
	must(t, <-deleted)
	s.expect(map[string]string{"live": "", "late": ""})
}

func TestASaveSurvivesACacheThatKnowsAPrunedKeyframe(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		meanwhile func(twoServers)
		want      map[string]string
	}{
		"it is still cached": {
			meanwhile: func(twoServers) {},
			want:      map[string]string{"live": "", "next": "live"},
		},
		"only its delta is cached": {
			meanwhile: func(s twoServers) { s.saver.texts.lru.Remove(hashOfVersion("keyframe")) },
			want:      map[string]string{"live": "", "next": "live"},
		},
		"it is back as a delta": {
			meanwhile: func(s twoServers) { s.save(s.pruner, "keyframe", "live") },
			want:      map[string]string{"live": "", "keyframe": "live", "next": "live"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := startTwoServers(t)
			s.saveHistory("keyframe", "live")
			s.abandon("keyframe")
			s.prune(1)
			test.meanwhile(s)
			s.save(s.saver, "next", "live")
			s.expect(test.want)
		})
	}
}

// lease stores a text as an import does, before any revision has it.
func (s twoServers) lease(name string) *TextLease {
	s.t.Helper()
	lease, err := s.saver.LeaseTexts(s.t.Context(), func() { s.t.Error("the lease had to wait") })
	must(s.t, err)
	s.t.Cleanup(func() { lease.Close(s.t.Context()) })
	must(s.t, lease.PutPackedTexts(s.t.Context(), map[model.Hash]PackedText{hashOfVersion(name): {Data: delta.Compress(version(name))}}))
	return lease
}

func TestPruningLeavesOrWaitsForEveryLease(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	first := s.lease("left over")
	second := s.lease("arriving")
	first.Close(t.Context())
	s.prune(0)

	waiting := make(chan struct{})
	pruned := inBackground(func() error {
		_, err := s.pruner.PruneTextsAfterImports(t.Context(), func() { close(waiting) })
		return err
	})
	<-waiting
	s.awaitLockWaiter("advisory")
	s.expect(map[string]string{"left over": "", "arriving": ""})
	s.save(s.saver, "arriving", "")
	second.Close(t.Context())
	must(t, <-pruned)
	s.expect(map[string]string{"arriving": ""})
}

func TestALeaseWaitsForAPruning(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	s.saveHistory("gone")
	s.abandon("gone")
	var pruned, leased <-chan error
	must(t, s.saver.Transact(t.Context(), func(tx *Tx) error {
		_, err := tx.NextRevisionID(t.Context())
		must(t, err)
		pruned = inBackground(func() error {
			_, err := s.pruner.PruneTexts(t.Context())
			return err
		})
		s.awaitLockWaiter("advisory")
		waiting := make(chan struct{})
		leased = inBackground(func() error {
			lease, err := s.saver.LeaseTexts(t.Context(), func() { close(waiting) })
			if err == nil {
				lease.Close(t.Context())
			}
			return err
		})
		<-waiting
		return nil
	}))
	must(t, <-leased)
	s.expect(map[string]string{})
	must(t, <-pruned)
	if taken := column[bool](t, s.pruner, `SELECT taken FROM prune_requests`); !slices.Equal(taken, []bool{false}) {
		t.Errorf("the requests that are left are taken: %v; want the lease's own, not taken", taken)
	}
}

func TestALeaseThatLostItsConnectionHoldsUntilAPruningBegins(t *testing.T) {
	t.Parallel()
	s := startTwoServers(t)
	lease := s.lease("arriving")
	unlockAndClose(t.Context(), lease.conn)
	var pruned <-chan error
	must(t, s.saver.Transact(t.Context(), func(tx *Tx) error {
		must(t, lease.Check(t.Context(), tx))
		pruned = inBackground(func() error {
			_, err := s.pruner.PruneTexts(t.Context())
			return err
		})
		s.awaitLockWaiter("transactionid")
		content := model.Content{{Role: model.MainSlot, Hash: hashOfVersion("arriving")}}
		tx.InsertRevision(&model.Revision{ID: 1, PageID: onlyPage, Seq: 1, Content: content}, 0, nil)
		return nil
	}))
	must(t, <-pruned)
	err := lease.PutPackedTexts(t.Context(), map[model.Hash]PackedText{hashOfVersion("late"): {Data: delta.Compress(version("late"))}})
	if !errors.Is(err, errLeaseLost) {
		t.Errorf("storing a text after the pruning gave %v, want %v", err, errLeaseLost)
	}
	s.expect(map[string]string{"arriving": ""})
}
