package diff

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEditsHoldOnAnyBudget(t *testing.T) {
	for _, shape := range hardShapes {
		from, to := randomText(1, 4<<10, shape.piece), randomText(2, 4<<10, shape.piece)
		for _, work := range []budget{{}, {search: 500, tokens: 500}, {search: 5000, tokens: 1 << 20}} {
			var rebuilt strings.Builder
			done := 0
			edits, _ := allWordEdits(from, to, &work)
			for _, e := range edits {
				rebuilt.WriteString(from[done:e.from.start] + e.to.of(to))
				done = e.from.end
			}
			if rebuilt.String()+from[done:] != to {
				t.Errorf("%s: the edits do not give the new text", shape.name)
			}
		}
	}
}

func TestSearchGivesUpAndFallsBackOnUniqueLines(t *testing.T) {
	// Swapping neighbours all through is too many edits for this budget; half the lines can stay.
	var from, to strings.Builder
	for i := range 2000 {
		fmt.Fprintln(&from, i)
		fmt.Fprintln(&to, i^1)
	}
	work := &budget{search: 1000}
	removed := 0
	for _, e := range lineEdits(from.String(), to.String(), work) {
		removed += countLines(e.from.of(from.String()))
	}
	if removed != 1000 || work.search != 500 {
		t.Errorf("removed %d lines with %d steps left, want 1000 and 500", removed, work.search)
	}
}

func TestSearchForMovesStaysWithinTheBudget(t *testing.T) {
	lines := article(400)
	from := strings.Join(lines, "")
	for i := 0; i < len(lines); i += 2 {
		lines[i], lines[i+1] = lines[i+1], lines[i]
	}
	to := strings.ReplaceAll(strings.Join(lines, ""), "\n", "not\n")
	// One line of each swapped pair stays where it is.
	movedLines := func(tokens int) int {
		work := &budget{search: 12 << 20, tokens: tokens}
		_, moves := allWordEdits(from, to, work)
		return len(slices.CompactFunc(moves, func(a, b move) bool { return a.lines == b.lines }))
	}
	if all, some := movedLines(1<<20), movedLines(1<<16); all != 200 || some == 0 || some >= all {
		t.Errorf("%d of 400 lines moved, and %d on a small budget", all, some)
	}
}

// Every line has two places, and the first is in a long run that is no move.
func TestARunOfEqualLinesIsTriedOnce(t *testing.T) {
	const count = 500
	line := func(number, block, kept int) changedLine {
		text := fmt.Sprintf("abcdefghijkl%03d", number)
		return changedLine{extent: extent{0, len(text)}, text: text, block: block, kept: kept}
	}
	f := moveFinder{comparison: comparison{work: &budget{}}}
	for i := range count {
		f.removed = append(f.removed, line(i, 0, 15))
		f.added = append(f.added, line(i, 1, 0))
	}
	for i := range count {
		f.removed = append(f.removed, line(count-1-i, 1, 0))
	}
	f.pairEqualLines()
	if steps := -f.work.search; steps < count || steps > 4*count {
		t.Errorf("pairing %d lines took %d steps", count, steps)
	}
}

func TestChangesInOneLongLineMerge(t *testing.T) {
	line := randomText(1, 200<<10, word)
	got, conflicts := Merge("a "+line+"z", "A "+line+"z", "a "+line+"Z", Words)
	if got != "A "+line+"Z" {
		t.Errorf("got %d bytes and %d conflicts", len(got), len(conflicts))
	}
}

func TestAttributeFollowsHundredsOfVersions(t *testing.T) {
	versions, want := []string{"start"}, []Span{{Kind: Kept, Text: "start"}}
	for step := 1; step <= 500; step++ {
		want = append(want, Span{Kind: Added, Text: fmt.Sprint(" w", step), Step: step})
		versions = append(versions, versions[step-1]+want[step].Text)
	}
	if got := Attribute(versions, 0).Hunks()[0].Spans; !slices.Equal(got, want) {
		t.Errorf("got %s", render(got))
	}
}

func TestJSONWithManyKeys(t *testing.T) {
	var keys strings.Builder
	for i := range 40 {
		fmt.Fprintf(&keys, `"k%d":0,`, i)
	}
	text := func(first string, last int) string { return fmt.Sprintf(`{%s%s"z":%d}`, first, keys.String(), last) }
	if got, _ := MergeJSON(text("", 0), text(`"a":1,`, 0), text("", 1)); got != text(`"a":1,`, 1) {
		t.Errorf("got %s", got)
	}
	if got, conflicts := MergeJSON(text("", 0), text(`"k30":1,`, 0), text("", 1)); conflicts == nil {
		t.Errorf("a repeated key was merged into %s", got)
	}
}

func TestIndentingDeepJSONIsLimited(t *testing.T) {
	deep := strings.Repeat("[", 5000) + strings.Repeat("]", 5000)
	got, _ := MergeJSON(`{"a":1}`, `{"a":1,"b":`+deep+`}`, "{\n"+strings.Repeat(" ", 100)+`"a":2}`)
	if len(got) > maxLayout+2*len(deep) || !json.Valid([]byte(got)) {
		t.Errorf("got %d bytes", len(got))
	}
}
