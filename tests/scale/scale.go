// Package scale makes large wikis, and lists the reads whose cost must not grow with them.
package scale

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/internal/delta"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/migrations"
)

//go:embed fill.sql
var fill string

// Fill migrates an empty database and writes pages straight into it, with ten revisions each and every second one
// pending. Pages must be a multiple of 1,000.
func Fill(t testing.TB, url string, pages int) {
	t.Helper()
	db, err := store.Open(t.Context(), store.Options{URL: url})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, _, err := db.Migrate(t.Context(), migrations.Files); err != nil {
		t.Fatal(err)
	}
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	values := strings.NewReplacer("$pages", strconv.Itoa(pages), "$text", fmt.Sprintf(`'\x%x'`, delta.Compress("Filler.")))
	for _, sql := range []string{values.Replace(fill), "VACUUM ANALYZE"} {
		if _, err := conn.Exec(t.Context(), sql); err != nil {
			t.Fatal(err)
		}
	}
}

// List is a list under one filter.
type List struct {
	Name string
	// Query takes the variables $first, $after, $last and $before, and Path leads from its root field to the connection.
	Query, Path string
}

// Lists gives each list of a filled wiki under each of its filters by namespace, category, author, tag, page, type
// and time, with a common and a rare value.
func Lists(pages int) (lists []List) {
	at := func(tenths float64) string {
		return strconv.Quote(time.Date(2020, 1, 1, 0, 0, int(tenths*float64(pages)), 0, time.UTC).Format(time.RFC3339))
	}
	addList := func(name, parent, field, arguments, selection string) {
		query := fmt.Sprintf("%s(first: $first, after: $after, last: $last, before: $before, %s) { nodes { %s } %s }",
			field, arguments, selection, "pageInfo { hasNextPage startCursor endCursor }")
		list := List{Name: strings.TrimSpace(parent + " " + field + " " + name), Path: "@this"}
		if parent != "" {
			query, list.Path = parent+" { "+query+" }", field
		}
		list.Query = "query($first: Int! = 50, $after: String, $last: Int, $before: String) { " + query + " }"
		lists = append(lists, list)
	}
	add := func(parent, field, selection string, filters ...string) {
		for _, filter := range append([]string{""}, filters...) {
			addList(strings.Split(filter, `: "2020`)[0], parent, field, "filter: {"+filter+"}", selection)
		}
	}
	const page, revision = "title latest { id }", "id author { name }"
	ofPages := []string{`namespaces: [0]`, `namespaces: [6]`, `namespaces: [6, 10]`, `category: "Common"`, `category: "Rare"`}
	add("", "pages", page, append(ofPages, `titlePrefix: "Filler 8"`, `fromTitle: "Filler 8"`)...)
	add("", "pendingPages", page, append(ofPages, "since: "+at(8.5), "until: "+at(8.5),
		`author: "10.0.0.1"`, `author: "10.0.0.0"`)...)
	add("", "unreviewedPages", page, `namespaces: [0]`, `category: "Common"`)
	for _, field := range []string{"stabilizedPages", "problemPages", "deletedPages"} {
		add("", field, page, `namespaces: [0]`, `category: "Common"`)
	}
	ofChanges := []string{`namespaces: [0]`, `namespaces: [10]`, `namespaces: [6, 10]`, `tag: "common"`, `tag: "rare"`, "since: " + at(5), "until: " + at(5)}
	add("", "recentChanges", revision, append(ofChanges, `namespaces: [6]`, `minRisk: 0.5`, `minRisk: 0.999`)...)
	add(`user(name: "10.0.0.1")`, "contributions", revision, ofChanges...)
	add(`user(name: "10.0.0.0")`, "contributions", revision)
	add(`page(id: 7)`, "history", revision, `author: "10.0.0.0"`, `tag: "common"`, "since: "+at(5), "until: "+at(5))
	add("", "log", "type actor { name }", `type: "review"`, `type: "move"`, `actor: "10.0.0.1"`, `actor: "10.0.0.0"`, `pageId: 7`)
	for _, arguments := range []string{``, `prefix: "Account 8"`, `group: "editor"`} {
		addList(arguments, "", "users", arguments, "name")
	}
	for _, arguments := range []string{
		`order: RISKIEST_FIRST`, `order: RISKIEST_FIRST, filter: {namespaces: [0]}`, `order: RISKIEST_FIRST, filter: {maxRisk: 0.01}`,
		`filter: {minRisk: 0.5}`, `filter: {minRisk: 0.99}`, `filter: {maxRisk: 0.01}`,
	} {
		addList(arguments, "", "pendingPages", arguments, page)
	}
	addList("", "", "blocks", "", "target")
	return lists
}
