package graph

import (
	"reflect"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/model"
)

// weights are what fields that read texts or many rows cost, beside the 1 that every field does.
var weights = map[string]float64{
	"text": 100, "includes": 100, "synced": 100, "diff": 250,
	"undoPreview": 500, "rollbackPreview": 500, "rejectPreview": 500,
	"totalCount": 5000, "promotions": 5000, "reviewStats": 20_000, "testRule": 100_000,
}

// guessedLength stands for a list whose length no argument gives.
const guessedLength = 5

// price works out an operation's cost. Its shape has been checked, so spelling out its fragments is cheap.
func price(selections ast.SelectionSet, variables map[string]any) float64 {
	return priceWithin(selections, variables, 1)
}

// priceWithin prices the fields of one object. If that is a connection, window is the length of its list.
func priceWithin(selections ast.SelectionSet, variables map[string]any, window float64) (cost float64) {
	for _, selection := range selections {
		switch selection := selection.(type) {
		case *ast.Field:
			each := priceWithin(selection.SelectionSet, variables, windowOf(selection, variables))
			cost += 1 + weight(selection) + rows(selection, variables, window)*each
		case *ast.InlineFragment:
			cost += priceWithin(selection.SelectionSet, variables, window)
		case *ast.FragmentSpread:
			cost += priceWithin(selection.Definition.SelectionSet, variables, window)
		}
	}
	return cost
}

func weight(field *ast.Field) float64 {
	// A span's text is paid for with its diff.
	if field.ObjectDefinition.Name == "Span" {
		return 0
	}
	return weights[field.Name]
}

// windowOf is the length of the list in the connection that a field returns.
func windowOf(field *ast.Field, variables map[string]any) float64 {
	switch {
	case field.Definition.Arguments.ForName("first") != nil:
		return windowSize(field.ArgumentMap(variables)["first"])
	case field.Name == "rollbackUser":
		input, _ := field.ArgumentMap(variables)["input"].(map[string]any)
		return windowSize(input["first"])
	}
	return 1
}

// rows is how many times a field's selection is resolved.
func rows(field *ast.Field, variables map[string]any, window float64) float64 {
	switch {
	case field.Name == "nodes" || field.Name == "outcomes":
		return window
	case field.Name == "pagesByTitle":
		if titles := reflect.ValueOf(field.ArgumentMap(variables)["titles"]); titles.Kind() == reflect.Slice {
			return windowSize(titles.Len())
		}
	case field.Name == "testRule":
		return model.MaxFirst
	case field.Name == "reverted" || field.Name == "includes" || field.Name == "revisions" && field.Definition.Type.Elem != nil:
		return guessedLength
	}
	return 1
}

// windowSize counts a size that is out of range as 1: the field refuses it with a better message.
func windowSize(first any) float64 {
	const rollbackUserDefault = 100
	if first == nil {
		return rollbackUserDefault
	}
	if size, err := graphql.UnmarshalInt(first); err == nil && size >= 1 && size <= model.MaxFirst {
		return float64(size)
	}
	return 1
}
