package diff

import "strings"

// mergeWords merges lines that both sides changed, which start at offset in the current text.
func (m *merger) mergeWords(t texts, offset int) {
	wanted := wordClaims(t.ancestor, t.wanted, m.wantedWork)
	current := wordClaims(t.ancestor, t.current, m.currentWork)
	done := 0
	for r := range regions(wanted, current, func(last, next claim) bool { return independent(t.ancestor, last, next) }) {
		m.merged.WriteString(t.current[done:r.current.start])
		done = r.current.end
		here := r.of(t)
		if text, ok := here.resolve(); ok {
			m.merged.WriteString(text)
		} else if startsLine(here.current, len(here.current)) && startsLine(here.wanted, len(here.wanted)) {
			m.lineConflict(here, offset+r.current.start)
		} else {
			m.conflict(here.current, here.wanted, offset+r.current.start)
		}
	}
	m.merged.WriteString(t.current[done:])
}

// independent reports whether two changes can be made without regard to each other: they are on
// different lines, or an untouched word lies between them.
func independent(ancestor string, last, next claim) bool {
	if next.start < last.end {
		return false
	}
	// Lines that both sides add at one place have no known order.
	if last.wholeLines && (!last.addsLines || !next.addsLines) {
		return true
	}
	return holdsWord(ancestor[last.end:next.start])
}

func wordClaims(ancestor, side string, work *budget) []claim {
	edits := joinScraps(wordEdits(ancestor, side, work), ancestor)
	claims := make([]claim, len(edits))
	floor := 0
	for i, e := range edits {
		c := claim{extent: e.from, growth: e.to.size() - e.from.size(), addsLines: strings.Contains(e.to.of(side), "\n")}
		if text, run, ok := e.oneSided(ancestor, side); ok {
			changed := run.of(text)
			c.wholeLines = strings.HasSuffix(changed, "\n") && startsLine(ancestor, e.from.start) && startsLine(side, e.to.start)
			ceiling := len(ancestor)
			if i+1 < len(edits) {
				ceiling = edits[i+1].from.start
			}
			c.extent = withRepeats(ancestor[:ceiling], floor, c.extent, changed)
		}
		claims[i], floor = c, c.end
	}
	return claims
}

// withRepeats widens a range over the copies of an added or removed phrase next to it, down to
// floor: nobody can tell which "very" was taken out of "very very very".
func withRepeats(text string, floor int, r extent, phrase string) extent {
	for strings.HasSuffix(text[floor:r.start], phrase) {
		r.start -= len(phrase)
	}
	for strings.HasPrefix(text[r.end:], phrase) {
		r.end += len(phrase)
	}
	return r
}
