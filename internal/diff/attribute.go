package diff

import (
	"iter"
	"math"
	"slices"
	"sort"
)

// Attribute is Compare of the first and the last of a text's successive versions, with each
// Added and Removed span split and marked by the step that added or removed it. A version that
// restores an earlier one exactly is credited with nothing, and nor are those it takes back.
// Text that a step only moves stays credited to the step that wrote it, if any did.
// If following every step would exceed the budget, the last is credited with those left over.
func Attribute(texts []string, context int) *Diff {
	if len(texts) == 0 {
		return &Diff{}
	}
	d := Compare(texts[0], texts[len(texts)-1], context)
	d.versions = slices.Clone(texts)
	return d
}

// piece is a stretch of one version that has a single origin.
type piece struct {
	extent
	step   int // that added it; 0 if it is from the first version
	origin int // its offset there, if so
	mover  int // the last step that moved it, if any
}

// original returns where a piece of the first version stood in it.
func (p piece) original() extent { return extent{p.origin, p.origin + p.size()} }

// traceBudget limits the reading done in following the versions, in units of about one token.
const traceBudget = 3 << 20

// trace follows the versions with a line feed after every line. Otherwise a step that appends a
// line would be credited with the end of the line before it, which may be another's.
func trace(versions []string) credits {
	var c credits
	if len(versions) == 0 {
		return c
	}
	steps := lastingSteps(versions)
	text := terminated(versions[0])
	pieces := []piece{{extent: extent{0, len(text)}}}
	search, reading := newBudget().search, traceBudget
	for i := 0; i < len(steps); i++ {
		if reading <= 0 {
			i = len(steps) - 1
		}
		work := newBudget()
		work.search, work.tokens = search/2, work.tokens/2
		before := *work
		next := terminated(versions[steps[i]])
		edits, moves := allWordEdits(text, next, work)
		pieces = c.follow(pieces, edits, moves, steps[i])
		text = next
		search -= before.search - work.search
		reading -= work.lines + before.tokens - work.tokens + len(pieces)/8 + len(next)/128
	}

	for _, p := range pieces {
		if p.step > 0 {
			c.added.changed = append(c.added.changed, credit{p.extent, p.step})
		} else if p.mover > 0 && p.size() > 0 {
			c.removed.addMoved(credit{p.original(), p.mover})
			c.added.addMoved(credit{p.extent, p.mover})
		}
	}
	c.removed.changed.sort()
	c.removed.moved.sort()
	// The steps may align the texts differently from the diff, and leave a side with no credit.
	if len(steps) > 0 {
		anywhere := ledger{{step: steps[len(steps)-1]}}
		if len(c.added.changed) == 0 {
			c.added.changed = anywhere
		}
		if len(c.removed.changed) == 0 {
			c.removed.changed = anywhere
		}
	}
	return c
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

// allWordEdits compares two texts by line, and the changed lines by word. The moves lie within the edits.
func allWordEdits(from, to string, work *budget) ([]edit, []move) {
	lines := unterminated(lineEdits(terminated(from), terminated(to), work), from, to)
	c := newComparison(from, to, lines, work)
	moves := c.refine()
	var edits []edit
	for _, b := range c.blocks {
		edits = append(edits, b.words...)
	}
	return edits, moves
}

// follow applies one step's edits to the pieces, and credits it with what it removes.
func (c *credits) follow(pieces []piece, edits []edit, moves []move, step int) []piece {
	next := make([]piece, 0, len(pieces)+2*len(edits))
	size := 0
	put := func(p piece) {
		p.extent = extent{size, size + p.size()}
		size = p.end
		next = append(next, p)
	}
	left, came := rangesOf(moves, oldSide), rangesOf(moves, newSide)
	done := 0
	for _, e := range edits {
		for p := range piecesIn(pieces, extent{done, e.from.start}) {
			put(p)
		}
		for part, index := range left.split(e.from) {
			if index == notMoved {
				c.creditRemoval(pieces, part, step)
			}
		}
		if e.to.size() == 0 {
			put(piece{step: step}) // marks the place of the removal
		}
		for part, index := range came.split(e.to) {
			if index == notMoved {
				put(piece{extent: part, step: step})
				continue
			}
			for p := range piecesIn(pieces, moves[index].from) {
				p.mover = step
				put(p)
			}
		}
		done = e.from.end
	}
	for p := range piecesIn(pieces, extent{done, math.MaxInt}) {
		put(p)
	}
	return next
}

// creditRemoval credits a step with the text of the first version that is in a removed range.
func (c *credits) creditRemoval(pieces []piece, removed extent, step int) {
	for p := range piecesIn(pieces, removed) {
		if p.step == 0 && p.size() > 0 {
			c.removed.changed = append(c.removed.changed, credit{p.original(), step})
		}
	}
}

// piecesIn yields the pieces within a range, cut to fit it. An empty one counts as part of what follows it.
func piecesIn(pieces []piece, r extent) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		if r.size() == 0 {
			return
		}
		first := sort.Search(len(pieces), func(i int) bool { return pieces[i].end > r.start || pieces[i].start >= r.start })
		for _, p := range pieces[first:] {
			if p.start >= r.end {
				return
			}
			p.origin += max(r.start-p.start, 0)
			p.extent = extent{max(p.start, r.start), min(p.end, r.end)}
			if !yield(p) {
				return
			}
		}
	}
}
