package faults_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stetwiki/stet/internal/postgres/pgtest"
	"github.com/stetwiki/stet/tests/harness"
)

const (
	writers = 32
	// lull is about how many writes are acknowledged between two faults.
	lull = 40
	// lastWord is the summary of the edit that tells the followers that the storm is over.
	lastWord = "the end"
)

var stormPages = []string{"North", "East", "South", "West", "Up", "Down"}

// storm is many clients writing to a few pages and following the feeds, while faults strike.
type storm struct {
	*fleet
	t       *testing.T
	cluster *pgtest.Cluster
	random  *rand.Rand

	ctx                context.Context
	calm               atomic.Bool
	writing, following sync.WaitGroup
	writers            []*writer
	followers          []*follower
	// start is the feed's position when the followers began.
	start int64

	acknowledged, resent atomic.Int64
	kills, restarts      int
}

func TestStorm(t *testing.T) {
	t.Parallel()
	cluster := newCluster(t)
	s := newStorm(t, newFleet(t, cluster.URL()), cluster)
	s.rage(*stormLength)
	s.verify()
}

func newStorm(t *testing.T, f *fleet, cluster *pgtest.Cluster) *storm {
	s := &storm{fleet: f, t: t, cluster: cluster, random: rand.New(rand.NewPCG(*seed, 0))}
	moderators := []*harness.Client{f.admin, f.account("Moderator", "--group=sysop", "--group=reviewer")}
	for _, title := range append(stormPages, "Last") {
		f.admin.Edit(title, "The first text.")
	}
	// No page is pending yet, so the followers' copies of the queue start empty.
	cursor := f.admin.Must(`{ eventCursor }`).Str
	s.start = column[int64](t, connect(t, f.url), `SELECT max(position) FROM changes`)[0]

	ctx, cancel := context.WithCancel(context.Background())
	s.ctx = ctx
	t.Cleanup(func() {
		cancel()
		s.writing.Wait()
		s.following.Wait()
	})
	nextRandom := func() *rand.Rand { return rand.New(rand.NewPCG(*seed, s.random.Uint64())) }
	for i := range writers {
		w := &writer{storm: s, id: i, random: nextRandom(), client: f.site(0).Address(fmt.Sprintf("192.0.2.%d", i+1))}
		if w.moderates = i%2 == 0; w.moderates {
			w.client = moderators[i/2%len(moderators)]
		}
		s.writers = append(s.writers, w)
	}
	for _, transport := range []string{"SSE", "WebSocket"} {
		for _, feed := range []string{"events", "pendingChanges"} {
			s.followers = append(s.followers, &follower{storm: s, feed: feed, transport: transport, cursor: cursor, random: nextRandom()})
		}
	}
	for _, w := range s.writers {
		s.writing.Go(w.run)
	}
	for _, f := range s.followers {
		s.following.Go(f.run)
	}
	return s
}

// rage strikes in rounds, at least one, until the time is up.
func (s *storm) rage(length time.Duration) {
	for end := time.Now().Add(length); ; {
		round := []func(){
			func() { s.kill(0) }, func() { s.kill(1) }, func() { s.kill(0, 1) },
			func() { s.restart(pgtest.Fast) }, func() { s.restart(pgtest.Immediate) },
		}
		s.random.Shuffle(len(round), func(i, j int) { round[i], round[j] = round[j], round[i] })
		for _, strike := range round {
			s.progress()
			strike()
		}
		if time.Now().After(end) {
			return
		}
	}
}

// progress waits for more writes, which also shows that the last fault was overcome.
func (s *storm) progress() {
	s.t.Helper()
	goal := s.acknowledged.Load() + lull/2 + s.random.Int64N(lull)
	await(s.t, "more writes", func() bool { return s.acknowledged.Load() >= goal || s.t.Failed() })
	if s.t.Failed() {
		s.t.FailNow()
	}
}

func (s *storm) kill(servers ...int) {
	for _, i := range servers {
		s.servers[i].Swap(nil).Kill()
		s.kills++
	}
	for _, i := range servers {
		s.servers[i].Store(s.Serve())
	}
}

func (s *storm) restart(mode pgtest.StopMode) {
	s.cluster.Stop(s.t, mode)
	s.cluster.Start(s.t)
	s.restarts++
}

// anyServer moves a client to a server that is up. It returns nil when the test is over.
func (s *storm) anyServer(client *harness.Client) *harness.Client {
	for ; s.ctx.Err() == nil; time.Sleep(backOff) {
		// Not a seeded choice: how often it is made depends on timing, and would shift all the others.
		if server := s.servers[rand.IntN(len(s.servers))].Load(); server != nil {
			return client.On(server.Site)
		}
	}
	return nil
}

// end lets every writer finish its write, and every follower catch up.
func (s *storm) end() {
	s.progress()
	s.calm.Store(true)
	s.wait("the writers to finish", &s.writing)
	s.site(0).Address("192.0.2.200").Do("edit", vars{"title": "Last", "text": "The last text.", "summary": lastWord})
	s.wait("the followers to see the last edit", &s.following)
}

func (s *storm) wait(what string, group *sync.WaitGroup) {
	s.t.Helper()
	var done atomic.Bool
	go func() {
		group.Wait()
		done.Store(true)
	}()
	await(s.t, what, done.Load)
}
