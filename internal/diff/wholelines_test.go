package diff

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestAttributeKeepsLinesApart(t *testing.T) {
	for _, c := range []struct {
		name     string
		versions []string
		want     string
	}{
		{"appended twice", []string{"One.", "One.\nTwo.", "One.\nTwo.\nThree."}, "One.<1+\nTwo.\n><2+Three.>"},
		{"appended twice with blank lines", []string{"One.", "One.\n\nTwo.", "One.\n\nTwo.\n\nThree."}, "One.<1+\n\nTwo.\n><2+\nThree.>"},
		{"appended to a new page", []string{"", "One.", "One.\nTwo."}, "<1+One.\n><2+Two.>"},
		{"appended after an edit", []string{"Two.", "Two too.", "Two too.\nThree."}, "Two<1+ too>.<2+\nThree.>"},
		{"appended after an edit at the end", []string{"One.", "One. More.", "One. More.\nTwo."}, "One.<1+ More.><2+\nTwo.>"},
		{"appended with an edit", []string{"One.", "One.\nTwo.", "One.\nTwo too.\nThree."}, "One.<1+\nTwo><2+ too><1+.\n><2+Three.>"},
		{"appended with the words that an edit removed",
			[]string{"Open on Saturdays.", "Open on Sundays.", "Open on Sundays.\nClosed on Saturdays."},
			"Open on <1-Saturdays><1+Sundays>.<2+\nClosed on Saturdays.>"},
		{"prepended twice", []string{"Three.", "Two.\nThree.", "One.\nTwo.\nThree."}, "<2+One.\n><1+Two.\n>Three."},
		{"prepended after an edit", []string{"* a", "* b", "* c\n* b"}, "<2+* c\n>* <1-a><1+b>"},
		{"last line removed twice", []string{"One.\nTwo.\nThree.", "One.\nTwo.", "One."}, "One.<2-\nTwo.\n><1-Three.>"},
		{"last line removed after an edit", []string{"Two too.\nThree.", "Two.\nThree.", "Two."}, "Two<1- too>.<2-\nThree.>"},
		{"first line removed after an edit", []string{"* c\n* b", "* c\n* a", "* a"}, "<2-* c\n>* <1-b><1+a>"},
		{"removed, and put back with a change", []string{"a\nIt is safe.", "a", "a\nIt is not safe."}, "a\nIt is <2+not >safe."},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := renderAll(Attribute(c.versions, 3)); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestNewLineBorrowsNothingFromEditedNeighbour(t *testing.T) {
	for _, c := range []struct{ name, from, to, want string }{
		{"appended", "Two.", "Two too.\nThree.", "Two<+ too>.<+\nThree.>"},
		{"inserted", "Two\nend", "Two too\nThree\nend", "Two<+ too>\n<+Three\n>end"},
		{"prepended", "The mill is old.", "The river runs by.\nThe big mill is new.", "<+The river runs by.\n>The <+big >mill is <-old><+new>."},
		{"removed", "Two too.\nThree.", "Two.", "Two<- too>.<-\nThree.>"},
		{"a line that was split", "The mill is old. It leaks.", "The mill is old.\nIt leaks.", "The mill is old.<- ><+\n>It leaks."},
		{"a line that was split and added to", "{A} It leaks when it rains.", "{A}\nIt leaks when it rains. {B}",
			"{A}<- ><+\n>It leaks when it rains.<+ {B}>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := renderAll(Compare(expand(c.from), expand(c.to), 3)); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestWholeLineIsCreditedToOneStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// The middle line is edited, while others come or go on either side of it.
		lines := []string{"* the first line."}
		versions := []string{lines[0]}
		middle := 0
		stepOf := map[string]int{}
		for i := range rapid.IntRange(1, 6).Draw(t, "steps") {
			if rapid.Bool().Draw(t, "edits") {
				lines[middle] = strings.Replace(lines[middle], " line", fmt.Sprintf(" w%d line", i), 1)
			} else {
				at, line := rapid.IntRange(0, len(lines)).Draw(t, "place"), fmt.Sprintf("* the new%d line.", i)
				lines = slices.Insert(lines, at, line)
				stepOf[line] = i + 1
				if at <= middle {
					middle++
				}
			}
			versions = append(versions, strings.Join(lines, "\n"))
		}
		kind, other := Added, Removed
		if rapid.Bool().Draw(t, "backwards") {
			kind, other = Removed, Added
			slices.Reverse(versions)
			for line, step := range stepOf {
				stepOf[line] = len(versions) - step
			}
		}

		spans := Attribute(versions, len(lines)).Hunks()[0].Spans
		number := 0
		for _, s := range spans {
			if s.Kind == other {
				continue
			}
			for part := range strings.Lines(s.Text) {
				if step, whole := stepOf[lines[number]]; whole && (s.Kind != kind || s.Step != step) {
					t.Fatalf("%q is not all by step %d in %q", lines[number], step, render(spans))
				}
				number += strings.Count(part, "\n")
			}
		}
	})
}
