package diff

import (
	"iter"
	"strings"
)

// horizon is how many unchanged lines around the changes take part in a comparison, and so how
// far a change can slide. It is the distance that diff3 uses.
const horizon = 100

// lineEdits returns the edits, in bytes, between two texts whose lines all end in a line feed.
func lineEdits(from, to string, work *budget) []edit {
	if from == to {
		return nil
	}
	prefix, _ := commonEnds(from, to)
	prefix = lineStart(from, prefix)
	_, suffix := commonEnds(from[prefix:], to[prefix:])
	fromEnd, toEnd := len(from)-suffix, len(to)-suffix
	if !startsLine(from, fromEnd) || !startsLine(to, toEnd) {
		fromEnd = linesDown(from, fromEnd, 1)
	}
	start, after := linesUp(from, prefix, horizon), len(from)-linesDown(from, fromEnd, horizon)
	window := whole(from, to).widened(-start, -after)

	from, to = window.from.of(from), window.to.of(to)
	lines := newAlphabet(countLines(from))
	a, aStarts := splitLines(from, lines)
	b, bStarts := splitLines(to, lines)
	edits := align(a, b, lines.size(), work)
	for i, e := range edits {
		edits[i] = edit{
			extent{int(aStarts[e.from.start]), int(aStarts[e.from.end])},
			extent{int(bStarts[e.to.start]), int(bStarts[e.to.end])},
		}.within(window)
	}
	work.lines += len(a) + len(b) + 3*lines.size() // new lines take longer than known ones
	return edits
}

// splitLines returns each line's symbol and offset, and after those offsets the text's length.
func splitLines(text string, lines *alphabet) ([]symbol, []int32) {
	n := countLines(text)
	symbols, starts := make([]symbol, 0, n), make([]int32, 1, n+1)
	end := 0
	for line := range strings.Lines(text) {
		end += len(line)
		symbols, starts = append(symbols, lines.symbol(line)), append(starts, int32(end))
	}
	return symbols, starts
}

// terminated gives the last line of a text a line feed if it has none.
func terminated(text string) string {
	if startsLine(text, len(text)) {
		return text
	}
	return text + "\n"
}

// unterminated turns the edits between terminated(from) and terminated(to) into edits between
// from and to. A last line that gains or loses its line feed becomes part of an edit.
func unterminated(edits []edit, from, to string) []edit {
	fromEnd, toEnd := terminatedSize(from), terminatedSize(to)
	last := edit{extent{fromEnd, fromEnd}, extent{toEnd, toEnd}}
	if n := len(edits) - 1; n >= 0 && edits[n].from.end == fromEnd {
		last, edits = edits[n], edits[:n]
	}
	if (last.from.start > len(from)) != (last.to.start > len(to)) {
		last = last.widened(last.from.start-lineStart(from, last.from.start-1), 0)
		if n := len(edits) - 1; n >= 0 && edits[n].from.end == last.from.start {
			last, edits = edits[n].through(last), edits[:n]
		}
	}
	if last.from.size()+last.to.size() == 0 {
		return edits
	}
	last.from.end, last.to.end = len(from), len(to)
	return append(edits, last)
}

func terminatedSize(text string) int {
	if startsLine(text, len(text)) {
		return len(text)
	}
	return len(text) + 1
}

func countLines(text string) int {
	return strings.Count(text, "\n") + terminatedSize(text) - len(text)
}

func withoutLineEnd(text string) string {
	if line, ended := strings.CutSuffix(text, "\n"); ended {
		return strings.TrimSuffix(line, "\r")
	}
	return text
}

func startsLine(text string, offset int) bool {
	return offset == 0 || text[offset-1] == '\n'
}

func lineStart(text string, offset int) int {
	return strings.LastIndexByte(text[:offset], '\n') + 1
}

// lineAround returns the line that holds an offset, with its line feed.
func lineAround(text string, offset int) extent {
	return extent{lineStart(text, offset), linesDown(text, offset, 1)}
}

// linesOf yields the lines in a range of whole lines.
func linesOf(text string, r extent) iter.Seq[extent] {
	return func(yield func(extent) bool) {
		for start := r.start; start < r.end; {
			end := linesDown(text, start, 1)
			if !yield(extent{start, end}) {
				return
			}
			start = end
		}
	}
}

// linesUp returns the offset n lines before the line that starts at offset, or 0.
func linesUp(text string, offset, n int) int {
	for ; n > 0 && offset > 0; n-- {
		offset = lineStart(text, offset-1)
	}
	return offset
}

// linesDown returns the offset after the nth line feed from offset, or the text's length.
func linesDown(text string, offset, n int) int {
	for ; n > 0; n-- {
		i := strings.IndexByte(text[offset:], '\n')
		if i < 0 {
			return len(text)
		}
		offset += i + 1
	}
	return offset
}

// lineCounter gives the line numbers of offsets that come in ascending order.
type lineCounter struct {
	text          string
	offset, feeds int
}

func (c *lineCounter) lineAt(offset int) int {
	offset = min(offset, len(c.text))
	c.feeds += strings.Count(c.text[c.offset:offset], "\n")
	c.offset = offset
	return c.feeds + 1
}
