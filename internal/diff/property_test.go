package diff

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	// Defaults that the command line can override.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var fragments = []string{
	"a", "b", "cat", "dog ", " ", " ", "\n", "\n", "\n\n", "\r\n", "\t", ".", "[[", "* ",
	"猫", "犬", "カナ", "ก", "น้ำ", "\u0301", "\u0600", "\u200d", "👩", "👩‍👧", "🇳", "🇿", "\xff",
}

func anyText() *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(fragments), 0, 40), func(s []string) string {
		return strings.Join(s, "")
	})
}

// edited draws a text that differs from the given one in a few places.
func edited(t *rapid.T, text string) string {
	runes := strings.Split(text, "")
	for range rapid.IntRange(0, 3).Draw(t, "edits") {
		start := rapid.IntRange(0, len(runes)).Draw(t, "start")
		end := rapid.IntRange(start, min(start+5, len(runes))).Draw(t, "end")
		runes = slices.Replace(runes, start, end, rapid.SliceOfN(rapid.SampledFrom(fragments), 0, 3).Draw(t, "new")...)
	}
	return strings.Join(runes, "")
}

// spell joins all spans but those of one kind.
func spell(spans []Span, without SpanKind) string {
	var text strings.Builder
	for _, s := range spans {
		if s.Kind != without {
			text.WriteString(s.Text)
		}
	}
	return text.String()
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// checkRebuilds checks that putting each hunk's new text in place of its old one gives to.
func checkRebuilds(t failer, d *Diff, from, to string) {
	t.Helper()
	var rebuilt strings.Builder
	fromLine, toLine := 1, 1
	for _, h := range d.Hunks() {
		skipped := linesDown(from, 0, h.FromLine-fromLine)
		rebuilt.WriteString(from[:skipped])
		toLine += h.FromLine - fromLine
		old, replacement := spell(h.Spans, Added), spell(h.Spans, Removed)
		rest, ok := strings.CutPrefix(from[skipped:], old)
		if !ok || h.ToLine != toLine || slices.ContainsFunc(h.Spans, func(s Span) bool { return s.Text == "" }) {
			t.Fatalf("bad hunk at %d, %d: %.200q", h.FromLine, h.ToLine, render(h.Spans))
		}
		rebuilt.WriteString(replacement)
		from, fromLine, toLine = rest, h.FromLine+strings.Count(old, "\n"), toLine+strings.Count(replacement, "\n")
	}
	if got := rebuilt.String() + from; got != to {
		t.Fatalf("rebuilt %.200q, want %.200q", got, to)
	}
}

// checkWholeCharacters checks that no span ends inside a grapheme cluster.
func checkWholeCharacters(t failer, spans []Span) {
	t.Helper()
	for _, without := range []SpanKind{Added, Removed} {
		ends := map[int]bool{0: true}
		for g := uniseg.NewGraphemes(spell(spans, without)); g.Next(); {
			_, end := g.Positions()
			ends[end] = true
		}
		offset := 0
		for _, s := range spans {
			if s.Kind != without {
				offset += len(s.Text)
			}
			if !ends[offset] {
				t.Fatalf("a character is split in %+q", render(spans))
			}
		}
	}
}

func TestSpansRebuildBothTexts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := anyText().Draw(t, "from")
		to := edited(t, from)
		if rapid.Bool().Draw(t, "unrelated") {
			to = anyText().Draw(t, "to")
		}
		checkRebuilds(t, Compare(from, to, rapid.IntRange(0, 3).Draw(t, "context")), from, to)
		if from != to {
			spans := Compare(from, to, math.MaxInt).Hunks()[0].Spans
			if spell(spans, Added) != from || spell(spans, Removed) != to {
				t.Fatalf("spans %q are not the whole texts", render(spans))
			}
			checkWholeCharacters(t, spans)
		}
	})
}

func TestLineDiffIsShortest(t *testing.T) {
	lines := rapid.SliceOfN(rapid.SampledFrom([]string{"\n", "a\n", "b\n", "c\n"}), 0, 20)
	rapid.Check(t, func(t *rapid.T) {
		a, b := lines.Draw(t, "a"), lines.Draw(t, "b")
		row := make([]int, len(b)+1)
		for _, line := range a {
			above := slices.Clone(row)
			for j := range b {
				if row[j+1] = max(row[j], above[j+1]); line == b[j] {
					row[j+1] = above[j] + 1
				}
			}
		}
		d, common := Compare(strings.Join(a, ""), strings.Join(b, ""), 0), row[len(b)]
		if d.LinesRemoved != len(a)-common || d.LinesAdded != len(b)-common {
			t.Fatalf("-%d +%d, though %d lines are common", d.LinesRemoved, d.LinesAdded, common)
		}
	})
}

func TestAttributeMarksEveryChange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		versions := []string{anyText().Draw(t, "first")}
		for i := range rapid.IntRange(1, 6).Draw(t, "steps") {
			versions = append(versions, edited(t, versions[i]))
		}
		d := Attribute(versions, math.MaxInt)
		checkRebuilds(t, d, versions[0], versions[len(versions)-1])
		for _, h := range d.Hunks() {
			checkWholeCharacters(t, h.Spans)
			for _, s := range h.Spans {
				if (s.Step == 0) != (s.Kind == Kept) || s.Step > 0 && versions[s.Step] == versions[s.Step-1] {
					t.Fatalf("wrong step in %q", render(h.Spans))
				}
			}
		}
	})
}

func TestUndoingTheLatestEditRestoresItsParent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parent := anyText().Draw(t, "parent")
		latest := edited(t, parent)
		for _, mode := range []Mode{Lines, Words} {
			if got, conflicts := Merge(latest, parent, latest, mode); got != parent || conflicts != nil {
				t.Fatalf("got %q, %v", got, conflicts)
			}
			// The same, when something else has since changed far away.
			const below = "\nend\nof\nit"
			got, conflicts := Merge("top\n-\n"+latest+below, "top\n-\n"+parent+below, "TOP\n-\n"+latest+below, mode)
			if got != "TOP\n-\n"+parent+below || conflicts != nil {
				t.Fatalf("got %q, %v", got, conflicts)
			}
		}
	})
}

func TestMergeKeepsWhatOneSideAddedAndDropsWhatOneRemoved(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{" ", " ", " ", " ", ", ", "\n", "\n\n"})
		var ancestor, wanted, current strings.Builder
		var expected []string
		for i := range rapid.IntRange(1, 30).Draw(t, "words") {
			word, after, survives := fmt.Sprint("old", i), separator.Draw(t, "separator"), true
			ancestor.WriteString(word + after)
			for n, side := range []*strings.Builder{&wanted, &current} {
				action := rapid.IntRange(0, 30).Draw(t, "action")
				if action == 20 || action == 21 {
					added := fmt.Sprint("new", n, "x", i)
					side.WriteString(added + " ")
					expected = append(expected, added)
				}
				if action == 21 || action == 22 {
					survives = false
				} else {
					side.WriteString(word + after)
				}
			}
			if survives {
				expected = append(expected, word)
			}
		}
		for _, mode := range []Mode{Lines, Words} {
			merged, conflicts := Merge(ancestor.String(), wanted.String(), current.String(), mode)
			if got := strings.Fields(strings.ReplaceAll(merged, ",", "")); conflicts == nil && !slices.Equal(got, expected) {
				t.Fatalf("merge(%q, %q, %q) = %q", ancestor.String(), wanted.String(), current.String(), merged)
			}
		}
	})
}

func anyJSON(depth int) *rapid.Generator[any] {
	return rapid.Custom(func(t *rapid.T) any {
		switch kind := rapid.IntRange(0, 3).Draw(t, "kind"); {
		case depth > 0 && kind == 0:
			return rapid.MapOfN(rapid.SampledFrom([]string{"a", "b", `"`}), anyJSON(depth-1), 0, 3).Draw(t, "object")
		case depth > 0 && kind == 1:
			return append([]any{}, rapid.SliceOfN(anyJSON(depth-1), 0, 2).Draw(t, "array")...)
		}
		return rapid.SampledFrom([]any{nil, true, 1.5, "", `}\`}).Draw(t, "scalar")
	})
}

func TestJSONChangesToDifferentKeysMerge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var ancestor, wanted, current, expected = map[string]any{}, map[string]any{}, map[string]any{}, map[string]any{}
		set := func(key string, objects ...map[string]any) {
			if rapid.Bool().Draw(t, "present") {
				v := anyJSON(2).Draw(t, key)
				for _, o := range objects {
					o[key] = v
				}
			}
		}
		for _, key := range []string{"k", "l", "m", "n"} {
			changed, unchanged := wanted, current
			if rapid.Bool().Draw(t, "current changes it") {
				changed, unchanged = current, wanted
			}
			set(key, ancestor, unchanged)
			set(key, changed, expected)
		}
		encode := func(v any) string {
			text, _ := json.Marshal(v)
			if indent := rapid.SampledFrom([]string{"", "  ", "\t"}).Draw(t, "indent"); indent != "" {
				text, _ = json.MarshalIndent(v, "", indent)
			}
			return string(text)
		}
		a, w, c := encode(ancestor), encode(wanted), encode(current)
		merged, conflicts := MergeJSON(a, w, c)
		var got map[string]any
		if err := json.Unmarshal([]byte(merged), &got); err != nil || !reflect.DeepEqual(got, expected) {
			t.Fatalf("merge(%s, %s, %s) = %s, %v", a, w, c, merged, conflicts)
		}
	})
}

// checkMerge checks what holds of every merge, whatever the texts.
func checkMerge(t failer, ancestor, wanted, current string) {
	t.Helper()
	check := func(merged string, conflicts []Conflict) {
		for _, c := range conflicts {
			if merged != "" || c.Line < 1 || c.Line > strings.Count(current, "\n")+1 ||
				!strings.Contains(current[linesDown(current, 0, c.Line-1):], c.Current) || !strings.Contains(wanted, c.Wanted) {
				t.Fatalf("conflict %+v, with text %q", c, merged)
			}
		}
	}
	byLine, lineConflicts := Merge(ancestor, wanted, current, Lines)
	check(byLine, lineConflicts)
	byWord, wordConflicts := Merge(ancestor, wanted, current, Words)
	check(byWord, wordConflicts)
	if lineConflicts == nil && (byWord != byLine || wordConflicts != nil) {
		t.Fatalf("by line %q, but by word %q, %v", byLine, byWord, wordConflicts)
	}
	if swapped, conflicts := Merge(ancestor, current, wanted, Words); swapped != byWord || (conflicts == nil) != (wordConflicts == nil) {
		t.Fatalf("%q, %v, but with the sides swapped %q, %v", byWord, wordConflicts, swapped, conflicts)
	}
	byKey, keyConflicts := MergeJSON(ancestor, wanted, current)
	check(byKey, keyConflicts)
	if keyConflicts == nil && !json.Valid([]byte(byKey)) {
		t.Fatalf("invalid JSON %q", byKey)
	}
}

func TestMergeIsConsistent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ancestor := anyText().Draw(t, "ancestor")
		checkMerge(t, ancestor, edited(t, ancestor), edited(t, ancestor))
	})
}

func FuzzMerge(f *testing.F) {
	f.Add("a\nb\nc", "A\nb\nc", "a\nb\nC")
	f.Add("one two three four", "1 two three four", "one two three 4\n")
	f.Add("猫は庭にいる。👩‍👧", "犬は庭にいる。👩‍👧", "猫は庭にいた。👩")
	f.Add(`{"a":1,"b":{"c":[2]}}`, `{"b":{"c":[2],"d":"\n"}}`, "{\n \"a\": 1,\n \"b\": {}\n}")
	f.Fuzz(func(t *testing.T, ancestor, wanted, current string) {
		checkMerge(t, ancestor, wanted, current)
		d := Attribute([]string{ancestor, wanted, current}, 1)
		checkRebuilds(t, d, ancestor, current)
		checkMoves(t, d)
	})
}
