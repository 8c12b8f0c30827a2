package diff

import "strings"

// Mode is how finely a merge tells changes apart.
type Mode int

const (
	// Lines merges as diff3 does: differing changes to the same or neighbouring lines conflict.
	Lines Mode = iota
	// Words merges as Lines, and where that conflicts, word by word.
	Words
)

// Conflict is a place that both sides changed, in different ways.
type Conflict struct {
	// Line is where it starts in the current text, counting from 1.
	Line int
	// Current and Wanted are what each text has there.
	Current, Wanted string
}

// Merge applies to current the change from ancestor to wanted. With conflicts, the text is "".
func Merge(ancestor, wanted, current string, mode Mode) (string, []Conflict) {
	switch {
	case ancestor == current:
		return wanted, nil
	case ancestor == wanted, wanted == current:
		return current, nil
	}
	m := merger{lines: lineCounter{text: current}, wantedWork: newBudget(), currentWork: newBudget()}
	m.merged.Grow(max(len(wanted), len(current)) + 1)
	// With a line feed after it, the last line is like any other, and an empty text is one line.
	t := texts{ancestor + "\n", wanted + "\n", current + "\n"}
	wantedClaims := lineClaims(lineEdits(t.wanted, t.ancestor, m.wantedWork))
	currentClaims := lineClaims(lineEdits(t.current, t.ancestor, m.currentWork))

	var outcomes []outcome
	done, byWord := 0, false
	for r := range regions(wantedClaims, currentClaims, func(last, next claim) bool { return next.start > last.end }) {
		m.merged.WriteString(t.current[done:r.current.start])
		done = r.current.end
		start := m.merged.Len()
		here := r.of(t)
		if text, ok := here.resolve(); ok {
			m.merged.WriteString(text)
		} else if mode == Words {
			m.mergeWords(here, r.current.start)
			byWord = true
		} else {
			m.lineConflict(here, r.current.start)
		}
		if mode == Words && len(m.conflicts) == 0 {
			outcomes = append(outcomes, outcome{r, extent{start, m.merged.Len()}})
		}
	}
	if byWord && len(m.conflicts) == 0 {
		if r, found := findDoubled(outcomes, t, m.merged.String()); found {
			m.lineConflict(r.of(t), r.current.start)
		}
	}
	if len(m.conflicts) > 0 {
		return "", m.conflicts
	}
	m.merged.WriteString(t.current[done:])
	return strings.TrimSuffix(m.merged.String(), "\n"), nil
}

type merger struct {
	merged    strings.Builder
	conflicts []Conflict
	lines     lineCounter
	// Each side has its own budget, so that the same change is found alike on both.
	wantedWork, currentWork *budget
}

// conflict records a conflict at an offset in the current text.
func (m *merger) conflict(current, wanted string, offset int) {
	m.conflicts = append(m.conflicts, Conflict{m.lines.lineAt(offset), current, wanted})
}

// lineConflict records a conflict over whole lines, without their last line feed.
func (m *merger) lineConflict(t texts, offset int) {
	current, wanted := strings.TrimSuffix(t.current, "\n"), strings.TrimSuffix(t.wanted, "\n")
	m.conflict(current, wanted, offset)
}

// texts is the three versions of a text, or of one place in it.
type texts struct{ ancestor, wanted, current string }

// resolve returns the merged text, unless the sides made different changes.
func (t texts) resolve() (string, bool) {
	if t.current == t.ancestor {
		return t.wanted, true
	}
	return t.current, t.wanted == t.ancestor || t.wanted == t.current
}
