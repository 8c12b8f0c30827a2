package bench

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stetwiki/stet/tests/harness"
)

// BenchmarkFeed measures the time from sending an edit, which is before its commit, until a subscriber has read it.
func BenchmarkFeed(b *testing.B) {
	heading("Subscribers", "Edits a second", "Deliveries", "p50 ms", "p99 ms", "Stet's peak MB")
	for _, load := range []struct{ subscribers, perSecond, edits int }{{100, 20, 400}, {5000, 2, 40}} {
		s := startStet(b)
		s.sysop.Edit("Followed", "Reviewed.")
		t := fanOut(b, s, load.subscribers, load.perSecond, load.edits)
		row(load.subscribers, load.perSecond, len(t.each), t.median(), t.percentile(0.99), s.megabytes("VmHWM"))
		s.Stop()
	}
}

func fanOut(b *testing.B, s *stet, subscribers, perSecond, edits int) timings {
	const query = `subscription { pendingChanges { cursor kind page { title pending { count } } revision { id summary author { name } } } }`
	subscriptions := make([]*harness.Subscription, subscribers)
	measure(b, 8, subscribers, func(i int) (err error) {
		subscriptions[i], err = s.sysop.OpenSocket(b.Context(), query)
		return err
	})

	began, sent := time.Now(), make([]atomic.Int64, edits)
	t := timings{each: make([]time.Duration, subscribers*edits)}
	var reading sync.WaitGroup
	for i, subscription := range subscriptions {
		giveUp := time.AfterFunc(time.Duration(edits/perSecond)*time.Second+harness.Patience, subscription.Close)
		reading.Go(func() {
			defer giveUp.Stop()
			for n := range edits {
				response := <-subscription.Responses
				t.each[i*edits+n] = time.Since(began) - time.Duration(sent[n].Load())
				if got := response.Body.Get("data.pendingChanges.revision.summary"); !got.Exists() || got.Int() != int64(n) {
					b.Errorf("subscriber %d, event %d: %s", i, n, response.Body.Raw)
					return
				}
			}
		})
	}
	pace := time.NewTicker(time.Second / time.Duration(perSecond))
	defer pace.Stop()
	for n := range edits {
		<-pace.C
		sent[n].Store(int64(time.Since(began)))
		s.Address("192.0.2.1").Do("edit", vars{"title": "Followed", "text": fmt.Sprint("Edit ", n), "summary": fmt.Sprint(n)})
	}
	reading.Wait()
	for _, subscription := range subscriptions {
		subscription.Close()
	}
	return t
}
