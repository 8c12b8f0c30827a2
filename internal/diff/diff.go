package diff

import "sync"

// SpanKind says what became of a span's text.
type SpanKind string

// The kinds of span.
const (
	Kept    SpanKind = "KEPT"
	Added   SpanKind = "ADDED"
	Removed SpanKind = "REMOVED"
)

// Span is a stretch of text that was kept, added or removed. It is never empty.
type Span struct {
	Kind SpanKind
	Text string
	// Step is set by Attribute only: the index of the version that made this change, 0 if kept.
	Step int
	// Move is 0 unless the text only moved. Then exactly one Removed and one Added span of the diff
	// have this number, and the same text. Numbers count from 1 in the order of the new text.
	Move int
}

// Hunk is a group of changes with the lines around them. All but its Added spans spell the old
// text there, and all but its Removed spans the new.
type Hunk struct {
	// FromLine and ToLine are the hunk's first line in the old and the new text, counting from 1.
	FromLine, ToLine int
	Spans            []Span
}

// Diff is the difference between two texts. It is safe for concurrent use.
type Diff struct {
	// A changed line counts in both. A last line that only gains or loses its line feed counts in
	// neither, so appending a line to a text removes none.
	LinesAdded, LinesRemoved int

	from, to string
	context  int
	edits    []edit   // of whole lines
	versions []string // set by Attribute

	once  sync.Once
	hunks []Hunk
}

// Compare returns the difference between two texts, with context unchanged lines around each change.
func Compare(from, to string, context int) *Diff {
	d := &Diff{from: from, to: to, context: min(max(context, 0), len(from))}
	a, b := terminated(from), terminated(to)
	edits := lineEdits(a, b, newBudget())
	for _, e := range edits {
		d.LinesRemoved += countLines(e.from.of(a))
		d.LinesAdded += countLines(e.to.of(b))
	}
	d.edits = unterminated(edits, from, to)
	return d
}

// Hunks returns the changes word by word; none if the texts are equal. The result is computed on
// the first call and shared, so callers must not change it.
func (d *Diff) Hunks() []Hunk {
	d.once.Do(func() {
		credits := trace(d.versions)
		c := newComparison(d.from, d.to, d.edits, newBudget())
		credits.setWholeLinesAside(c)
		moves := c.refine()
		removed, added := newSpanWriters(d.from, d.to, moves, credits)
		blocks := c.blocks
		for _, g := range d.groups() {
			spans := d.spans(g, blocks[:len(g.edits)], &removed, &added)
			d.hunks = append(d.hunks, Hunk{g.fromLine, g.toLine, spans})
			blocks = blocks[len(g.edits):]
		}
	})
	return d.hunks
}

// group is the edits that share a hunk, and the hunk's range with its context.
type group struct {
	edit
	fromLine, toLine int
	edits            []edit
}

func (d *Diff) groups() []group {
	var groups []group
	fromLines, toLines := lineCounter{text: d.from}, lineCounter{text: d.to}
	for rest := d.edits; len(rest) > 0; {
		n := 1
		for n < len(rest) && countLines(d.from[rest[n-1].from.end:rest[n].from.start]) <= 2*d.context {
			n++
		}
		e := rest[0].through(rest[n-1])
		e = e.widened(
			e.from.start-linesUp(d.from, e.from.start, d.context),
			linesDown(d.from, e.from.end, d.context)-e.from.end)
		groups = append(groups, group{e, fromLines.lineAt(e.from.start), toLines.lineAt(e.to.start), rest[:n]})
		rest = rest[n:]
	}
	return groups
}

func (d *Diff) spans(g group, blocks []block, removed, added *spanWriter) []Span {
	spans := make([]Span, 0, 3*len(g.edits)+1)
	done := g.from.start
	keep := func(end int) {
		if done < end {
			spans = append(spans, Span{Kind: Kept, Text: d.from[done:end]})
		}
	}
	for _, b := range blocks {
		for _, e := range b.joinedWords(d.from) {
			keep(e.from.start)
			spans = removed.appendSpans(spans, e.from)
			spans = added.appendSpans(spans, e.to)
			done = e.from.end
		}
	}
	keep(g.from.end)
	return spans
}
