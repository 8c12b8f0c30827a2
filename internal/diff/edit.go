// Package diff compares and merges texts, by line and by word.
//
// Every operation has a fixed budget of work, counted in steps rather than by a clock, so equal
// inputs always give equal results. Past the budget, differences come in larger pieces: a diff
// still rebuilds both texts, and a merge reports a conflict where it cannot tell changes apart.
package diff

import "strings"

// extent is the half-open range [start, end) of a text or a sequence.
type extent struct{ start, end int }

func (e extent) size() int             { return e.end - e.start }
func (e extent) of(text string) string { return text[e.start:e.end] }
func (e extent) plus(n int) extent     { return extent{e.start + n, e.end + n} }
func (e extent) first(n int) extent    { return extent{e.start, e.start + n} }

// overlap returns the size of what two ranges share.
func (e extent) overlap(other extent) int {
	return max(min(e.end, other.end)-max(e.start, other.start), 0)
}

// edit replaces a range of the old text by a range of the new. Lists of edits are in order, and
// what lies between them is the same in both texts.
type edit struct{ from, to extent }

func oldSide(e edit) extent { return e.from }
func newSide(e edit) extent { return e.to }

// within places an edit that was found in the two ranges of outer in the whole texts.
func (e edit) within(outer edit) edit {
	return edit{e.from.plus(outer.from.start), e.to.plus(outer.to.start)}
}

// through returns the edit that reaches from the start of e to the end of last.
func (e edit) through(last edit) edit {
	return edit{extent{e.from.start, last.from.end}, extent{e.to.start, last.to.end}}
}

// widened takes in unchanged text on either side; negative counts give it back.
func (e edit) widened(before, after int) edit {
	return edit{
		extent{e.from.start - before, e.from.end + after},
		extent{e.to.start - before, e.to.end + after},
	}
}

// whole is the edit that replaces all of a text.
func whole(from, to string) edit {
	return edit{extent{0, len(from)}, extent{0, len(to)}}
}

// between returns the parts of outer that lie between the given ones: what is kept between edits,
// or the edits between what is kept.
func between(outer edit, parts []edit) []edit {
	gaps := make([]edit, 0, len(parts)+1)
	add := func(gap edit) {
		if gap.from.size()+gap.to.size() > 0 {
			gaps = append(gaps, gap)
		}
	}
	for _, part := range parts {
		add(edit{extent{outer.from.start, part.from.start}, extent{outer.to.start, part.to.start}})
		outer.from.start, outer.to.start = part.from.end, part.to.end
	}
	add(outer)
	return gaps
}

// budget is the work that one comparison may still do.
type budget struct {
	search int // steps in looking for common subsequences
	tokens int // words and signs to read
	lines  int // the cost of those read so far; never a limit, as all must be read
}

func newBudget() *budget {
	return &budget{search: 12 << 20, tokens: 3 << 19}
}

// commonEnds returns the lengths of the longest common prefix and, in what remains, suffix.
func commonEnds(a, b string) (prefix, suffix int) {
	const stride = 64 // comparing strings is much faster than comparing their bytes
	n := min(len(a), len(b))
	for prefix+stride <= n && a[prefix:prefix+stride] == b[prefix:prefix+stride] {
		prefix += stride
	}
	for prefix < n && a[prefix] == b[prefix] {
		prefix++
	}
	a, b = a[prefix:], b[prefix:]
	for len(a) >= stride && strings.HasSuffix(b, a[len(a)-stride:]) {
		a, b, suffix = a[:len(a)-stride], b[:len(b)-stride], suffix+stride
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b, suffix = a[:len(a)-1], b[:len(b)-1], suffix+1
	}
	return prefix, suffix
}
