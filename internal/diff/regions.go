package diff

import "iter"

// claim is a range of the ancestor that one side changed, and by how many bytes it grew.
type claim struct {
	extent
	growth int
	// In a merge by word: whether it only adds or only removes whole lines, and whether what it
	// adds has a line feed.
	wholeLines, addsLines bool
}

// before orders claims by their starts. Whole lines go in ahead of changes to the line there.
func (c claim) before(other claim) bool {
	if c.start != other.start {
		return c.start < other.start
	}
	return c.wholeLines && c.size() == 0
}

// lineClaims takes the edits from a side to the ancestor. That is the direction in which diff3
// compares, and it decides between equally short diffs.
func lineClaims(edits []edit) []claim {
	claims := make([]claim, len(edits))
	for i, e := range edits {
		claims[i] = claim{extent: e.to, growth: e.from.size() - e.to.size()}
	}
	return claims
}

// region is the same place in all three texts.
type region struct{ ancestor, wanted, current extent }

func (r region) of(t texts) texts {
	return texts{r.ancestor.of(t.ancestor), r.wanted.of(t.wanted), r.current.of(t.current)}
}

// regions groups both sides' claims. A group goes on until the next claim is apart from the one
// that reaches furthest.
func regions(wanted, current []claim, apart func(last, next claim) bool) iter.Seq[region] {
	return func(yield func(region) bool) {
		w, c := side{claims: wanted}, side{claims: current}
		next := func() *side {
			if len(c.claims) == 0 || len(w.claims) > 0 && !c.claims[0].before(w.claims[0]) {
				return &w
			}
			return &c
		}
		for len(next().claims) > 0 {
			start := next().claims[0].start
			wantedStart, currentStart := start+w.growth, start+c.growth
			last := next().take()
			for s := next(); len(s.claims) > 0 && !apart(last, s.claims[0]); s = next() {
				last = last.reachingWith(s.take())
			}
			r := region{
				extent{start, last.end},
				extent{wantedStart, last.end + w.growth},
				extent{currentStart, last.end + c.growth},
			}
			if !yield(r) {
				return
			}
		}
	}
}

// side is the claims still to be grouped, and the growth by those already taken.
type side struct {
	claims []claim
	growth int
}

func (s *side) take() claim {
	c := s.claims[0]
	s.claims, s.growth = s.claims[1:], s.growth+c.growth
	return c
}

// reachingWith returns the claim that ends later; if they end together, one that stands for both.
func (c claim) reachingWith(other claim) claim {
	if other.end > c.end {
		return other
	}
	if other.end == c.end {
		c.wholeLines = c.wholeLines && other.wholeLines
		c.addsLines = c.addsLines || other.addsLines
	}
	return c
}
