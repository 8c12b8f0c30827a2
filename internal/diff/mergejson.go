package diff

import (
	"slices"
	"strings"
)

// MergeJSON is Merge for JSON texts. It merges by line if that gives valid JSON with no key
// repeated, and otherwise key by key, at any depth; arrays, strings and objects that repeat a key
// are then single values. The result keeps the order of current's keys and its layout. It is
// always valid JSON: if an input is not, the whole text is one conflict.
func MergeJSON(ancestor, wanted, current string) (string, []Conflict) {
	a, okA := parseJSON(ancestor)
	w, okW := parseJSON(wanted)
	c, okC := parseJSON(current)
	if !okA || !okW || !okC {
		return "", []Conflict{{Line: 1, Current: current, Wanted: wanted}}
	}
	if text, ok := (texts{ancestor, wanted, current}).resolve(); ok {
		return text, nil
	}
	if text, conflicts := Merge(ancestor, wanted, current, Lines); len(conflicts) == 0 {
		if merged, ok := parseJSON(text); ok && !merged.hasDuplicates {
			return text, nil
		}
	}

	m := jsonMerger{out: jsonWriter{style: styleOf(c.root)}, wantedStyle: styleOf(w.root)}
	if c.root.parts == nil || len(c.root.items)+len(c.root.members) == 0 {
		m.out.style = m.wantedStyle // current shows none
	}
	m.out.WriteString(c.lead)
	m.merge(member{value: a.root}, member{value: w.root}, member{value: c.root, start: len(c.lead)}, 0)
	m.out.WriteString(c.trail)
	if len(m.conflicts) == 0 {
		return m.out.String(), nil
	}
	slices.SortStableFunc(m.conflicts, func(a, b jsonConflict) int { return a.offset - b.offset })
	lines := lineCounter{text: current}
	conflicts := make([]Conflict, len(m.conflicts))
	for i, c := range m.conflicts {
		conflicts[i] = Conflict{lines.lineAt(c.offset), c.current.String(), c.wanted.String()}
	}
	return "", conflicts
}

type jsonMerger struct {
	out         jsonWriter
	wantedStyle style
	conflicts   []jsonConflict
}

type jsonConflict struct {
	offset          int // in the current text
	current, wanted member
}

// merge writes the merged value of a member that both sides have.
func (m *jsonMerger) merge(ancestor, wanted, current member, depth int) {
	a, w, c := ancestor.value, wanted.value, current.value
	switch {
	case a.keyed() && w.keyed() && c.keyed():
		m.mergeObjects(a, w, c, depth)
	case w.equal(a), w.equal(c):
		m.out.WriteString(c.raw)
	case c.equal(a):
		m.writeWanted(w, depth)
	default:
		m.conflicts = append(m.conflicts, jsonConflict{current.start, current, wanted})
	}
}

func (m *jsonMerger) writeWanted(v value, depth int) {
	inline := m.out.multiline && m.wantedStyle.multiline && !strings.Contains(v.raw, "\n")
	if inline || m.out.style == m.wantedStyle {
		m.out.WriteString(v.raw)
	} else {
		m.out.restyle(v, depth)
	}
}

func (m *jsonMerger) mergeObjects(ancestor, wanted, current value, depth int) {
	m.out.WriteByte('{')
	written := 0
	begin := func(place int) {
		if written > 0 {
			m.out.WriteByte(',')
		}
		// The first member is spaced differently from the rest, whichever it is.
		place = min(max(place, 1), len(current.members)-1)
		switch {
		case written == 0 && len(current.members) > 0:
			m.out.space(current.members[0].lead)
		case place > 0:
			m.out.space(current.members[place].lead)
		case place == 0 && strings.Contains(current.members[0].lead, "\n"):
			m.out.space(current.members[0].lead)
		case place == 0 && m.out.multiline:
			m.out.space(" ")
		default:
			m.out.breakLine(depth+1, written > 0)
		}
		written++
	}
	additions := m.additions(ancestor, wanted, current)
	add := func(place int) {
		for _, w := range additions[place] {
			begin(place)
			m.out.key(w.key)
			m.writeWanted(w.value, depth+1)
		}
	}

	add(0)
	for i, c := range current.members {
		a, w := ancestor.member(c.name), wanted.member(c.name)
		switch {
		case w.key != "" || a.key == "":
			begin(i)
			m.out.WriteString(c.key)
			m.out.WriteString(c.colon)
			m.merge(a, w, c, depth+1)
			m.out.WriteString(c.trail)
		case !c.value.equal(a.value): // removed on one side, changed on the other
			m.conflicts = append(m.conflicts, jsonConflict{c.start, c, w})
		}
		add(i + 1)
	}
	switch {
	case (written > 0) == (len(current.members) > 0):
		m.out.WriteString(current.closing)
	case written > 0:
		m.out.breakLine(depth, false)
	}
	m.out.WriteByte('}')
}

// additions returns the members that only wanted has added, by how many of current's go before
// them: each follows the key that it follows in wanted. It also finds the conflicts over members
// that current has removed.
func (m *jsonMerger) additions(ancestor, wanted, current value) map[int][]member {
	additions := map[int][]member{}
	place, offset := 0, current.start
	for _, w := range wanted.members {
		if i, ok := current.find(w.name); ok {
			place, offset = i+1, current.members[i].start
		} else if a := ancestor.member(w.name); a.key == "" {
			additions[place] = append(additions[place], w)
		} else if !w.value.equal(a.value) {
			m.conflicts = append(m.conflicts, jsonConflict{offset, member{}, w})
		}
	}
	return additions
}
