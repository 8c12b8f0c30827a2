package diff

// mergeWords merges lines that both sides changed, which start at offset in the current text.
// Changes are independent only if a word or a line feed that neither side touched parts them.
func (m *merger) mergeWords(t texts, offset int) {
	wanted := wordClaims(t.ancestor, t.wanted, m.wantedWork)
	current := wordClaims(t.ancestor, t.current, m.currentWork)
	apart := func(end, start int) bool { return start > end && holdsWord(t.ancestor[end:start]) }
	done := 0
	for r := range regions(wanted, current, apart) {
		m.merged.WriteString(t.current[done:r.current.start])
		done = r.current.end
		if text, ok := r.of(t).resolve(); ok {
			m.merged.WriteString(text)
		} else {
			m.conflict(r.of(t), offset+r.current.start)
		}
	}
	m.merged.WriteString(t.current[done:])
}

func wordClaims(ancestor, side string, work *budget) []claim {
	edits := joinScraps(wordEdits(ancestor, side, work), ancestor)
	claims := make([]claim, len(edits))
	for i, e := range edits {
		claims[i] = claim{e.from, e.to.size() - e.from.size()}
	}
	return claims
}
