package graph

import (
	"reflect"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/model"
)

// extraCosts are what the fields that read texts or many rows cost, beside the 1 that every field does.
var extraCosts = map[string]float64{
	"text": 100, "includes": 100, "publishedIncludes": 100, "synced": 100, "diff": 250, "diffText": 250,
	"undoPreview": 500, "rollbackPreview": 500, "rejectPreview": 500,
	"status": 20, "includedBy": 100, "search": 5000, "snippet": 100,
	"totalCount": 5000, "promotions": 5000, "reviewStats": 20_000, "testRule": 100_000,
}

// guessedLength stands for a list whose length no argument gives.
const guessedLength = 5

// rollbackUserDefault is the default of RollbackUserInput.first.
const rollbackUserDefault = 100

// An argument is read again for every row, and costs 1 for this many bytes. Each value in it counts as valueBytes more.
const (
	argumentBytes = 256
	valueBytes    = 32
)

// pricer works out an operation's cost. Its shape has been checked, so spelling out its fragments is cheap.
type pricer struct {
	variables     map[string]any
	variableSizes map[string]int
	// invalid is set by a value on which gqlgen would panic. The cost means nothing then.
	invalid error
}

func checkCost(operation *graphql.OperationContext, limit int) error {
	p := pricer{variables: operation.Variables, variableSizes: make(map[string]int, len(operation.Variables))}
	for name, value := range operation.Variables {
		p.variableSizes[name] = variableSize(value)
	}
	cost := p.priceSelections(operation.Operation.SelectionSet, 1)
	if p.invalid != nil {
		return p.invalid
	}
	if cost > float64(limit) {
		return overLimit("the query costs %.0f, over the limit of %d (limits.cost); ask for fewer rows, texts or diffs", cost, limit)
	}
	return nil
}

// priceSelections takes the size of the window if the selections are those of a connection, and otherwise 1.
func (p *pricer) priceSelections(selections ast.SelectionSet, window float64) float64 {
	cost := 0.0
	for _, selection := range selections {
		switch selection := selection.(type) {
		case *ast.Field:
			p.checkConditions(selection.Directives)
			cost += p.priceField(selection, window)
		case *ast.InlineFragment:
			p.checkConditions(selection.Directives)
			cost += p.priceSelections(selection.SelectionSet, window)
		case *ast.FragmentSpread:
			p.checkConditions(selection.Directives)
			cost += p.priceSelections(selection.Definition.SelectionSet, window)
		}
		if p.invalid != nil {
			return 0
		}
	}
	return cost
}

func (p *pricer) priceField(field *ast.Field, window float64) float64 {
	argumentsSize := 0
	for _, argument := range field.Arguments {
		argumentsSize += p.valueSize(argument.Value)
	}
	if p.invalid != nil {
		return 0
	}
	ownCost := float64(1+argumentsSize/argumentBytes) + extraCost(field)
	costOfRow := p.priceSelections(field.SelectionSet, p.windowOf(field))
	return ownCost + p.rowsOf(field, window)*costOfRow
}

// checkConditions refuses a null that overrides a variable's default, on which gqlgen's @skip and @include panic.
func (p *pricer) checkConditions(directives ast.DirectiveList) {
	for _, directive := range directives {
		for _, argument := range directive.Arguments {
			if value := argument.Value; value.Kind == ast.Variable && p.variables[value.Raw] == nil {
				p.invalid = model.BadInput("$%s decides @%s, so it cannot be null", value.Raw, directive.Name)
			}
		}
	}
}

// valueSize also refuses a number beyond 64 bits, which passes validation as a custom scalar and makes gqlparser panic.
func (p *pricer) valueSize(value *ast.Value) int {
	switch value.Kind {
	case ast.Variable:
		return p.variableSizes[value.Raw]
	case ast.IntValue, ast.FloatValue:
		if _, err := value.Value(nil); err != nil {
			p.invalid = model.BadInput("the number %.40s is too large", value.Raw)
		}
	}
	size := valueBytes + len(value.Raw)
	for _, child := range value.Children {
		size += p.valueSize(child.Value)
	}
	return size
}

func variableSize(value any) int {
	size := valueBytes
	switch value := reflect.ValueOf(value); value.Kind() {
	case reflect.String:
		size += value.Len()
	case reflect.Slice, reflect.Map:
		for _, inner := range value.Seq2() {
			size += variableSize(inner.Interface())
		}
	}
	return size
}

func extraCost(field *ast.Field) float64 {
	// A page keeps its links, but a revision's are read from its text.
	if (field.Name == "redirectTarget" || field.Name == "categories") && field.ObjectDefinition.Name == "Revision" {
		return extraCosts["text"]
	}
	// A span's text is paid for with its diff.
	if field.ObjectDefinition.Name == "Span" {
		return 0
	}
	return extraCosts[field.Name]
}

// windowOf is how many rows a connection is asked for. Its totalCount and pageInfo are resolved only once.
func (p *pricer) windowOf(field *ast.Field) float64 {
	switch {
	case field.Definition.Arguments.ForName("first") != nil:
		arguments := field.ArgumentMap(p.variables)
		if arguments["last"] != nil {
			return windowSize(arguments["last"], model.DefaultFirst)
		}
		return windowSize(arguments["first"], model.DefaultFirst)
	case field.Name == "rollbackUser":
		input, _ := field.ArgumentMap(p.variables)["input"].(map[string]any)
		return windowSize(input["first"], rollbackUserDefault)
	}
	return 1
}

// rowsOf is how many times a field's selection is resolved.
func (p *pricer) rowsOf(field *ast.Field, window float64) float64 {
	switch field.Name {
	case "nodes", "edges", "outcomes":
		return window
	case "pagesByTitle":
		if titles := reflect.ValueOf(field.ArgumentMap(p.variables)["titles"]); titles.Kind() == reflect.Slice {
			return windowSize(titles.Len(), 1)
		}
	case "testRule":
		return model.MaxFirst
	case "reverted", "includes", "publishedIncludes", "revisions":
		if field.Definition.Type.Elem != nil {
			return guessedLength
		}
	}
	return 1
}

// windowSize counts a size that is out of range as 1: the field refuses it with a better message.
func windowSize(given any, ifNull float64) float64 {
	if given == nil {
		return ifNull
	}
	if size, err := graphql.UnmarshalInt(given); err == nil && size >= 1 && size <= model.MaxFirst {
		return float64(size)
	}
	return 1
}
