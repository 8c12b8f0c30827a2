package diff

import (
	"iter"
	"slices"
	"sort"
)

// movedRange is one end of a move, which is named by its index.
type movedRange struct {
	extent
	index int
}

// movedRanges is where one text has moved stretches, in order.
type movedRanges []movedRange

func rangesOf(moves []move, side func(edit) extent) movedRanges {
	ranges := make(movedRanges, len(moves))
	for i, m := range moves {
		ranges[i] = movedRange{side(m.edit), i}
	}
	slices.SortFunc(ranges, func(a, b movedRange) int { return a.start - b.start })
	return ranges
}

// notMoved stands for the index of a move where there is none.
const notMoved = -1

// split yields the parts of one side of an edit, each with the index of its move or notMoved.
func (ranges movedRanges) split(r extent) iter.Seq2[extent, int] {
	return func(yield func(extent, int) bool) {
		next := sort.Search(len(ranges), func(i int) bool { return ranges[i].start >= r.start })
		for r.size() > 0 {
			part, index := r, notMoved
			if next < len(ranges) && ranges[next].start == r.start {
				part, index = ranges[next].extent, ranges[next].index
				next++
			} else if next < len(ranges) {
				part.end = min(r.end, ranges[next].start)
			}
			if !yield(part, index) {
				return
			}
			r.start = part.end
		}
	}
}

// spanWriter turns the changes to one of the two texts into spans.
type spanWriter struct {
	kind    SpanKind
	text    string
	credits sideCredits
	moved   movedRanges
	movers  []int // the step that is credited with each move
}

// newSpanWriters returns the writers of Removed and of Added spans. Moves that follow each other
// in both texts become one, unless that would mix the work of two steps.
func newSpanWriters(from, to string, moves []move, c credits) (removed, added spanWriter) {
	removed = spanWriter{kind: Removed, text: from, credits: c.removed}
	added = spanWriter{kind: Added, text: to, credits: c.added}
	var joined []move
	for _, m := range moves {
		taker, putter := c.removed.mover(m.from, m.lines.from), c.added.mover(m.to, m.lines.to)
		if n := len(joined) - 1; n >= 0 && joined[n].from.end == m.from.start && joined[n].to.end == m.to.start &&
			removed.movers[n] == taker && added.movers[n] == putter {
			joined[n].edit = joined[n].through(m.edit)
			continue
		}
		joined = append(joined, m)
		removed.movers = append(removed.movers, taker)
		added.movers = append(added.movers, putter)
	}
	removed.moved = rangesOf(joined, oldSide)
	added.moved = rangesOf(joined, newSide)
	return removed, added
}

func (w *spanWriter) appendSpans(spans []Span, r extent) []Span {
	for part, index := range w.moved.split(r) {
		if index == notMoved {
			spans = w.credits.changed.appendSpans(spans, w.kind, w.text, part)
		} else {
			spans = append(spans, Span{Kind: w.kind, Text: part.of(w.text), Step: w.movers[index], Move: index + 1})
		}
	}
	return spans
}
