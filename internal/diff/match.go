package diff

import (
	"slices"
	"sort"
)

// match marks the symbols outside a common subsequence of a and b: a longest one if the budget
// allows, or else one built around the symbols that each side has exactly once.
func match(a, b sequence, kinds int, work *budget) {
	s := searcher{work: work}
	if s.try(a, b) {
		return
	}
	var done point
	for _, p := range append(landmarks(a, b, kinds), point{a.size(), b.size()}) {
		if p == (point{a.size(), b.size()}) && done == (point{}) {
			return // without a landmark, the search would only fail again
		}
		s.try(a.slice(done.x, p.x), b.slice(done.y, p.y))
		if p.x < a.size() {
			a.changed[p.x], b.changed[p.y] = false, false
		}
		done = point{p.x + 1, p.y + 1}
	}
}

// point is a position in both sequences.
type point struct{ x, y int }

// landmarks returns the longest chain of symbols that occur once on each side, in the same order.
func landmarks(a, b sequence, kinds int) []point {
	inA, inB := a.counts(kinds), b.counts(kinds)
	place := make([]int, kinds)
	for y, id := range b.symbols {
		place[id] = y
	}
	type link struct {
		point
		previous int
	}
	var links []link
	ends := []int{-1} // ends[n] is the link that ends a chain of n soonest
	for x, id := range a.symbols {
		if inA[id] != 1 || inB[id] != 1 {
			continue
		}
		y := place[id]
		n := sort.Search(len(ends)-1, func(n int) bool { return links[ends[n+1]].y > y })
		links = append(links, link{point{x, y}, ends[n]})
		if n+1 == len(ends) {
			ends = append(ends, 0)
		}
		ends[n+1] = len(links) - 1
	}
	chain := make([]point, 0, len(ends))
	for i := ends[len(ends)-1]; i >= 0; i = links[i].previous {
		chain = append(chain, links[i].point)
	}
	slices.Reverse(chain)
	return chain
}

// searcher finds longest common subsequences in linear space, by the method of Myers, "An O(ND)
// Difference Algorithm and Its Variations" (1986).
type searcher struct {
	work  *budget
	steps int // left for the present attempt
	// The furthest x reached on each diagonal, from the start and from the end.
	forward, backward []int32
}

const (
	// maxRounds is more than any budget pays for, since round d takes about 2d steps.
	maxRounds = 1 << 12
	// matchesPerStep is how many equal symbols can be passed in the time of one step.
	matchesPerStep = 8
)

// try marks the changes between a and b and reports whether they are the fewest possible. It
// spends at most half the budget, so that one hard passage leaves something for the rest, plus
// an allowance for the length, so that easy ones are always solved.
func (s *searcher) try(a, b sequence) bool {
	allowance := a.size() + b.size()
	share := s.work.search / 2
	s.steps = share + allowance
	a.mark(false)
	b.mark(false)
	shortest := s.solve(a, b)
	s.work.search -= share - min(share, max(s.steps, 0))
	return shortest
}

func (s *searcher) solve(a, b sequence) bool {
	head := matchesAfter(a.symbols, b.symbols, 0, 0)
	a, b = a.slice(head, a.size()), b.slice(head, b.size())
	tail := matchesBefore(a.symbols, b.symbols, a.size(), b.size())
	a, b = a.slice(0, a.size()-tail), b.slice(0, b.size()-tail)

	trivial := a.size() == 0 || b.size() == 0
	if !trivial {
		if p, ok := s.middle(a.symbols, b.symbols); ok {
			first := s.solve(a.slice(0, p.x), b.slice(0, p.y))
			second := s.solve(a.slice(p.x, a.size()), b.slice(p.y, b.size()))
			return first && second
		}
	}
	a.mark(true)
	b.mark(true)
	return trivial
}

// middle returns a point halfway along a shortest edit path, found by searching from both ends
// until the searches meet. Diagonal k holds the points with x-y = k. The sequences differ in
// their first symbols and in their last.
func (s *searcher) middle(a, b []symbol) (point, bool) {
	n, m := len(a), len(b)
	delta := n - m
	rounds := min((n+m+1)/2, maxRounds)
	if size := 2*rounds + 1; len(s.forward) < size {
		s.forward, s.backward = make([]int32, size), make([]int32, size)
	}
	forward, backward := s.forward, s.backward
	f, r := rounds, rounds-delta // where diagonal 0 is in each
	forward[f], backward[r+delta] = 0, int32(n)
	var fLow, fHigh int
	rLow, rHigh := delta, delta
	odd := delta&1 != 0

	for d := 1; d <= rounds && s.steps > 0; d++ {
		passed := 0
		low, high := nextDiagonals(fLow, fHigh, -m, n)
		for k := high; k >= low; k -= 2 {
			x := -1
			if k > fLow {
				x = int(forward[f+k-1]) + 1
			}
			if k < fHigh {
				x = max(x, int(forward[f+k+1]))
			}
			run := matchesAfter(a, b, x, x-k)
			x, passed = x+run, passed+run
			forward[f+k] = int32(x)
			if odd && rLow <= k && k <= rHigh && int(backward[r+k]) <= x {
				return point{x, x - k}, true
			}
		}
		fLow, fHigh = low, high

		low, high = nextDiagonals(rLow, rHigh, -m, n)
		for k := high; k >= low; k -= 2 {
			x := n + 1
			if k > rLow {
				x = int(backward[r+k-1])
			}
			if k < rHigh {
				x = min(x, int(backward[r+k+1])-1)
			}
			run := matchesBefore(a, b, x, x-k)
			x, passed = x-run, passed+run
			backward[r+k] = int32(x)
			if !odd && fLow <= k && k <= fHigh && x <= int(forward[f+k]) {
				return point{x, x - k}, true
			}
		}
		rLow, rHigh = low, high
		s.steps -= (fHigh-fLow+rHigh-rLow)/2 + 2 + passed/matchesPerStep
	}
	return point{}, false
}

// nextDiagonals returns the outermost diagonals within reach of one more edit.
func nextDiagonals(low, high, lowest, highest int) (int, int) {
	if low--; low < lowest {
		low += 2
	}
	if high++; high > highest {
		high -= 2
	}
	return low, high
}

func matchesAfter(a, b []symbol, x, y int) int {
	n := 0
	for x+n < len(a) && y+n < len(b) && a[x+n] == b[y+n] {
		n++
	}
	return n
}

func matchesBefore(a, b []symbol, x, y int) int {
	n := 0
	for n < x && n < y && a[x-n-1] == b[y-n-1] {
		n++
	}
	return n
}
