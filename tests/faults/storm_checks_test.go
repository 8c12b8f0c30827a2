package faults_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"
	"github.com/tidwall/gjson"
)

// verify ends the storm and compares what the clients were told with what the database holds.
func (s *storm) verify() {
	s.end()
	s.admin = s.admin.On(s.site(1))
	db := connect(s.t, s.url)
	writes := map[string]write{}
	for _, w := range s.writers {
		for _, write := range w.writes {
			writes[write.mark] = write
		}
	}
	done := s.checkWrites(db, writes)
	for _, title := range stormPages {
		s.checkHistory(title, writes)
	}
	for _, f := range s.followers {
		if f.feed == "events" {
			f.checkEvents(db)
		} else {
			f.checkQueue(db)
		}
		s.t.Logf("%s over %s: %d seen, resumed %d times", f.feed, f.transport, len(f.seen), f.resumed)
	}
	s.t.Log("stet check:", s.Must("check"))
	s.t.Logf("seed %d: %d writes acknowledged %v, %d refused, %d requests sent again, %d kills, %d database restarts",
		*seed, s.acknowledged.Load(), done, len(writes)-int(s.acknowledged.Load()), s.resent.Load(), s.kills, s.restarts)
}

func (s *storm) same(what string, want, got []string) {
	s.t.Helper()
	if !slices.Equal(want, got) {
		s.t.Errorf("%s: want %d, got %d (-want +got):\n%.1500s", what, len(want), len(got), cmp.Diff(want, got))
	}
}

// checkWrites finds each acknowledged write exactly once, and no trace of any other. It counts them by mutation.
func (s *storm) checkWrites(db *pgx.Conn, writes map[string]write) map[string]int {
	var revisions, reviews []string
	done := map[string]int{}
	for mark, w := range writes {
		switch {
		case w.refusal != "":
			continue
		case w.revision != "":
			revisions = append(revisions, mark+" is "+w.revision)
		case w.mutation == "review" || w.mutation == "rejectChanges":
			// A rejection that would change no text accepts the latest revision.
			reviews = append(reviews, mark)
		case w.mutation != "undo":
			s.t.Errorf("%s %v was acknowledged without a revision", w.mutation, w.input)
		}
		done[w.mutation]++
	}
	sorted := func(list []string) []string { return slices.Sorted(slices.Values(list)) }
	s.same("revisions", sorted(revisions),
		sorted(column[string](s.t, db, `SELECT summary || ' is ' || id FROM revisions WHERE summary LIKE 'write %'`)))
	s.same("reviews", sorted(reviews),
		sorted(column[string](s.t, db, `SELECT reason FROM log WHERE action = 'approve' AND reason LIKE 'write %'`)))
	return done
}

// checkHistory follows a page's chain of revisions, in which no edit may have been made on an outdated text.
func (s *storm) checkHistory(title string, writes map[string]write) {
	var previous gjson.Result
	for after, more := any(nil), true; more; {
		history := s.admin.Must(`query($title: String!, $after: String) { page(title: $title) {
			history(order: OLDEST_FIRST, first: 200, after: $after) {
				nodes { id parent { id } summary text } pageInfo { hasNextPage endCursor } } } }`,
			vars{"title": title, "after": after}).Get("history")
		for _, revision := range history.Get("nodes").Array() {
			added, appended := writes[revision.Get("summary").Str].input["appendText"].(string)
			if revision.Get("parent.id").Str != previous.Get("id").Str ||
				appended && revision.Get("text").Str != previous.Get("text").Str+added {
				s.t.Fatalf("in %s, %s does not follow from %s", title, revision.Raw, previous.Raw)
			}
			previous = revision
		}
		after, more = history.Get("pageInfo.endCursor").Str, history.Get("pageInfo.hasNextPage").Bool()
	}
	if latest := s.admin.Page(title, "latest { id }").Get("latest.id").Str; latest != previous.Get("id").Str {
		s.t.Errorf("the history of %s ends at %s, but its latest revision is %s", title, previous.Get("id"), latest)
	}
}

// lines spells some fields of the events seen of one kind, or of all if kind is empty.
func (f *follower) lines(kind string, fields ...string) (lines []string) {
	for _, event := range f.seen {
		if kind != "" && event.Get("kind").Str != kind {
			continue
		}
		var values []string
		for _, field := range fields {
			if value := event.Get(field).Str; value != "" {
				values = append(values, value)
			}
		}
		lines = append(lines, strings.Join(values, " "))
	}
	return lines
}

func (f *follower) checkEvents(db *pgx.Conn) {
	name := "events over " + f.transport
	f.same(name, column[string](f.t, db, fmt.Sprintf(`SELECT concat_ws(' ', e->>'kind', body->>'page', e->>'revision', e->>'log')
		FROM changes, json_array_elements(body->'events') WITH ORDINALITY AS events (e, n)
		WHERE position > %d ORDER BY position, n`, f.start)), f.lines("", "kind", "pageId", "revision.id", "logEntry.id"))

	// The feed's own table could lack an event too, so the histories and the log are asked as well.
	saved := f.lines("REVISION_SAVED", "pageId", "revision.id")
	slices.SortStableFunc(saved, func(a, b string) int { return strings.Compare(strings.Fields(a)[0], strings.Fields(b)[0]) })
	f.same(name+", against the histories", column[string](f.t, db,
		`SELECT page_id || ' ' || id FROM revisions WHERE seq > 1 ORDER BY page_id::text COLLATE "C", seq`), saved)
	f.same(name+", against the log", column[string](f.t, db, `SELECT id::text COLLATE "C" FROM log
		WHERE page_id <> 0 AND revision_id NOT IN (SELECT id FROM revisions WHERE seq = 1) ORDER BY 1`),
		slices.Sorted(slices.Values(f.lines("LOGGED", "logEntry.id"))))
}

func (f *follower) checkQueue(db *pgx.Conn) {
	name := "pendingChanges over " + f.transport
	f.same(name, column[string](f.t, db, fmt.Sprintf(`SELECT concat_ws(' ',
			CASE WHEN q->'before' IS NULL THEN 'ENTERED' WHEN q->'after' IS NULL THEN 'LEFT' ELSE 'UPDATED' END, body->>'page', q->>'revision')
		FROM changes, json_extract_path(body, 'queue') q WHERE position > %d AND q IS NOT NULL ORDER BY position`, f.start)),
		f.lines("", "kind", "pageId", "revision.id"))

	queue := map[string]bool{}
	for _, change := range f.seen {
		kind, page := change.Get("kind").Str, change.Get("pageId").Str
		if queue[page] == (kind == "ENTERED") {
			f.t.Fatalf("%s: %s does not fit the queue %v", name, change.Raw, queue)
		}
		if queue[page] = true; kind == "LEFT" {
			delete(queue, page)
		}
	}
	var pending []string
	for _, id := range f.admin.Must(`{ pendingPages { nodes { id } } }`).Get("nodes.#.id").Array() {
		pending = append(pending, id.Str)
	}
	f.same(name+", against pendingPages", slices.Sorted(slices.Values(pending)), slices.Sorted(maps.Keys(queue)))
}
