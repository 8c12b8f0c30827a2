package api

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/tests/harness"
)

// counter counts the statements of requests. Those of the feed and the jobs come at times of their own.
type counter struct{ atomic.Int64 }

func (c *counter) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	// Bun quotes the names that it writes.
	sql := strings.ReplaceAll(data.SQL, `"`, "")
	// Pruning comes on the hour, in the midst of whichever test is running.
	if strings.Contains(sql, "DELETE FROM") || strings.Contains(sql, "prune_requests") {
		return ctx
	}
	if !strings.Contains(sql, "FROM changes") && !strings.Contains(sql, "river_") && !strings.Contains(sql, "expires <=") &&
		!strings.Contains(sql, "expires_at <=") && strings.Contains(sql, "FROM") && !strings.HasPrefix(sql, "SELECT s.version FROM site") {
		c.Add(1)
	}
	return ctx
}

// TraceBatchQuery counts the statements that share a round trip.
func (c *counter) TraceBatchQuery(ctx context.Context, conn *pgx.Conn, data pgx.TraceBatchQueryData) {
	c.TraceQueryStart(ctx, conn, pgx.TraceQueryStartData{SQL: data.SQL})
}

func (*counter) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	return ctx
}

func (*counter) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData) {}
func (*counter) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}

// counted starts another server, with nothing in its caches, whose statements are counted.
func (s *site) counted() (*harness.Server, *counter) {
	c := &counter{}
	server := harness.StartWith(s.t, harness.Options{DatabaseURL: s.DatabaseURL, Tracer: c, Settings: "[limits]\ncost = 100000000"})
	server.Address("192.0.2.1").Must(`{ namespaces { id } }`)
	return server, c
}

func TestStatementsDoNotGrowWithRows(t *testing.T) {
	s := start(t)
	s.admin.Edit("Template:Sign", "A sign.")
	var writers sync.WaitGroup
	for writer := range 4 {
		writers.Go(func() {
			for i := writer; i < 500; i += 4 {
				anon, title := s.Address(fmt.Sprintf("10.0.%d.%d", i/250, i%250)), fmt.Sprint("Page ", i)
				for _, step := range []struct {
					client *harness.Client
					query  string
				}{
					{s.admin, `mutation($t: String!) { edit(input: {title: $t, text: "{{Sign}} ` + title + `"}) { __typename } }`},
					{anon, `mutation($t: String!) { a: edit(input: {title: $t, appendText: " a"}) { __typename }
						b: edit(input: {title: $t, text: "{{Sign}} ` + title + `"}) { __typename } c: edit(input: {title: $t, appendText: " c"}) { __typename } }`},
				} {
					if response, err := step.client.Send(t.Context(), step.query, vars{"t": title}); err != nil || response.Code() != "" {
						t.Errorf("%s: %v %s", title, err, response.Message())
					}
				}
			}
		})
	}
	writers.Wait()
	s.AwaitIndex()

	const revision = `fragment r on Revision { id tags text author { name block { target } } flag { reviewer { name } } page { title } }`
	for name, query := range map[string]string{
		"flat": `pendingPages(first: $n) { nodes { latest { ...r } } }`,
		"nested lists": `pendingPages(first: $n) { nodes { history { nodes { ...r revertedBy { id } parent { author { name } }
			revert { original { id } reverted { author { name } } } } } } }`,
		"lists in lists in lists": `pendingPages(first: $n) { nodes { pending { revisions { nodes { author { contributions(first: 2) { nodes {
			page { history(first: 1, filter: {reviewed: true}) { nodes { ...r } } } } } } } } } } }`,
		"edges, backwards": `pendingPages(last: $n) { nodes { id } edges { cursor node { history(last: 2) { edges { node { ...r } } } } } }`,
		"fates":            `pendingPages(first: $n) { nodes { history { nodes { risk { score } status next { status ...r } } } } }`,
		"search":           `search(query: "page", first: $n) { nodes { snippet { text } page { latest { ...r } } } }`,
		"included by": `pendingPages(first: $n) { nodes { includedBy { totalCount nodes { id } }
			includes { revision { page { includedBy(first: 2) { nodes { latest { ...r } } } } } } } }`,
		"diffs":    `pendingPages(first: $n) { nodes { pending { diff { hunks { spans { revision { ...r } } } } } } }`,
		"includes": `pendingPages(first: $n) { nodes { watch { expiresAt } includes { revision { ...r } } } }`,
		"changes":  `recentChanges(first: $n, filter: {tag: "mw-reverted"}) { nodes { diff { unified } revertedBy { ...r } } }`,
		"log":      `log(first: $n, filter: {type: "review"}) { nodes { actor { name } page { title } revision { ...r } } }`,
	} {
		statements := map[int]int64{}
		for _, rows := range []int{5, 500} {
			server, c := s.counted()
			before := c.Load()
			got := s.admin.On(server.Site).Must("query($n: Int!) { "+query+" } "+revision, vars{"n": rows})
			statements[rows] = c.Load() - before
			equal(t, got.Get("nodes.#"), "%d", rows)
			server.Stop()
			server.Store.Pool().Reset()
		}
		if statements[5] != statements[500] || statements[5] < 4 {
			t.Errorf("%s: %d statements for 5 rows, %d for 500", name, statements[5], statements[500])
		}
		t.Logf("%s: %d statements", name, statements[500])
	}
}

func TestStatementsDoNotGrowWithSubscribers(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "Good.")
	server, c := s.counted()
	var open []*harness.Subscription
	cost := func(subscribers int) int64 {
		for len(open) < subscribers {
			open = append(open, s.Granted("Editor").On(server.Site).Socket(
				`subscription { pendingChanges { page { title latest { text author { name } } pending { count } } } }`))
		}
		// A shared reader is also replaced every second, which can cost one round more; so take the least of three.
		least := int64(1 << 30)
		for range 3 {
			before, text := c.Load(), fmt.Sprint(s.Clock.Now().UnixNano())
			s.anon.Edit("Mill", text)
			for _, subscription := range open {
				equal(t, subscription.Next().Get("page.latest.text"), "%q", text)
			}
			least = min(least, c.Load()-before)
		}
		return least
	}
	if few, many := cost(2), cost(60); few != many || few == 0 {
		t.Errorf("an event takes %d statements for 2 subscribers, and %d for 60", few, many)
	}
}
