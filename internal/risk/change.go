package risk

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// These bound the work on a long text.
const (
	mostLines        = 1 << 14
	mostChangedBytes = 32 << 10
	longestWidening  = 48
)

// change is where two texts differ. It is no diff: lines and words that only moved are no part of it, and nothing is
// aligned, so it takes linear time.
type change struct {
	// before and after count the bytes that the texts share at their start and their end.
	before, after int
	// added and removed are the lines, or parts of one, that only the new and only the old text has.
	added, removed string
}

func changeBetween(old, text string) change {
	c := change{before: commonPrefix(old, text)}
	c.after = commonSuffix(old[c.before:], text[c.before:])
	start := c.before - wordEndingAt(text[:c.before])
	end := c.after - wordStartingAt(text[len(text)-c.after:])
	c.removed = old[start : len(old)-end]
	c.added = text[start : len(text)-end]
	if strings.Contains(c.removed, "\n") && strings.Contains(c.added, "\n") {
		c.removed, c.added = unsharedLines(c.removed, c.added)
	}
	c.removed = c.removed[:min(len(c.removed), mostChangedBytes)]
	c.added = c.added[:min(len(c.added), mostChangedBytes)]
	return c
}

// stride is how many bytes are compared at once.
const stride = 128

func commonPrefix(a, b string) int {
	n, limit := 0, min(len(a), len(b))
	for n+stride <= limit && a[n:n+stride] == b[n:n+stride] {
		n += stride
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return n
}

func commonSuffix(a, b string) int {
	n, limit := 0, min(len(a), len(b))
	for n+stride <= limit && a[len(a)-n-stride:len(a)-n] == b[len(b)-n-stride:len(b)-n] {
		n += stride
	}
	for n < limit && a[len(a)-n-1] == b[len(b)-n-1] {
		n++
	}
	return n
}

// wordEndingAt counts the bytes after a text's last space, so that a change within a word takes in all of it.
func wordEndingAt(text string) int {
	start := max(0, len(text)-longestWidening)
	start += strings.LastIndexAny(text[start:], " \n") + 1
	for start > 0 && start < len(text) && !utf8.RuneStart(text[start]) {
		start--
	}
	return len(text) - start
}

// wordStartingAt counts the bytes before a text's first space.
func wordStartingAt(text string) int {
	end := min(len(text), longestWidening)
	if space := strings.IndexAny(text[:end], " \n"); space >= 0 {
		return space
	}
	for end < len(text) && !utf8.RuneStart(text[end]) {
		end++
	}
	return end
}

// unsharedLines takes the lines that both texts have out of each.
func unsharedLines(old, text string) (removed, added string) {
	unmatched := map[string]int{}
	for line := range linesOf(old) {
		unmatched[line]++
	}
	var onlyOld, onlyNew strings.Builder
	for line := range linesOf(text) {
		if unmatched[line] > 0 {
			unmatched[line]--
		} else {
			appendBounded(&onlyNew, line)
		}
	}
	for line := range linesOf(old) {
		if unmatched[line] > 0 {
			unmatched[line]--
			appendBounded(&onlyOld, line)
		}
	}
	return onlyOld.String(), onlyNew.String()
}

// linesOf gives all that follows mostLines as one line.
func linesOf(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for range mostLines {
			line, rest, more := strings.Cut(text, "\n")
			if !yield(line) || !more {
				return
			}
			text = rest
		}
		yield(text)
	}
}

func appendBounded(lines *strings.Builder, line string) {
	if room := mostChangedBytes - lines.Len(); room > 0 {
		lines.WriteString(line[:min(len(line), room)])
		lines.WriteByte('\n')
	}
}

// unshared sums up the tokens that only the new text has, and counts those that only the old one has.
func (c change) unshared() (added *wording, removed counts) {
	unmatched := newBag(likelyWords(c.removed))
	for s := (scanner{rest: c.removed}); s.next(); {
		unmatched.add(s.token.exactHash())
		removed.add(&s.token, 1)
	}
	added = newWording(c.added)
	for s := (scanner{rest: c.added}); s.next(); {
		if unmatched.take(s.token.exactHash()) {
			removed.add(&s.token, -1)
		} else {
			added.add(&s.token)
		}
	}
	return added, removed
}
