package diff

import (
	"slices"
	"sort"
	"strings"
)

// block is a run of changed lines, and the changes within it word by word.
type block struct {
	edit
	// Lines that are set aside are removed or added whole: none of their words counts as kept.
	asideFrom, asideTo []extent
	words              []edit
}

// comparison is two texts and their changed lines, to be compared word by word.
type comparison struct {
	from, to string
	blocks   []block
	work     *budget
}

func newComparison(from, to string, lines []edit, work *budget) comparison {
	blocks := make([]block, len(lines))
	for i, e := range lines {
		blocks[i].edit = e
	}
	return comparison{from, to, blocks, work}
}

// refine finds the changed words of every block, and returns the text that moved.
func (c comparison) refine() []move {
	for i := range c.blocks {
		c.blocks[i].words = c.wordsOf(c.blocks[i])
	}
	moves := c.findMoves()
	for i := range c.blocks {
		c.setBorrowersAside(&c.blocks[i])
	}
	return moves
}

// wordsOf compares a block word by word, as if the lines set aside were not there.
func (c comparison) wordsOf(b block) []edit {
	if len(b.asideFrom)+len(b.asideTo) == 0 {
		edits := wordEdits(b.from.of(c.from), b.to.of(c.to), c.work)
		for i := range edits {
			edits[i] = edits[i].within(b.edit)
		}
		return edits
	}

	fromRest, toRest := without(b.from, b.asideFrom), without(b.to, b.asideTo)
	from, to := fromRest.of(c.from), toRest.of(c.to)
	var kept []edit
	for _, run := range between(whole(from, to), wordEdits(from, to, c.work)) {
		// A kept run is cut wherever a line was taken out of either text.
		for run.from.size() > 0 {
			fromPart, toPart := fromRest.locate(run.from.start), toRest.locate(run.to.start)
			size := min(run.from.size(), fromPart.size(), toPart.size())
			kept = append(kept, edit{fromPart.first(size), toPart.first(size)})
			run = run.widened(-size, 0)
		}
	}
	return between(b.edit, kept)
}

// joinedWords is joinScraps of a block's words, which it overwrites. A line that is set aside takes
// no scrap of its neighbours with it.
func (b block) joinedWords(from string) []edit {
	joined := b.words[:0]
	start := 0
	for i, e := range b.words {
		if holdsAny(e.from, b.asideFrom) || holdsAny(e.to, b.asideTo) {
			joined = append(joined, joinScraps(b.words[start:i], from)...)
			joined = append(joined, e)
			start = i + 1
		}
	}
	return append(joined, joinScraps(b.words[start:], from)...)
}

// holdsAny reports whether one of some lines, which are in order, starts within r.
func holdsAny(r extent, lines []extent) bool {
	i := sort.Search(len(lines), func(i int) bool { return lines[i].start >= r.start })
	return i < len(lines) && lines[i].start < r.end
}

// remainder is what is left of a range when some of it is taken out, read as one text.
type remainder struct {
	parts  []extent
	passed int // the size of the parts that locate has dropped
}

// without takes ranges, which are in order, out of r.
func without(r extent, taken []extent) *remainder {
	var rest remainder
	for _, t := range taken {
		rest.parts = append(rest.parts, extent{r.start, t.start})
		r.start = t.end
	}
	rest.parts = append(rest.parts, r)
	return &rest
}

func (r *remainder) of(text string) string {
	var joined strings.Builder
	for _, part := range r.parts {
		joined.WriteString(part.of(text))
	}
	return joined.String()
}

// locate returns the range from an offset in the remainder to the end of its part. Offsets must
// come in ascending order.
func (r *remainder) locate(offset int) extent {
	for offset >= r.passed+r.parts[0].size() {
		r.passed += r.parts[0].size()
		r.parts = r.parts[1:]
	}
	return extent{r.parts[0].start + offset - r.passed, r.parts[0].end}
}

// setAside returns the union of two lists of whole lines, in order.
func setAside(aside []extent, lines ...extent) []extent {
	all := slices.Concat(aside, lines)
	slices.SortFunc(all, func(a, b extent) int { return a.start - b.start })
	return slices.Compact(all)
}
