package diff

// sequence is one side of a comparison, and which of its symbols have no partner in the other.
type sequence struct {
	symbols []symbol
	changed []bool
}

func newSequence(symbols []symbol) sequence {
	return sequence{symbols, make([]bool, len(symbols))}
}

func (s sequence) size() int { return len(s.symbols) }

func (s sequence) slice(start, end int) sequence {
	return sequence{s.symbols[start:end], s.changed[start:end]}
}

func (s sequence) mark(changed bool) {
	for i := range s.changed {
		s.changed[i] = changed
	}
}

func (s sequence) counts(kinds int) []int32 {
	counts := make([]int32, kinds)
	for _, id := range s.symbols {
		counts[id]++
	}
	return counts
}

// align returns the edits, in indexes, between two sequences of symbols below kinds.
func align(from, to []symbol, kinds int, work *budget) []edit {
	a, b := newSequence(from), newSequence(to)

	// A symbol that the other side lacks cannot match, and leaving it out shortens the search.
	a.markAbsent(b.counts(kinds))
	b.markAbsent(a.counts(kinds))
	restA, restB := a.unmarked(), b.unmarked()
	match(restA, restB, kinds, work)
	a.adopt(restA)
	b.adopt(restB)

	a.slide(b)
	b.slide(a)
	return editsBetween(a, b)
}

func (s sequence) markAbsent(inOther []int32) {
	for i, id := range s.symbols {
		s.changed[i] = inOther[id] == 0
	}
}

// unmarked copies the symbols that are not yet known to have changed.
func (s sequence) unmarked() sequence {
	rest := make([]symbol, 0, s.size())
	for i, id := range s.symbols {
		if !s.changed[i] {
			rest = append(rest, id)
		}
	}
	return newSequence(rest)
}

// adopt takes over the marks made on the result of unmarked.
func (s sequence) adopt(rest sequence) {
	next := 0
	for i, changed := range s.changed {
		if !changed {
			s.changed[i] = rest.changed[next]
			next++
		}
	}
}

// runEnd returns the first index from i on that is unchanged.
func (s sequence) runEnd(i int) int {
	for i < s.size() && s.changed[i] {
		i++
	}
	return i
}

// runStart returns the index at which the changed symbols just before i begin.
func (s sequence) runStart(i int) int {
	for i > 0 && s.changed[i-1] {
		i--
	}
	return i
}

// gaps tells, for each count of unchanged symbols, whether a change follows that many.
func (s sequence) gaps() []bool {
	gaps := make([]bool, s.size()+1)
	kept := 0
	for _, changed := range s.changed {
		if changed {
			gaps[kept] = true
		} else {
			kept++
		}
	}
	return gaps
}

// slide settles each run of changes that repeated symbols would let stand in several places. It
// joins the runs it can reach, then rests at the last place that faces a change in the other
// sequence, or else as far down as it goes. Merges agree with diff3 only under this choice.
func (s sequence) slide(other sequence) {
	facing := other.gaps()
	moves := 16 * s.size() // runs that keep joining would otherwise take quadratic time
	var run extent
	kept := 0 // unchanged symbols before the run
	up := func() {
		run, kept, moves = run.plus(-1), kept-1, moves-1
		s.changed[run.start], s.changed[run.end] = true, false
		run.start = s.runStart(run.start)
	}
	down := func() {
		s.changed[run.start], s.changed[run.end] = false, true
		run, kept, moves = run.plus(1), kept+1, moves-1
		run.end = s.runEnd(run.end)
	}
	for run.end < s.size() && moves > 0 {
		if !s.changed[run.end] {
			run.end, kept = run.end+1, kept+1
			continue
		}
		run = extent{run.end, s.runEnd(run.end)}
		highest := kept
		for size := 0; size != run.size() && moves > 0; {
			size = run.size()
			for run.start > 0 && s.symbols[run.start-1] == s.symbols[run.end-1] {
				up()
			}
			highest = kept
			for run.end < s.size() && s.symbols[run.start] == s.symbols[run.end] {
				down()
			}
		}
		rest := kept
		for rest >= highest && !facing[rest] {
			rest--
		}
		for rest >= highest && kept > rest && moves > 0 {
			up()
		}
	}
}

func editsBetween(a, b sequence) []edit {
	var edits []edit
	for i, j := 0, 0; i < a.size() || j < b.size(); i, j = i+1, j+1 {
		e := edit{extent{i, a.runEnd(i)}, extent{j, b.runEnd(j)}}
		if e.from.size()+e.to.size() > 0 {
			edits = append(edits, e)
		}
		i, j = e.from.end, e.to.end
	}
	return edits
}
