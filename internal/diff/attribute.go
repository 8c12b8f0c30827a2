package diff

import (
	"cmp"
	"slices"
	"sort"
)

// Attribute is Compare of the first and the last of a text's successive versions, with each
// Added and Removed span split and marked by the step that added or removed it. A version that
// restores an earlier one exactly is credited with nothing, and nor are those it takes back.
// If following every step would exceed the budget, the last is credited with those left over.
func Attribute(texts []string, context int) *Diff {
	if len(texts) == 0 {
		return &Diff{}
	}
	d := Compare(texts[0], texts[len(texts)-1], context)
	d.versions = slices.Clone(texts)
	return d
}

// credit names the step that changed a range of a text.
type credit struct {
	extent
	step int
}

// ledger is the credits for one text, in order. An empty one marks where a step changed
// something that the text does not hold.
type ledger []credit

// credits says which steps removed parts of the first version, and added parts of the last.
type credits struct{ removed, added ledger }

// piece is a stretch of one version that has a single origin.
type piece struct {
	size   int
	step   int // that added it; 0 if it is from the first version
	origin int // its offset there, if so
}

// traceBudget limits the reading done in following the versions, in units of about one token.
const traceBudget = 3 << 20

func trace(versions []string) *credits {
	var c credits
	if len(versions) == 0 {
		return &c
	}
	steps := lastingSteps(versions)
	text := versions[0]
	pieces := []piece{{size: len(text)}}
	search, reading := newBudget().search, traceBudget
	for i := 0; i < len(steps); i++ {
		if reading <= 0 {
			i = len(steps) - 1
		}
		work := newBudget()
		work.search, work.tokens = search/2, work.tokens/2
		before := *work
		next := versions[steps[i]]
		pieces = c.follow(pieces, allWordEdits(text, next, work), steps[i])
		text = next
		search -= before.search - work.search
		reading -= work.lines + before.tokens - work.tokens + len(pieces)/8 + len(next)/128
	}

	offset := 0
	for _, p := range pieces {
		if p.step > 0 {
			c.added = append(c.added, credit{extent{offset, offset + p.size}, p.step})
		}
		offset += p.size
	}
	slices.SortStableFunc(c.removed, func(a, b credit) int {
		return cmp.Or(a.start-b.start, a.end-b.end)
	})
	// The steps may align the texts differently from the diff, and leave a side with no credit.
	if len(steps) > 0 {
		anywhere := ledger{{step: steps[len(steps)-1]}}
		if len(c.added) == 0 {
			c.added = anywhere
		}
		if len(c.removed) == 0 {
			c.removed = anywhere
		}
	}
	return &c
}

// lastingSteps returns the indexes of the versions that changed the text and were not taken back
// by a return to an earlier one.
func lastingSteps(versions []string) []int {
	path := []int{0}
	place := map[string]int{versions[0]: 0} // in path
	for i, text := range versions {
		n, seen := place[text]
		if !seen {
			place[text] = len(path)
			path = append(path, i)
			continue
		}
		for _, undone := range path[n+1:] {
			delete(place, versions[undone])
		}
		path = path[:n+1]
	}
	return path[1:]
}

// allWordEdits compares two texts by line, and the changed lines by word.
func allWordEdits(from, to string, work *budget) []edit {
	var edits []edit
	for _, lines := range unterminated(lineEdits(terminated(from), terminated(to), work), from, to) {
		for _, e := range wordEdits(lines.from.of(from), lines.to.of(to), work) {
			edits = append(edits, e.within(lines))
		}
	}
	return edits
}

// follow applies one step's edits to the pieces, and credits it with what it removes.
func (c *credits) follow(pieces []piece, edits []edit, step int) []piece {
	next := make([]piece, 0, len(pieces)+2*len(edits))
	offset := 0
	take := func(end int) piece {
		p := pieces[0]
		p.size = min(p.size, end-offset)
		offset += p.size
		pieces[0].size -= p.size
		pieces[0].origin += p.size
		if pieces[0].size == 0 {
			pieces = pieces[1:]
		}
		return p
	}
	for _, e := range edits {
		for offset < e.from.start {
			next = append(next, take(e.from.start))
		}
		for offset < e.from.end {
			if p := take(e.from.end); p.step == 0 && p.size > 0 {
				c.removed = append(c.removed, credit{extent{p.origin, p.origin + p.size}, step})
			}
		}
		next = append(next, piece{size: e.to.size(), step: step})
	}
	return append(next, pieces...)
}

// appendSpans appends a range of a text, split wherever the credit passes to another step. Text
// that no step is credited with, such as a space between changed words, goes to the nearest.
func (l ledger) appendSpans(spans []Span, kind SpanKind, text string, r extent) []Span {
	if r.size() == 0 {
		return spans
	}
	first := sort.Search(len(l), func(i int) bool { return l[i].end > r.start })
	step, credited := l.nearest(first, r), false
	for _, c := range l[first:] {
		if c.start >= r.end {
			break
		}
		if c.size() == 0 {
			continue
		}
		if credited && c.step != step {
			spans = append(spans, Span{kind, text[r.start:c.start], step})
			r.start = c.start
		}
		step, credited = c.step, true
	}
	return append(spans, Span{kind, r.of(text), step})
}

// nearest returns the step of credit i or of the one before it, whichever is closer to r.
func (l ledger) nearest(i int, r extent) int {
	switch {
	case len(l) == 0:
		return 0
	case i == len(l), i > 0 && r.start-l[i-1].end < l[i].start-r.end:
		return l[i-1].step
	}
	return l[i].step
}
