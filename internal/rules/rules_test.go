package rules

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/expr-lang/expr"
)

var sample = Edit{
	OldText: "Intro\nOld line [http://old.example x]\nEnd",
	NewText: "Intro\nNew LINE [http://old.example x]\nSee https://spam.example/é.\nEnd",
	OldSize: 41, NewSize: 70, Summary: "typo", Minor: true,
	Author: Author{Name: "Ann", Groups: []string{"user", "editor"}, EditCount: 12, AgeDays: 1.5},
	Page:   Page{Title: "Talk:Pear", Namespace: 1, Categories: []string{"Fruit"}},
}

func mustCompile(t testing.TB, source string) *Condition {
	t.Helper()
	condition, err := Compile(source)
	if err != nil {
		t.Fatalf("Compile(%q): %v", source, err)
	}
	return condition
}

func mustMatch(t testing.TB, trial *Trial, source string) bool {
	t.Helper()
	matched, err := trial.Matches(mustCompile(t, source))
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return matched
}

var trueOfSample = []string{
	`edit.addedLines == ["New LINE [http://old.example x]", "See https://spam.example/é."]`,
	`edit.removedLines == ["Old line [http://old.example x]"]`,
	`edit.addedText == join(edit.addedLines, "\n") && edit.removedText startsWith "Old"`,
	`edit.addedLinks == ["https://spam.example/é"]`,
	`edit.oldText contains "Old" && edit.newText not contains "Old" && edit.newText endsWith "End"`,
	`edit.oldSize == 41 && edit.newSize == 70 && edit.sizeDelta == 29`,
	`edit.summary == "typo" && edit.minor && !edit.isNew && !edit.isRevert && !edit.isBrokenRedirect`,
	`author.name != "Bob" && "editor" in author.groups && "sysop" not in author.groups`,
	`author.editCount == 12 && author.ageDays == 1.5 && !author.anonymous`,
	`page.title == "Talk:Pear" && page["namespace"] in [0, 1] && page.categories[0] == "Fruit"`,
	`edit.oldSize < edit.newSize && edit.newSize > edit.oldSize && "a" <= "a" && "b" >= "a"`,
	`1 < len(edit.addedLines) < 3 && 0 < count(author.groups, # contains "e") < 3`,
	`edit.addedText matches "(?i)new line" && edit.summary not matches "^y"`,
	`any(edit.addedLines, # contains "spam") && all(author.groups, len(#) > 3) && none(page.categories, # == "")`,
	`one(author.groups, # == "user") && count([true, false]) == 1 && sum([1, 2]) == 3 && sum(author.groups, len(#)) == 10`,
	`len(filter(edit.addedLines, let line = #; any(["spam", "ham"], line contains #))) == 1`,
	`map(author.groups, #index) == [0, 1] && find(author.groups, # > "f") == "user" && findLast(author.groups, true) == "editor"`,
	`findIndex(author.groups, # == "editor") == 1 && findLastIndex(author.groups, # == "user") == 0`,
	`lower("É") == "é" && upper(author.name) == "ANN" && trim(" a ") == "a" && trim("xax", "x") == "a"`,
	`trimPrefix("ab", "a") + trimSuffix("ab", "b") == "ba" && hasPrefix("ab", "a") && hasSuffix("ab", "b")`,
	`split(page.title, ":")[-1] == "Pear" && replace("aba", "a", "cc") == "ccbcc" && len("é") == 1`,
	`indexOf("aba", "a") == 0 && lastIndexOf("aba", "a") == 2 && int("3") + float("0.5") == 3.5`,
	`page.title[:4] == "Talk" && page.title[-4:] == "Pear" && author.groups[1:] == ["editor"]`,
	`first(author.groups) == "user" && last(author.groups) == "editor" && take(author.groups, 1) == ["user"]`,
	`concat(author.groups, page.categories) == ["user", "editor", "Fruit"]`,
	`abs(-2) == 2 && ceil(1.5) == 2 && floor(1.5) == 1 && round(1.4) == 1 && min(1, 2) == 1 && max([1, 2]) == 2`,
	`edit.newSize / 2 - 5 * 2 == 25 && 7 % 4 == 3 && 2 ** 3 == 8`,
	`!(find(author.groups, false) contains "a") && !(find(author.groups, false) matches "a")`,
	`(find(author.groups, false) ?? "none") == "none" && (edit.minor ? 1 : 2) == 1`,
	"// a comment\nlet name = author.name | lower(); name == 'ann'",
}

func TestConditionsSeeTheEdit(t *testing.T) {
	trial := NewTrial(sample)
	for _, source := range trueOfSample {
		if !mustMatch(t, trial, source) || mustMatch(t, trial, "!("+source+"\n)") {
			t.Errorf("%s: want true, and its negation false", source)
		}
	}
}

// unmetered runs a condition on expr alone.
func unmetered(source string, edit Edit) (any, error) {
	env := map[string]map[string]any{"edit": {}, "author": {}, "page": {}}
	for name, read := range variables {
		owner, field, _ := strings.Cut(name, ".")
		env[owner][field] = read(NewTrial(edit))
	}
	return expr.Eval(source, env)
}

func TestMeteringChangesNoResult(t *testing.T) {
	for _, source := range trueOfSample {
		condition := mustCompile(t, source)
		for _, edit := range []Edit{sample, {}, {NewText: "spam", Page: Page{Title: "é"}}} {
			want, wantErr := unmetered(source, edit)
			got, err := NewTrial(edit).Matches(condition)
			if (err != nil) != (wantErr != nil) || err == nil && got != want {
				t.Errorf("%s on %+v = %v, %v; expr gives %v, %v", source, edit, got, err, want, wantErr)
			}
		}
	}
}

func TestCompileNamesCauseAndPlace(t *testing.T) {
	for source, want := range map[string]string{
		" ":                                "the condition is empty",
		"edit.minor &&":                    "unexpected token EOF (line 1, column 13)",
		"edit.minor &&\n  page.name == ''": "unknown name page.name; page has categories, namespace, title (line 2, column 8)",
		"user.name == ''":                  "only edit, author and page have fields",
		"minor":                            "unknown name minor (line 1, column 1)",
		"edit == nil":                      "unknown name edit",
		"$env == nil":                      "unknown name $env",
		"edit.newSize":                     "must be true or false, but this is a number",
		"edit.summary":                     "but this is a text",
		"author.groups":                    "but this is a list",
		"nil":                              "must be true or false",
		"edit.minor ? true : 1":            "must be true or false",
		"edit.newSize > 'a'":               "mismatched types int and string",
		"page.namespace == 'Talk'":         "mismatched types int and string",
		"author.groups contains 'a'":       "mismatched types []string and string",
		"any(author.groups, # > 1)":        "mismatched types string and int",
		"edit.summary matches '('":         "missing closing )",
		"edit.newText matches page.title":  "must be written out in quotes",
		"1 in 1..9":                        "ranges are not available",
		"now() != nil":                     "now() is not available",
		"date('2020-01-01') != nil":        "date() is not available",
		"repeat('a', 9) == ''":             "repeat() is not available",
		"reduce([1], #acc + #) == 1":       "reduce() is not available",
		"random() > 0":                     "random() is not available in rules, which have abs, all,",
		"{a: 1} == nil":                    "rules have only",
		"edit?.minor":                      "?. is not available",
		"edit.minor; edit.isNew":           "one expression",

		"'" + strings.Repeat("a", maxSourceBytes) + "' == ''":              "the limit is 8192",
		"'' matches '(?i)" + strings.Repeat("[b-𞥂]", 500) + "'":            "too large",
		strings.Repeat("1+", maxNodes) + "1 > 0":                           "exceeds maximum allowed nodes",
		"'' matches '" + strings.Repeat("a{1000}", 11) + "'":               "too large",
		strings.Repeat("'' matches 'a{1000}' || ", 11) + "true":            "too large",
		strings.Repeat("0<(", 60) + "true" + strings.Repeat("?1:0)<2", 60): "more than 1000 parts",
	} {
		_, err := Compile(source)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("Compile(%.60q) = %v, want one line with %q", source, err, want)
		}
	}
}

func TestFailureIsShortAndLeavesTheTrialUsable(t *testing.T) {
	trial := NewTrial(Edit{NewText: strings.Repeat("x", 5000) + "\nforged log line"})
	for _, source := range []string{
		`edit.addedLines[5] == ""`, `int(edit.newText) > 0`, `1 % edit.oldSize == 0`,
		`any(edit.addedLines, any([1], [#][1] == 1))`,
	} {
		matched, err := trial.Matches(mustCompile(t, source))
		if matched || err == nil || len(err.Error()) > 500 || !strings.Contains(err.Error(), "(line 1, column") {
			t.Errorf("%s = %v, %v; want a short error with its place", source, matched, err)
		}
		if !mustMatch(t, trial, `any(edit.addedLines, # contains "forged")`) {
			t.Errorf("no match after %s", source)
		}
	}
	for _, condition := range []*Condition{nil, {}} {
		if _, err := trial.Matches(condition); err == nil {
			t.Error("an uncompiled condition ran")
		}
	}
}

func TestLinesAreComparedOnlyOnDemandAndOnce(t *testing.T) {
	trial := NewTrial(sample)
	mustMatch(t, trial, `author.anonymous && len(edit.addedLines) > 0`)
	if trial.lines.known {
		t.Error("lines were compared for a branch that did not run")
	}
	mustMatch(t, trial, `len(edit.addedLines) > 0`)
	trial.edit.NewText = trial.edit.OldText
	if !mustMatch(t, trial, `len(edit.removedLines) == 1`) {
		t.Error("lines were compared again")
	}
}

func TestConditionIsSharedByTrials(t *testing.T) {
	condition := mustCompile(t, `any(edit.addedLines, # matches "sp.m")`)
	var group sync.WaitGroup
	for _, text := range []string{"spam", "ham", "a\nspim", ""} {
		group.Go(func() {
			for range 100 {
				got, err := NewTrial(Edit{NewText: text}).Matches(condition)
				if err != nil || got != strings.Contains(text, "sp") {
					t.Errorf("on %q: %v, %v", text, got, err)
				}
			}
		})
	}
	group.Wait()
}

func TestExamples(t *testing.T) {
	anonymous, veteran := Author{Anonymous: true}, Author{EditCount: 10, AgeDays: 4}
	long, linked := strings.Repeat("x", 2000), "a\nSee http://a.example"
	for name, c := range map[string]struct {
		edit Edit
		want []string
	}{
		"blanking":           {Edit{OldText: "a", Author: veteran}, []string{"blanking"}},
		"empty new page":     {Edit{IsNew: true, Author: anonymous}, nil},
		"large blanking":     {Edit{OldText: long, Author: anonymous}, []string{"blanking", "large-removal"}},
		"removal, few edits": {Edit{OldText: long + "a", NewText: "a", Author: Author{EditCount: 9, AgeDays: 99}}, []string{"large-removal"}},
		"removal, young":     {Edit{OldText: long + "a", NewText: "a", Author: Author{EditCount: 99, AgeDays: 3.9}}, []string{"large-removal"}},
		"removal, veteran":   {Edit{OldText: long + "a", NewText: "a", Author: veteran}, nil},
		"smaller removal":    {Edit{OldText: long, NewText: "a", Author: anonymous}, nil},
		"broken redirect":    {Edit{NewText: "#REDIRECT [[A]]", IsBrokenRedirect: true, Author: veteran}, []string{"broken-redirect"}},
		"link":               {Edit{OldText: "a", NewText: linked, Author: anonymous}, []string{"added-links"}},
		"link, veteran":      {Edit{OldText: "a", NewText: linked, Author: veteran}, nil},
		"moved link":         {Edit{OldText: linked, NewText: "[http://a.example a]", Author: anonymous}, nil},
	} {
		c.edit.OldSize, c.edit.NewSize = len(c.edit.OldText), len(c.edit.NewText)
		revert := c.edit
		revert.IsRevert = true
		var got []string
		for _, example := range Examples {
			if mustMatch(t, NewTrial(c.edit), example.Condition) {
				got = append(got, example.Tag)
			}
			if mustMatch(t, NewTrial(revert), example.Condition) {
				t.Errorf("%s: %s matches a revert", name, example.Name)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: tags %q, want %q", name, got, c.want)
		}
	}
}
