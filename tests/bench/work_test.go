package bench

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stetwiki/stet/internal/rules"
)

// wiki is Stet or MediaWiki. An empty address acts as a sysop.
type wiki interface {
	edit(title, text, address string) (revision string, err error)
	undo(title, revision string) error
	rollback(title, address string) error
	history(title string) (revisions int, err error)
	read(title string) (text string, err error)
	diff(from, to string) (changes string, err error)
}

// reviewing is a wiki that has a review queue.
type reviewing interface {
	review(revision string) error
	queue() (pages int, err error)
}

var works = []struct{ name, label string }{
	{"history", "50 revisions with authors, tags and flags"}, {"queue", "50 queue entries with their latest revisions"},
	{"read", "A page's text"}, {"diff", "Diff"}, {"edit", "Edit"}, {"undo", "Undo of an older edit"},
	{"rollback", "Rollback"}, {"review", "Review"},
}

type article struct {
	title string
	// network is the start of its editors' addresses.
	network string
	// first is the text at creation. Older and newer each change a line of it, vandalised a third, and undone is
	// what is left when older is taken back.
	first, older, newer, vandalised, undone string
	firstID, olderID, newerID               string
	// word is one of those that newer added.
	word string
}

func newArticles(text *prose, n int) []article {
	articles, run := make([]article, n), time.Now().UnixNano()
	for i := range articles {
		first := text.page()
		older := text.changed(first, 5)
		newer := text.changed(older, 30)
		newer[30] = "added" + newer[30]
		undone := append(first[:30:30], newer[30:]...)
		articles[i] = article{
			title: fmt.Sprintf("Race %d %d", run, i), word: strings.Fields(newer[30])[0], network: fmt.Sprintf("198.18.%d.", i%50),
			first: strings.Join(first, "\n"), older: strings.Join(older, "\n"), newer: strings.Join(newer, "\n"),
			vandalised: strings.Join(text.changed(newer, 12), "\n"), undone: strings.Join(undone, "\n"),
		}
	}
	return articles
}

func expect[T comparable](what string, got, want T, err error) error {
	if err == nil && got != want {
		return fmt.Errorf("%s: got %.80v, want %.80v", what, fmt.Sprint(got), fmt.Sprint(want))
	}
	return err
}

// runWork takes n new pages through each kind of work in turn.
func runWork(b *testing.B, w wiki, clients, n int) map[string]timings {
	text, results := newProse(), map[string]timings{}
	articles := newArticles(text, n)
	each := func(name string, work func(a *article) error) {
		sum := results[name]
		sum.add(measure(b, clients, n, func(i int) error { return work(&articles[i]) }))
		results[name] = sum
	}
	reviewer, reviews := w.(reviewing)

	each("create", func(a *article) (err error) { a.firstID, err = w.edit(a.title, a.first, ""); return err })
	each("edit", func(a *article) (err error) { a.olderID, err = w.edit(a.title, a.older, a.network+"1"); return err })
	each("edit", func(a *article) (err error) { a.newerID, err = w.edit(a.title, a.newer, a.network+"2"); return err })
	each("diff", func(a *article) error {
		changes, err := w.diff(a.firstID, a.newerID)
		return expect("the diff shows the change", strings.Contains(changes, a.word), true, err)
	})
	if reviews {
		each("queue", func(*article) error {
			pages, err := reviewer.queue()
			return expect("the queue", pages, 50, err)
		})
		each("review", func(a *article) error { return reviewer.review(a.newerID) })
	}
	each("edit", func(a *article) error { _, err := w.edit(a.title, a.vandalised, a.network+"3"); return err })
	each("rollback", func(a *article) error { return w.rollback(a.title, a.network+"3") })
	each("undo", func(a *article) error { return w.undo(a.title, a.olderID) })
	// Readers get this text only if the review, the rollback and the undo were all right.
	each("read", func(a *article) error {
		text, err := w.read(a.title)
		return expect(a.title, text, a.undone, err)
	})

	long, lines := articles[0].title+" history", text.page()
	measure(b, 1, 60, func(i int) error {
		lines = text.changed(lines, i%len(lines))
		_, err := w.edit(long, strings.Join(lines, "\n"), []string{"", fmt.Sprint("192.0.2.", i+1)}[min(i%3, 1)])
		return err
	})
	each("history", func(*article) error {
		revisions, err := w.history(long)
		return expect("the history", revisions, 50, err)
	})
	return results
}

// BenchmarkWork measures the eight kinds of work with 1 and with 16 clients, and on a MediaWiki if one is named.
func BenchmarkWork(b *testing.B) {
	s, peer := startStet(b), loginToMediaWiki(b)
	idle := s.megabytes("VmRSS")
	runWork(b, s, 1, 60)
	if peer != nil {
		runWork(b, peer, 1, 10)
	}
	for _, clients := range []int{1, 16} {
		ours := runWork(b, s, clients, 400+200*clients)
		var theirs map[string]timings
		if peer != nil {
			theirs = runWork(b, peer, clients, 160)
		}
		heading(fmt.Sprintf("Clients: %d", clients), "p50 ms", "p99 ms", "A second", "MediaWiki p50 ms", "p99 ms", "A second", "p50 ratio")
		for _, work := range works {
			t := ours[work.name]
			if other, measured := theirs[work.name]; measured {
				row(work.label, t.median(), t.percentile(0.99), t.perSecond(),
					other.median(), other.percentile(0.99), other.perSecond(), other.median()/t.median())
			} else {
				row(work.label, t.median(), t.percentile(0.99), t.perSecond(), "", "", "", "")
			}
		}
		fmt.Printf("\nStet's peak memory so far: %.0f MB.\n", s.megabytes("VmHWM"))
	}
	// Being left alone is what is measured here.
	const alone = 15 * time.Second
	time.Sleep(alone)
	fmt.Printf("\nIdle: %.0f MB after the start, and %.0f MB when %v have passed since the work.\n", idle, s.megabytes("VmRSS"), alone)
}

// BenchmarkRules compares edits with and without twenty enabled rules.
func BenchmarkRules(b *testing.B) {
	s, text := startStet(b), newProse()
	enable := func(enabled bool) {
		for i := range 20 {
			s.sysop.Do("saveRule", vars{"name": fmt.Sprint("rule ", i), "tag": "suspect", "enabled": enabled, "condition": typicalRule(i)})
		}
	}
	lines, times := text.page(), map[bool]*timings{false: {}, true: {}}
	// They take turns, so that both meet the same noise.
	for round := range 40 {
		enabled, texts := round%2 == 1, make([]string, 150)
		enable(enabled)
		for i := range texts {
			lines = text.changed(lines, i%len(lines))
			texts[i] = strings.Join(lines, "\n")
		}
		times[enabled].add(measure(b, 1, len(texts), func(i int) error { _, err := s.edit("Ruled", texts[i], "192.0.2.1"); return err }))
	}
	blanked, err := s.edit("Ruled", "", "192.0.2.1")
	if err := expect("a blanking's tags", s.sysop.Revision(blanked, "tags").Get("tags").Raw, `["suspect"]`, err); err != nil {
		b.Fatal(err)
	}
	heading("Edit, p50 ms", "With twenty rules", "Added, %")
	row(times[false].median(), times[true].median(), 100*(times[true].median()/times[false].median()-1))
}

func typicalRule(i int) string {
	if i < len(rules.Examples) {
		return rules.Examples[i].Condition
	}
	return fmt.Sprintf([]string{
		`edit.addedText contains "spamword%d"`,
		`author.anonymous && edit.addedText matches "(?i)buy (now|cheap) %d"`,
		`edit.sizeDelta < -%d00 && edit.summary == ""`,
		`any(edit.addedLines, # startsWith "!!%d") || "Watched" in page.categories`,
	}[i%4], i)
}
