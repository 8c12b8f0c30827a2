package diff

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// paragraphs lets tests write a paragraph, or half of one, as a sign in braces.
var paragraphs = []string{
	"{A}", "The mill by the weir is safe to visit in winter, when the river runs high.",
	"{A<}", "The mill by the weir is ", "{A>}", "safe to visit in winter, when the river runs high.",
	"{B}", "Ferries leave every hour from the northern pier, and carry bicycles for free.",
	"{B<}", "Ferries leave every hour from the northern pier, and ", "{B>}", "carry bicycles for free.",
	"{C}", "Apples have been grown on these slopes since monks first cleared them.",
	"{D}", "Our school has two classes, a library, and one very old piano.",
	"{E}", "Nobody knows who built the tower, or why its door faces out to sea.",
}

func expand(text string) string { return strings.NewReplacer(paragraphs...).Replace(text) }

// renderAll renders every hunk, and writes paragraphs as their signs.
func renderAll(d *Diff) string {
	var hunks []string
	for _, h := range d.Hunks() {
		hunks = append(hunks, render(h.Spans))
	}
	text := strings.Join(hunks, "…")
	for i := 0; i < len(paragraphs); i += 2 {
		text = strings.ReplaceAll(text, paragraphs[i+1], paragraphs[i])
	}
	return text
}

// checkMoves checks that each number is on one Removed and one Added span, with the same text.
func checkMoves(t failer, d *Diff) {
	t.Helper()
	ends := map[int][]Span{}
	for _, h := range d.Hunks() {
		for _, s := range h.Spans {
			if s.Move != 0 {
				ends[s.Move] = append(ends[s.Move], s)
			}
		}
	}
	for number := 1; number <= len(ends); number++ {
		spans := ends[number]
		if len(spans) != 2 || spans[0].Text != spans[1].Text ||
			spans[0].Kind == spans[1].Kind || spans[0].Kind == Kept || spans[1].Kind == Kept {
			t.Fatalf("move %d is %.300q", number, render(spans))
		}
	}
}

// reallyChanged returns the spans that were neither kept nor moved, but for blank ones.
func reallyChanged(d *Diff) []Span {
	var spans []Span
	for _, h := range d.Hunks() {
		for _, s := range h.Spans {
			s.Text = strings.TrimSpace(s.Text)
			if s.Kind != Kept && s.Move == 0 && s.Text != "" {
				spans = append(spans, s)
			}
		}
	}
	return spans
}

func TestMoves(t *testing.T) {
	const (
		cell    = "| style=\"text-align: center\" | unknown\n"
		chinese = "灯塔位于岛屿的最北端，游客可以在夏季登上塔顶观看海景。"
		thai    = "ประภาคารตั้งอยู่ทางเหนือสุดของเกาะ"
	)
	for _, c := range []struct{ name, from, to, want string }{
		{"unchanged", "{A}\n{B}\n{C}\n{D}", "{B}\n{C}\n{A}\n{D}", "<-{A}\n#1>…<+{A}\n#1>"},
		{"with a word added", "{A}\n{B}\n{C}\n{D}", "{B}\n{C}\n{A<}not {A>}\n{D}",
			"<-{A<}#1><-{A>}\n#2>…<+{A<}#1><+not ><+{A>}\n#2>"},
		{"with a word removed", "{A<}not {A>}\n{B}\n{C}", "{B}\n{A}\n{C}",
			"<-{A<}#1><-not ><-{A>}\n#2>…<+{A<}#1><+{A>}\n#2>"},
		{"with an invisible sign added", "{A}\n{B}\n{C}", "{B}\n{A<}\u202e{A>}\n{C}",
			"<-{A<}#1><-{A>}\n#2>…<+{A<}#1><+\u202e><+{A>}\n#2>"},
		{"to the end", "{A}\n{B}\n{C}", "{B}\n{C}\n{A}", "<-{A}#1><-\n>…{C}<+\n><+{A}#1>"},
		{"from the end", "{B}\n{C}\n{A}", "{A}\n{B}\n{C}", "<+{A}#1><+\n>…{C}<-\n><-{A}#1>"},
		{"to the end, with a carriage return", "{A}\r\n{B}\n{C}", "{B}\n{C}\n{A}", "<-{A}#1><-\r\n>…{C}<+\n><+{A}#1>"},
		{"swapped", "{A}\n{C}\n{D}\n{B}\n{E}", "{B}\n{C}\n{D}\n{A}\n{E}", "<-{A}\n#2><+{B}\n#1>…<-{B}\n#1><+{A}\n#2>"},
		{"swapped neighbours, both edited", "{A}\n{B}\n{C}", "{B<}never {B>}\n{A<}not {A>}\n{C}",
			"<+{B<}#1><+never ><+{B>}\n#2>{A<}<+not >{A>}\n<-{B<}#1><-{B>}\n#2>"},
		{"between edited lines", "{A}\nThe mill is old.\n{C}\n{D}\nThe river is wide.\n{E}",
			"The mill is new.\n{C}\n{D}\n{A}\nThe river is deep.\n{E}",
			"<-{A}\n#1>The mill is <-old><+new>.\n…<+{A}\n#1>The river is <-wide><+deep>.\n"},
		{"a section", "== Mill ==\n{A}\n\n{B}\n1\n2\n3\n4\n5\n6", "1\n2\n3\n4\n5\n== Mill ==\n{A}\n\n{B}\n6",
			"<-== Mill ==\n{A}\n\n{B}\n#1>…<+== Mill ==\n{A}\n\n{B}\n#1>"},
		{"a list of short lines", "* apples\n* cherries\n* gooseberries\n1\n2\n3\n4\n5", "1\n2\n3\n4\n* apples\n* cherries\n* gooseberries\n5",
			"<-* apples\n* cherries\n* gooseberries\n#1>…<+* apples\n* cherries\n* gooseberries\n#1>"},
		{"moved once and copied once", "{A}\n{B}\n{C}\n{D}", "{B}\n{A}\n{C}\n{A}\n{D}", "<-{A}\n#1>…<+{A}\n#1>…<+{A}\n>"},
		{"Chinese", chinese + "\n{B}\n{C}", "{B}\n" + strings.Replace(chinese, "可以", "不可以", 1) + "\n{C}",
			"<-灯塔位于岛屿的最北端，游客#1><-可以在夏季登上塔顶观看海景。\n#2>…<+灯塔位于岛屿的最北端，游客#1><+不><+可以在夏季登上塔顶观看海景。\n#2>"},
		{"Thai", thai + "\n{B}\n{C}", "{B}\n" + strings.Replace(thai, "ตั้ง", "ไม่ตั้ง", 1) + "\n{C}",
			"<-ประภาคาร#1><-ตั้งอยู่ทางเหนือสุดของเกาะ\n#2>…<+ประภาคาร#1><+ไม่><+ตั้งอยู่ทางเหนือสุดของเกาะ\n#2>"},

		{"no move: markup", "|-\n\n}}\n1\n2\n3\n4\n5", "1\n2\n3\n4\n|-\n\n}}\n5", "<-|-\n\n}}\n>…<+|-\n\n}}\n>"},
		{"no move: a short line", "== See also ==\n1\n2\n3", "1\n2\n== See also ==\n3", "<-== See also ==\n>…<+== See also ==\n>"},
		{"no move: a common line", cell + "1\n2\n3\n" + cell + cell, "1\n2\n" + cell + "3\n" + cell + cell, "<-" + cell + ">…<+" + cell + ">"},
		{"no move: a copy", "{A}\n{B}\n{C}", "{A}\n{B}\n{A}\n{C}", "<+{A}\n>"},
		{"no move: only the start is alike", "{A<}{C}\n1\n2\n3", "1\n2\n{A<}{D}\n3", "<-{A<}{C}\n>…<+{A<}{D}\n>"},
		{"no move: edits in place", "{A} {C}\n{B}\n1", "{A} {D}\n{B} {E}\n1",
			"{A} <-Apples have been grown on these slopes since monks first cleared them>" +
				"<+Our school has two classes, a library, and one very old piano>.\n{B}<+ {E}>\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := renderAll(Compare(expand(c.from), expand(c.to), 0)); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestAttributeMoves(t *testing.T) {
	const first, moved, both = "{A}\n{B}\n{C}\n{D}", "{B}\n{C}\n{A}\n{D}", "{B}\n{C}\n{A<}not {A>}\n{D}"
	for _, c := range []struct {
		name     string
		versions []string
		want     string
	}{
		{"moved, then edited", []string{first, moved, both},
			"<1-{A<}#1><1-{A>}\n#2>…<1+{A<}#1><2+not ><1+{A>}\n#2>"},
		{"edited, then moved", []string{first, "{A<}not {A>}\n{B}\n{C}\n{D}", both},
			"<2-{A<}#1><2-{A>}\n#2>…<2+{A<}#1><1+not ><2+{A>}\n#2>"},
		{"a word removed, then moved", []string{"{A<}not {A>}\n{B}\n{C}\n{D}", first, moved},
			"<2-{A<}#1><1-not ><2-{A>}\n#2>…<2+{A<}#1><2+{A>}\n#2>"},
		{"moved, then a word removed", []string{"{A<}not {A>}\n{B}\n{C}\n{D}", both, moved},
			"<1-{A<}#1><2-not ><1-{A>}\n#2>…<1+{A<}#1><1+{A>}\n#2>"},
		{"cut by one and pasted by another", []string{first, "{B}\n{C}\n{D}", moved}, "<1-{A}\n#1>…<2+{A}\n#1>"},
		{"added by one and moved by another", []string{"{B}\n{C}\n{D}", first, moved}, "<1+{A}\n>"},
		{"neighbours moved by two", []string{"{A}\n{B}\n1\n2\n3\n4", "{B}\n1\n2\n3\n{A}\n4", "1\n2\n3\n{A}\n{B}\n4"},
			"<1-{A}\n#1><2-{B}\n#2>…<1+{A}\n#1><2+{B}\n#2>"},
		{"swapped, then the one that stayed is edited", []string{"{B}\n{A}\n{C}", "{A}\n{B}\n{C}", "{A<}not {A>}\n{B}\n{C}"},
			"<1+{A<}#1><2+not ><1+{A>}\n#2>…<1-{A<}#1><1-{A>}\n#2>"},
		{"a heading moved past a line that is then edited", []string{"Mill\n{A}\n{C}", "{A}\nMill\n{C}", "{A<}not {A>}\nMill\n{C}"},
			"<1+{A<}#1><2+not ><1+{A>}\n#2>…<1-{A<}#1><1-{A>}\n#2>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for i := range c.versions {
				c.versions[i] = expand(c.versions[i])
			}
			if got := renderAll(Attribute(c.versions, 0)); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

// anyParagraphs draws distinct paragraphs as lists of words, in a script with or without spaces.
func anyParagraphs(t *rapid.T) [][]string {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	spaced := rapid.Bool().Draw(t, "spaced")
	text := make([][]string, rapid.IntRange(2, 8).Draw(t, "paragraphs"))
	for i := range text {
		for range 15 + r.IntN(30) {
			if spaced {
				text[i] = append(text[i], word(r))
			} else {
				text[i] = append(text[i], string(rune(0x4E00+r.IntN(2000))))
			}
		}
		text[i] = append(text[i], ".")
	}
	return text
}

func TestOnlyRealChangesAreOutsideMoves(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := anyParagraphs(t)
		separator := rapid.SampledFrom([]string{"\n", "\n\n"}).Draw(t, "separator")
		var versions []string
		save := func() {
			lines := make([]string, len(text))
			for i, words := range text {
				lines[i] = strings.Join(words, "")
			}
			versions = append(versions, strings.Join(lines, separator))
		}
		save()

		// Each step either reorders the paragraphs, or slips a word into one that has none yet.
		var want []Span
		for step := range rapid.IntRange(1, 4).Draw(t, "steps") {
			i := rapid.IntRange(0, len(text)-1).Draw(t, "paragraph")
			hasOne := strings.Contains(strings.Join(text[i], ""), "not")
			if hasOne || rapid.Bool().Draw(t, "reorders") {
				text = rapid.Permutation(text).Draw(t, "order")
			} else {
				slipped := fmt.Sprint("not", step)
				text[i] = slices.Insert(slices.Clone(text[i]), rapid.IntRange(1, 12).Draw(t, "place"), slipped+" ")
				want = append(want, Span{Kind: Added, Text: slipped, Step: step + 1})
			}
			save()
		}

		d := Attribute(versions, rapid.SampledFrom([]int{0, 1, 3, math.MaxInt}).Draw(t, "context"))
		checkRebuilds(t, d, versions[0], versions[len(versions)-1])
		checkMoves(t, d)
		got := reallyChanged(d)
		slices.SortFunc(got, func(a, b Span) int { return a.Step - b.Step })
		if !slices.Equal(got, want) {
			t.Fatalf("changed %q, want %q, in %q", render(got), render(want), renderAll(d))
		}
	})
}

func TestMovesHoldAmongAnyEdits(t *testing.T) {
	line := rapid.OneOf(anyText(), rapid.Map(anyText(), func(s string) string { return expand("{A<}" + s + "{B>}") }),
		rapid.SampledFrom([]string{"", "|-", expand("{C}"), expand("{D}"), expand("{E}")}))
	rapid.Check(t, func(t *rapid.T) {
		versions := []string{strings.Join(rapid.SliceOfN(line, 2, 10).Draw(t, "lines"), "\n")}
		for i := range rapid.IntRange(1, 3).Draw(t, "steps") {
			lines := rapid.Permutation(strings.Split(versions[i], "\n")).Draw(t, "order")
			versions = append(versions, edited(t, strings.Join(lines, "\n")))
		}
		from, to := versions[0], versions[len(versions)-1]
		context := rapid.IntRange(0, 3).Draw(t, "context")
		for _, d := range []*Diff{Compare(from, to, context), Attribute(versions, context)} {
			checkRebuilds(t, d, from, to)
			checkMoves(t, d)
			for _, h := range d.Hunks() {
				checkWholeCharacters(t, h.Spans)
			}
		}
	})
}
