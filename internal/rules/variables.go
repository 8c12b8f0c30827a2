package rules

import "strings"

const riskVariable = "edit.risk"

// variables is all that a condition can see.
var variables = map[string]func(*Trial) any{
	"edit.addedLines":       func(t *Trial) any { return t.changedLines().added },
	"edit.removedLines":     func(t *Trial) any { return t.changedLines().removed },
	"edit.addedText":        func(t *Trial) any { return joined(&t.addedText, t.changedLines().added) },
	"edit.removedText":      func(t *Trial) any { return joined(&t.removedText, t.changedLines().removed) },
	"edit.addedLinks":       func(t *Trial) any { return t.newLinks() },
	"edit.oldText":          func(t *Trial) any { return t.edit.OldText },
	"edit.newText":          func(t *Trial) any { return t.edit.NewText },
	"edit.oldSize":          func(t *Trial) any { return t.edit.OldSize },
	"edit.newSize":          func(t *Trial) any { return t.edit.NewSize },
	"edit.sizeDelta":        func(t *Trial) any { return t.edit.NewSize - t.edit.OldSize },
	"edit.summary":          func(t *Trial) any { return t.edit.Summary },
	"edit.minor":            func(t *Trial) any { return t.edit.Minor },
	"edit.isNew":            func(t *Trial) any { return t.edit.IsNew },
	"edit.isRevert":         func(t *Trial) any { return t.edit.IsRevert },
	"edit.isBrokenRedirect": func(t *Trial) any { return t.edit.IsBrokenRedirect },
	riskVariable:            func(t *Trial) any { return t.edit.Risk },
	"author.name":           func(t *Trial) any { return t.edit.Author.Name },
	"author.groups":         func(t *Trial) any { return t.edit.Author.Groups },
	"author.editCount":      func(t *Trial) any { return t.edit.Author.EditCount },
	"author.ageDays":        func(t *Trial) any { return t.edit.Author.AgeDays },
	"author.anonymous":      func(t *Trial) any { return t.edit.Author.Anonymous },
	"page.title":            func(t *Trial) any { return t.edit.Page.Title },
	"page.namespace":        func(t *Trial) any { return t.edit.Page.Namespace },
	"page.categories":       func(t *Trial) any { return t.edit.Page.Categories },
}

// variableTypes gives the type checker a value of each variable.
func variableTypes() map[string]any {
	samples := make(map[string]any, len(variables))
	empty := NewTrial(Edit{})
	for name, read := range variables {
		samples[name] = read(empty)
	}
	return samples
}

func (t *Trial) changedLines() changedLines {
	return t.lines.get(func() changedLines { return compareLines(t.edit.OldText, t.edit.NewText) })
}

func (t *Trial) newLinks() []string {
	return t.addedLinks.get(func() []string { return newLinks(t.edit.OldText, t.changedLines().added) })
}

func joined(text *lazy[string], lines []string) string {
	return text.get(func() string { return strings.Join(lines, "\n") })
}
