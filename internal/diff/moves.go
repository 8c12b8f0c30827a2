package diff

import (
	"slices"
	"strings"
)

const (
	// minMovedLetters is the least text that counts as moved. Less is alike too often by chance.
	minMovedLetters = 20
	// minGain is how many more bytes a move must explain than the lines keep where they stand.
	minGain = 10
	// maxRepeats is how often a text can hold a line before that is too common to be followed.
	maxRepeats = 2
	// maxChangedLines is how many changed lines of each text are searched for moves.
	maxChangedLines = 1 << 15
)

// move is a stretch of one line that is removed in one place and added, byte for byte, in another.
type move struct {
	edit
	lines edit // the two lines, which may differ elsewhere
}

// changedLine is a line of a block.
type changedLine struct {
	extent
	text   string // without the line end, which the last line lacks
	block  int
	kept   int // bytes that the comparison of its block keeps
	common bool
	moved  bool
}

// moveFinder pairs removed lines with added ones.
type moveFinder struct {
	comparison
	removed, added []changedLine
	moves          []move
}

// findMoves returns the moves in the order of the new text. The blocks' words must be known. Those
// that a line left or came to are compared again without it.
func (c comparison) findMoves() []move {
	if !c.mayHoldMoves() {
		return nil
	}
	f := moveFinder{
		comparison: c,
		removed:    changedLines(c.from, c.blocks, oldSide),
		added:      changedLines(c.to, c.blocks, newSide),
	}
	if !f.hasCandidates() {
		return nil
	}
	markCommon(f.removed, c.from)
	markCommon(f.added, c.to)
	f.pairEqualLines()
	f.pairSimilarLines()
	f.setMovedLinesAside()
	slices.SortFunc(f.moves, func(a, b move) int { return a.to.start - b.to.start })
	return f.moves
}

// mayHoldMoves spares most diffs the search: they change one line, or remove or add too little.
func (c comparison) mayHoldMoves() bool {
	removed, added := 0, 0
	for _, b := range c.blocks {
		for _, e := range b.words {
			removed += e.from.size()
			added += e.to.size()
		}
	}
	if min(removed, added) < minGain {
		return false
	}
	return len(c.blocks) > 1 || countLines(c.blocks[0].from.of(c.from)) > 1
}

// hasCandidates spares the edits of words in place the rest of the search, which reads both texts whole.
func (f *moveFinder) hasCandidates() bool {
	if slices.ContainsFunc(f.removed, changedLine.unexplained) && slices.ContainsFunc(f.added, changedLine.unexplained) {
		return true
	}
	removed := newAlphabet(len(f.removed))
	for _, line := range f.removed {
		removed.symbol(line.text)
	}
	return slices.ContainsFunc(f.added, func(line changedLine) bool {
		_, found := removed.find(line.text)
		return found && line.kept < line.size() && countLetters(line.text) > 0
	})
}

// changedLines returns the lines of the blocks in one of the two texts.
func changedLines(text string, blocks []block, side func(edit) extent) []changedLine {
	var lines []changedLine
	for i, b := range blocks {
		words := b.words
		for line := range linesOf(text, side(b.edit)) {
			if len(lines) == maxChangedLines {
				break
			}
			for len(words) > 0 && side(words[0]).end <= line.start {
				words = words[1:]
			}
			kept := line.size()
			for n := 0; n < len(words) && side(words[n]).start < line.end; n++ {
				kept -= line.overlap(side(words[n]))
			}
			lines = append(lines, changedLine{extent: line, text: withoutLineEnd(line.of(text)), block: i, kept: kept})
		}
	}
	return lines
}

// markCommon marks the lines that the whole text has more than maxRepeats times.
func markCommon(lines []changedLine, text string) {
	known := newAlphabet(len(lines))
	symbols := make([]symbol, len(lines))
	for i, line := range lines {
		symbols[i] = known.symbol(line.text)
	}
	counts := make([]int, known.size())
	for line := range strings.Lines(text) {
		if id, found := known.find(withoutLineEnd(line)); found {
			counts[id]++
		}
	}
	for i, id := range symbols {
		lines[i].common = counts[id] > maxRepeats
	}
}

// pairEqualLines finds the runs of lines that moved unchanged.
func (f *moveFinder) pairEqualLines() {
	places := map[string][]int{}
	for i, line := range f.removed {
		if !line.common && countLetters(line.text) > 0 {
			places[line.text] = append(places[line.text], i)
		}
	}
	tried := 0 // added lines before this one have been tried as part of a run
	for j := range f.added {
		if j < tried || f.added[j].common {
			continue
		}
		for _, i := range places[f.added[j].text] {
			if f.removed[i].moved || f.added[j].moved {
				continue
			}
			run := f.withEqualNeighbours(i, j)
			f.work.search -= run.to.size()
			if f.isMove(run) {
				f.pairRun(run)
			}
			tried = max(tried, run.to.end)
		}
	}
}

// withEqualNeighbours returns, in indexes, a removed and an added line with the equal lines that
// surround both. So blank lines and markup go along with a move, though they make none.
func (f *moveFinder) withEqualNeighbours(i, j int) edit {
	goesAlong := func(x, y int) bool {
		if x < 0 || y < 0 || x == len(f.removed) || y == len(f.added) {
			return false
		}
		a, b := f.removed[x], f.added[y]
		return a.block == f.removed[i].block && b.block == f.added[j].block && !a.moved && !b.moved && a.text == b.text
	}
	run := edit{extent{i, i + 1}, extent{j, j + 1}}
	for goesAlong(run.from.start-1, run.to.start-1) {
		run = run.widened(1, 0)
	}
	for goesAlong(run.from.end, run.to.end) {
		run = run.widened(0, 1)
	}
	return run
}

// isMove reports whether a run of equal lines has enough text of its own, and is not better
// explained as staying where it is.
func (f *moveFinder) isMove(run edit) bool {
	letters, gain := 0, 0
	for n := range run.from.size() {
		a, b := f.removed[run.from.start+n], f.added[run.to.start+n]
		if !a.common && !b.common {
			letters += countLetters(a.text)
		}
		gain += min(a.size(), b.size()) - max(a.kept, b.kept)
	}
	return letters >= minMovedLetters && gain >= minGain
}

// pairRun pairs the equal lines of a run, but for any that is paired already.
func (f *moveFinder) pairRun(run edit) {
	for n := range run.from.size() {
		a, b := &f.removed[run.from.start+n], &f.added[run.to.start+n]
		size := len(a.text)
		if a.size() == b.size() {
			size = a.size() // the line ends are the same too
		}
		if !a.moved && size > 0 {
			f.pair(a, b, []edit{{a.first(size), b.first(size)}})
		}
	}
}

// pair records that line a became line b, and which stretches they share.
func (f *moveFinder) pair(a, b *changedLine, shared []edit) {
	a.moved = true
	b.moved = true
	for _, e := range shared {
		f.moves = append(f.moves, move{e, edit{a.extent, b.extent}})
	}
}

func (f *moveFinder) setMovedLinesAside() {
	if len(f.moves) == 0 {
		return
	}
	left, came := movedByBlock(f.removed), movedByBlock(f.added)
	for i := range f.blocks {
		if len(left[i])+len(came[i]) == 0 {
			continue
		}
		b := &f.blocks[i]
		b.asideFrom = setAside(b.asideFrom, left[i]...)
		b.asideTo = setAside(b.asideTo, came[i]...)
		b.words = f.wordsOf(*b)
	}
}

func movedByBlock(lines []changedLine) map[int][]extent {
	moved := map[int][]extent{}
	for _, line := range lines {
		if line.moved {
			moved[line.block] = append(moved[line.block], line.extent)
		}
	}
	return moved
}
