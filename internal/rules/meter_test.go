package rules

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// doubling gives v40, which is v0 doubled forty times in the given way.
func doubling(start, twice string) string {
	source := "let v0 = " + start + "; "
	for i := range 40 {
		source += fmt.Sprintf("let v%d = %s; ", i+1, strings.ReplaceAll(twice, "V", fmt.Sprint("v", i)))
	}
	return source
}

var runaways = map[string]string{
	"nested loops":    `any(edit.addedLines, any(edit.addedLines, false))`,
	"bare count":      `let no = map(edit.addedLines, false); any(no, count(no) > 0)`,
	"many loops":      `any(edit.addedLines, any(take(edit.addedLines, 999), any([], true)))`,
	"long body":       `any(edit.addedLines, any(edit.addedLines, ` + strings.Repeat("edit.newSize + ", 200) + `1 < 0))`,
	"search in loop":  `any(edit.addedLines, edit.newText contains "line x")`,
	"equal in loop":   `let copy = "" + edit.newText + "a"; any(edit.addedLines, copy[:-1] != edit.newText)`,
	"in in loop":      `any(edit.addedLines, "x" in edit.addedLines)`,
	"len in loop":     `any(edit.addedLines, len(edit.newText) == 0)`,
	"upper in loop":   `any(edit.addedLines, upper(edit.newText) == "")`,
	"first in loop":   `any(edit.addedLines, any(edit.addedLines, first(page.categories) != nil))`,
	"split in loop":   `any(edit.addedLines, len(split(edit.newText, "")) == 0)`,
	"map in loop":     `len(map(edit.addedLines, map(edit.addedLines, #))) == 0`,
	"wide pattern":    `edit.newText matches "(?s)(.?){1000}x"`,
	"pattern in loop": `any(edit.addedLines, edit.newText matches "(?s).*.{20}x")`,
	"text squared":    `replace(edit.newText, "", edit.newText) == ""`,
	"join by text":    `join(edit.addedLines, edit.newText) == ""`,
	"trim by text":    `trim(edit.newText, "é" + edit.newText) == "x"`,
	"text doubling":   doubling(`"ab"`, "V + V") + `v40 == ""`,
	"list doubling":   doubling(`[1]`, "concat(V, V)") + `len(v40) == 0`,
	"tree compared":   doubling(`[1]`, "[V, V]") + `v40 == v40`,
	"tree searched":   doubling(`[1]`, "[V, V]") + `max(v40) == 0`,
	"tree as index":   doubling(`[1]`, "[V, V]") + `[1, nil][1][[v40, 1][0]] == 0`,
	"tree as bound":   doubling(`[1]`, "[V, V]") + `[1, nil][1][[v40, 1][0]:] == nil`,
}

func largeEdit() Edit {
	var text strings.Builder
	for i := 0; text.Len() < 2<<20; i++ {
		fmt.Fprintf(&text, "This is line %d, which has some more words in it.\n", i)
	}
	return Edit{OldText: "Short", NewText: text.String(), OldSize: 5, NewSize: text.Len()}
}

func TestRunawaysAreStopped(t *testing.T) {
	trial := NewTrial(largeEdit())
	for name, source := range runaways {
		// A hundredth of the budget keeps this quick. BenchmarkRunaway spends it all.
		_, err := trial.run(mustCompile(t, source), maxSteps/100)
		if err == nil || !strings.Contains(err.Error(), errTooCostly.Error()) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := trial.Matches(mustCompile(t, runaways["text squared"])); err == nil {
		t.Error("Matches has no budget")
	}
}

var typical = []string{
	`author.anonymous && edit.summary == "" && abs(edit.sizeDelta) > 500`,
	`edit.isNew && edit.newSize < 150 && page.namespace == 0`,
	`edit.minor && abs(edit.sizeDelta) > 1000`,
	`"Living people" in page.categories && author.editCount < 50`,
	`page.namespace == 10 && "editor" not in author.groups`,
	`edit.summary matches "(?i)\\b(lol|haha)\\b"`,
	`author.name matches "(?i)admin|official"`,
	`page.title startsWith "User:" && !(page.title contains author.name)`,
	`edit.removedText contains "<ref" && edit.addedText not contains "<ref"`,
	`any(edit.removedLines, # startsWith "[[Category:")`,
	`count(edit.removedLines, # startsWith "==") > 2`,
	`any(edit.addedLinks, # contains "casino")`,
	`lower(edit.addedText) contains "buy now"`,
	`edit.addedText matches "!{5,}"`,
	`any(edit.addedLines, len(#) > 20 && # == upper(#))`,
	`edit.oldText contains "{{Delete" && edit.newText not contains "{{Delete"`,
}

func twentyRules(t testing.TB) []*Condition {
	sources := slices.Clone(typical)
	for _, example := range Examples {
		sources = append(sources, example.Condition)
	}
	var conditions []*Condition
	for _, source := range sources {
		conditions = append(conditions, mustCompile(t, source))
	}
	return conditions
}

func TestTypicalRulesFitTheBudgetOnTheLargestEdit(t *testing.T) {
	trial := NewTrial(largeEdit())
	for _, condition := range twentyRules(t) {
		if _, err := trial.Matches(condition); err != nil {
			t.Errorf("%s: %v", condition.program.Source(), err)
		}
	}
}

func TestPatternWidth(t *testing.T) {
	for source, want := range map[string][2]int{
		"abcdefghijklmnopqrstuvwxyz": {2, 2},
		"абвгдежзийклмнопрстуфхцчшщ": {2, 2},
		"a{50}":                         {51, 51},
		"(?i)я{25}[а-я]{25}":            {51, 51},
		"(?s).{50}":                     {51, 51},
		`\b(apple|cherry|melon|fig)s\b`: {9, 14},
	} {
		p, err := compilePattern(source, maxInstructions)
		if err != nil || p.width < want[0] || p.width > want[1] {
			t.Errorf("%s: %+v, %v; want a width in %v", source, p, err, want)
		}
	}
}

func FuzzCondition(f *testing.F) {
	for _, source := range slices.Concat(trueOfSample, typical) {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		condition, err := Compile(source)
		if err == nil {
			_, err = NewTrial(sample).run(condition, maxSteps/100)
		}
		if err != nil && (strings.Contains(err.Error(), "\n") || strings.Contains(err.Error(), "cannot be compiled")) {
			t.Errorf("%q: %v", source, err)
		}
	})
}

func BenchmarkTwentyRules(b *testing.B) {
	conditions := twentyRules(b)
	edit := sample
	edit.OldText = largeEdit().NewText[:5000]
	edit.NewText = edit.OldText[:2500] + "a new sentence, with [http://a.example a link], " + edit.OldText[2500:]
	edit.OldSize, edit.NewSize = len(edit.OldText), len(edit.NewText)
	b.ReportAllocs()
	for b.Loop() {
		trial := NewTrial(edit)
		for _, condition := range conditions {
			if _, err := trial.Matches(condition); err != nil {
				b.Fatal(err)
			}
		}
	}
}

func BenchmarkRunaway(b *testing.B) {
	trial := NewTrial(largeEdit())
	trial.changedLines()
	for name, source := range runaways {
		condition := mustCompile(b, source)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := trial.Matches(condition); err == nil {
					b.Fatal("it ran to its end")
				}
			}
		})
	}
}
