package diff

import (
	"iter"
	"strings"
)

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

	done := 0
	for r := range regions(wantedClaims, currentClaims, func(end, start int) bool { return start > end }) {
		m.merged.WriteString(t.current[done:r.current.start])
		done = r.current.end
		here := r.of(t)
		if text, ok := here.resolve(); ok {
			m.merged.WriteString(text)
		} else if mode == Words {
			m.mergeWords(here, r.current.start)
		} else {
			m.conflict(here, r.current.start)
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
func (m *merger) conflict(t texts, offset int) {
	m.conflicts = append(m.conflicts, Conflict{
		Line:    m.lines.lineAt(offset),
		Current: strings.TrimSuffix(t.current, "\n"),
		Wanted:  strings.TrimSuffix(t.wanted, "\n"),
	})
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

// claim is a range of the ancestor that one side changed, and by how many bytes it grew.
type claim struct {
	extent
	growth int
}

// lineClaims takes the edits from a side to the ancestor. That is the direction in which diff3
// compares, and it decides between equally short diffs.
func lineClaims(edits []edit) []claim {
	claims := make([]claim, len(edits))
	for i, e := range edits {
		claims[i] = claim{e.to, e.from.size() - e.to.size()}
	}
	return claims
}

// region is the same place in all three texts.
type region struct{ ancestor, wanted, current extent }

func (r region) of(t texts) texts {
	return texts{r.ancestor.of(t.ancestor), r.wanted.of(t.wanted), r.current.of(t.current)}
}

// regions groups both sides' claims, each in order of their starts. A group goes on until the
// next claim's start is apart from its end.
func regions(wanted, current []claim, apart func(end, start int) bool) iter.Seq[region] {
	return func(yield func(region) bool) {
		var wantedGrowth, currentGrowth int
		next := func() (*[]claim, *int) {
			if len(current) == 0 || len(wanted) > 0 && wanted[0].start <= current[0].start {
				return &wanted, &wantedGrowth
			}
			return &current, &currentGrowth
		}
		for side, growth := next(); len(*side) > 0; {
			start := (*side)[0].start
			wantedStart, currentStart, end := start+wantedGrowth, start+currentGrowth, start
			for more := true; more; more = len(*side) > 0 && !apart(end, (*side)[0].start) {
				end = max(end, (*side)[0].end)
				*growth += (*side)[0].growth
				*side = (*side)[1:]
				side, growth = next()
			}
			r := region{
				extent{start, end},
				extent{wantedStart, end + wantedGrowth},
				extent{currentStart, end + currentGrowth},
			}
			if !yield(r) {
				return
			}
		}
	}
}
