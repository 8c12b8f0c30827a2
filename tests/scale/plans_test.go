package scale

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/internal/postgres/pgtest"
	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

var growing = []string{
	"pages", "page_categories", "revisions", "revision_tags", "texts", "users", "tokens", "watches", "log", "tallies", "changes",
	"blocks", "search_entries", "search_queue", "inclusions",
}

// recorder keeps each distinct statement, with the arguments that it last had.
type recorder struct {
	mu         sync.Mutex
	statements map[string][]any
}

func (r *recorder) add(sql string, args []any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.statements[sql] = slices.DeleteFunc(slices.Clone(args), func(arg any) bool {
		switch arg.(type) {
		case pgx.QueryExecMode, pgx.QueryResultFormats, pgx.QueryResultFormatsByOID:
			return true
		}
		return false
	})
}

func (r *recorder) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	r.add(data.SQL, data.Args)
	return ctx
}

func (r *recorder) TraceBatchQuery(_ context.Context, _ *pgx.Conn, data pgx.TraceBatchQueryData) {
	r.add(data.SQL, data.Args)
}

func (*recorder) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	return ctx
}

func (*recorder) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}
func (*recorder) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData) {}

// The plans are made as behind a pooler, where Stet cannot tell the planner to prefer indexes.
func TestNoStatementScansAGrowingTable(t *testing.T) {
	const pages = 10_000
	url, r := pgtest.NewDatabase(t), &recorder{statements: map[string][]any{}}
	Fill(t, url, pages)
	fillIndex(t, url)
	server := harness.StartWith(t, harness.Options{DatabaseURL: url, Tracer: r})
	admin := server.Account("Admin", "sysop")
	for _, list := range Lists(pages) {
		after := admin.Must(list.Query).Get(list.Path + ".pageInfo.endCursor").Value()
		before := admin.Must(list.Query, vars{"after": after}).Get(list.Path + ".pageInfo.endCursor").Value()
		admin.Must(list.Query, vars{"last": 50, "before": before})
		// This category ends with many reviewed pages, which a reader must pass from either side.
		if list.Name != `unreviewedPages category: "Common"` {
			admin.Must(list.Query, vars{"last": 50})
		}
		// The lists of people have a further condition for those who see nothing hidden.
		if strings.HasPrefix(list.Name, "users") || list.Name == "blocks" {
			server.Address("192.0.2.1").Must(list.Query)
		}
	}
	readIndex(t, admin)
	readThroughActionAPI(t, admin.Bot())
	moderate(server, admin)
	writeIndex(t, server)
	server.Stop()

	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	explain := func(sql string, args ...any) gjson.Result {
		options, plan := "FORMAT JSON", ""
		if verbOf(sql) == "SELECT" {
			options += ", ANALYZE"
		}
		if err := conn.QueryRow(t.Context(), "EXPLAIN ("+options+") "+sql, args...).Scan(&plan); err != nil {
			t.Fatalf("%s: %v", sql, err)
		}
		return gjson.Get(plan, "0.Plan")
	}
	const backlog = `INSERT INTO search_queue SELECT id % 3, id FROM pages; ANALYZE search_queue`
	if _, err := conn.Exec(t.Context(), backlog+"; SET random_page_cost = 1.1"); err != nil {
		t.Fatal(err)
	}
	if waste(explain(`SELECT id FROM revisions WHERE summary = 'nothing'`)) == "" {
		t.Fatal("the check does not notice a scan")
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	checked := 0
	for sql, args := range r.statements {
		if !slices.Contains([]string{"SELECT", "WITH", "INSERT", "UPDATE", "DELETE"}, verbOf(sql)) || strings.Contains(sql, "river_") {
			continue
		}
		checked++
		if found := waste(explain(sql, args...)); found != "" {
			t.Errorf("%s in\n%s", found, sql)
		}
	}
	if checked < 100 {
		t.Errorf("only %d statements were checked", checked)
	}
}

// verbOf returns a statement's first word. A union starts with a parenthesis.
func verbOf(sql string) string {
	verb, _, _ := strings.Cut(strings.TrimLeft(sql, "("), " ")
	return verb
}

// waste describes the first step of a plan that reads a growing table whole, or far more of it than a window needs.
func waste(step gjson.Result) string {
	const mostRows = 1500
	table := step.Get("Relation Name").Str
	read := (step.Get("Actual Rows").Int() + step.Get("Rows Removed by Filter").Int()) * step.Get("Actual Loops").Int()
	if slices.Contains(growing, table) && (step.Get("Node Type").Str == "Seq Scan" || read > mostRows) {
		return step.Get("[Node Type,Relation Name,Index Name,Actual Rows,Rows Removed by Filter,Actual Loops]").Raw
	}
	for _, child := range step.Get("Plans").Array() {
		if found := waste(child); found != "" {
			return found
		}
	}
	return ""
}

// moderate runs the everyday writes and reads once each.
func moderate(server *harness.Server, admin *harness.Client) {
	anon := server.Address("192.0.2.1")
	queue := anon.Socket(`subscription { pendingChanges(filter: {author: "192.0.2.1"}) { page { title } } }`)
	admin.Do("saveTag", vars{"name": "problem", "defers": "ACTIVE"})
	admin.Edit("Template:Sign", "A sign.")
	page := admin.Edit("Mill", "a\n\nb {{Sign}} [[Category:Common]]").Page
	older := anon.Edit("Mill", "A\n\nb {{Sign}} [[Category:Common]]").Revision
	queue.Next()
	admin.Do("review", vars{"revisionId": older})
	admin.Do("unreview", vars{"revisionId": older})
	admin.Do("changeTags", vars{"revisionId": older, "add": []string{"problem"}})
	admin.Page("Mill", `synced includes { revision { text } } watch { expiresAt } pending { diff { unified } }
		history { nodes { status next { id } diff { unified } author { block { target } } } }`)
	admin.Do("undo", vars{"revisionId": older, "watch": vars{"action": "WATCH"}})
	anon.Edit("Mill", "Bad")
	admin.Do("rollback", vars{"title": "Mill", "user": "192.0.2.1"})
	admin.With("Idempotency-Key", "k").Do("rejectChanges", vars{"pageId": page, "expectedLatestId": anon.Edit("Mill", "Worse").Revision})
	anon.Edit("Mill", "Worst")
	admin.Do("rollbackUser", vars{"user": "192.0.2.0/24"})
	admin.Do("setRevisionVisibility", vars{"revisionId": older, "hide": []string{"CONTENT", "AUTHOR"}})
	admin.Do("stabilize", vars{"pageId": page, "defaultVersion": "LATEST", "expiry": "1 day"})
	admin.Do("movePage", vars{"pageId": page, "newTitle": "Talk:Mill"})
	admin.Must(`{ viewer { watchlist { nodes { title } } tokens { id } } eventCursor }`)
	admin.Must(`mutation { deletePage(pageId: ` + page + `) }`)
}

// A prepared statement keeps its plan while a young wiki grows, until its tables are first analysed.
func TestTheQueueIsNotSortedBeforeThereAreStatistics(t *testing.T) {
	r := &recorder{statements: map[string][]any{}}
	server := harness.StartWith(t, harness.Options{Tracer: r})
	server.Address("192.0.2.1").Must(`{ pendingPages { nodes { id } } }`)
	r.mu.Lock()
	statements := slices.Collect(maps.Keys(r.statements))
	r.mu.Unlock()
	queue := slices.IndexFunc(statements, func(sql string) bool { return strings.Contains(sql, "ORDER BY p.pending_since") })
	conn, err := server.Store.Pool().Acquire(t.Context())
	if err != nil || queue < 0 {
		t.Fatalf("%v, with the statements %q", err, statements)
	}
	defer conn.Release()
	results, err := conn.Conn().PgConn().Exec(t.Context(),
		"PREPARE head AS "+statements[queue]+"; EXPLAIN (FORMAT JSON) EXECUTE head(now(), 51, '{0, 6, 10}')").ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	if plan := string(results[1].Rows[0][0]); strings.Contains(plan, `"Sort"`) || !strings.Contains(plan, "pages_pending") {
		t.Errorf("the plan is %s", plan)
	}
}
