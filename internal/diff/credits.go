package diff

import (
	"cmp"
	"slices"
	"sort"
)

// credit names the step that changed a range of a text.
type credit struct {
	extent
	step int
}

// ledger is the credits for one text, in order. An empty one marks where a step changed
// something that the text does not hold.
type ledger []credit

// credits says which steps removed parts of the first version, and added parts of the last.
type credits struct{ removed, added sideCredits }

// sideCredits is the credits for one of those two versions.
type sideCredits struct {
	changed ledger // for all that steps changed, by moving it too
	moved   ledger // for the text of the first version that they moved
}

// addMoved credits a step with moving a range. A scrap is no change of its own: between two words
// that another step replaced, it would cut that step's span in two.
func (s *sideCredits) addMoved(c credit) {
	s.moved = append(s.moved, c)
	if c.size() > shortWord {
		s.changed = append(s.changed, c)
	}
}

// mover returns the step to credit with a stretch of a line that the diff shows as moved.
func (s sideCredits) mover(stretch, line extent) int {
	for _, l := range []ledger{s.moved, s.changed} {
		if step, covered := l.mainStep(stretch); 2*covered > stretch.size() {
			return step
		}
	}
	// No step touched the stretch, so one moved other text past it. The edits within its line did not.
	if len(s.moved) > 0 {
		return s.moved.nearest(stretch)
	}
	return s.changed.nearestOutside(line)
}

// setWholeLinesAside tells a comparison which lines the steps added or removed whole, so that it
// takes none of them for an edit of its neighbour. A block with both kinds is left as it is, since
// one line may have been taken out and put back with a small change.
func (c credits) setWholeLinesAside(in comparison) {
	if len(c.added.changed) == 0 {
		return
	}
	for i := range in.blocks {
		b := &in.blocks[i]
		if b.from.size() == 0 || b.to.size() == 0 {
			continue
		}
		removed, added := c.removed.changed.wholeLines(in.from, b.from), c.added.changed.wholeLines(in.to, b.to)
		if len(removed) == 0 || len(added) == 0 {
			b.asideFrom, b.asideTo = removed, added
		}
	}
}

func (l ledger) sort() {
	slices.SortStableFunc(l, func(a, b credit) int {
		return cmp.Or(a.start-b.start, a.end-b.end)
	})
}

// after returns the index of the first credit that ends after an offset.
func (l ledger) after(offset int) int {
	return sort.Search(len(l), func(i int) bool { return l[i].end > offset })
}

// mainStep returns the step with the largest credit within a range, and how much of the range has any.
func (l ledger) mainStep(r extent) (step, covered int) {
	largest := 0
	for i := l.after(r.start); i < len(l) && l[i].start < r.end; i++ {
		size := r.overlap(l[i].extent)
		covered += size
		if size > largest {
			step, largest = l[i].step, size
		}
	}
	return step, covered
}

// wholeLines returns the lines in a range that have credits for all of their text.
func (l ledger) wholeLines(text string, r extent) []extent {
	var lines []extent
	for line := range linesOf(text, r) {
		if _, covered := l.mainStep(line); covered == line.size() {
			lines = append(lines, line)
		}
		if len(lines) == maxChangedLines {
			break
		}
	}
	return lines
}

// appendSpans appends a range of a text, split wherever the credit passes to another step. Text
// that no step is credited with, such as a space between changed words, goes to the nearest.
func (l ledger) appendSpans(spans []Span, kind SpanKind, text string, r extent) []Span {
	step, credited, creditEnd := l.nearest(r), false, 0
	for _, c := range l[l.after(r.start):] {
		if c.start >= r.end {
			break
		}
		if c.size() == 0 {
			continue
		}
		if credited && c.step != step {
			// A line feed without a credit is there because a line came after the last one.
			cut := creditEnd + len(withoutLineEnd(text[creditEnd:c.start]))
			spans = append(spans, Span{Kind: kind, Text: text[r.start:cut], Step: step})
			r.start = cut
		}
		step, credited, creditEnd = c.step, true, c.end
	}
	return append(spans, Span{Kind: kind, Text: r.of(text), Step: step})
}

// nearest returns the step of the first credit within a range, or else of the closest one.
func (l ledger) nearest(r extent) int {
	i := l.after(r.start)
	return l.closer(i-1, i, r)
}

// nearestOutside returns the step of the closest credit that is not within a range, if there is one.
func (l ledger) nearestOutside(r extent) int {
	before := sort.Search(len(l), func(i int) bool { return l[i].start >= r.start }) - 1
	after := l.after(r.end)
	if before < 0 && after == len(l) {
		return l.nearest(r)
	}
	return l.closer(before, after, r)
}

// closer returns the step of whichever of two credits is closer to r. Either index may be out of range.
func (l ledger) closer(before, after int, r extent) int {
	switch {
	case len(l) == 0:
		return 0
	case after == len(l), before >= 0 && r.start-l[before].end < l[after].start-r.end:
		return l[before].step
	}
	return l[after].step
}
