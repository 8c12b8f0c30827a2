package graph

import (
	"context"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/parser"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/model"
)

// limiter refuses an operation that asks for too much, before any of it runs.
type limiter struct {
	limits config.Limits
	known  graphql.Cache[*ast.QueryDocument]
}

func (limiter) ExtensionName() string                   { return "Limits" }
func (limiter) Validate(graphql.ExecutableSchema) error { return nil }

// MutateOperationParameters checks a new document's shape before it is validated, since validation takes far more
// than linear time on repeated fields and fragments.
func (l limiter) MutateOperationParameters(ctx context.Context, params *graphql.RawParams) *gqlerror.Error {
	if _, checked := l.known.Get(ctx, params.Query); checked {
		return nil
	}
	doc, err := parser.ParseQueryWithTokenLimit(&ast.Source{Input: params.Query}, l.limits.ParserTokens)
	if err != nil {
		if strings.Contains(err.Error(), "exceeded token limit") {
			return shown(overLimit("the query has more than %d tokens (limits.parser_tokens)", l.limits.ParserTokens))
		}
		// The executor reports it.
		return nil
	}
	if refusal := checkShape(doc, l.limits); refusal != nil {
		return shown(refusal)
	}
	return nil
}

// MutateOperationContext prices an operation with its variables.
func (l limiter) MutateOperationContext(_ context.Context, operation *graphql.OperationContext) *gqlerror.Error {
	if cost := price(operation.Operation.SelectionSet, operation.Variables); cost > float64(l.limits.Cost) {
		return shown(overLimit("the query costs %.0f, over the limit of %d (limits.cost); ask for fewer rows, texts or diffs",
			cost, l.limits.Cost))
	}
	return nil
}

// shape measures a document with its fragments spelled out. It gives up at the first limit, so it is never slow.
type shape struct {
	doc                 *ast.QueryDocument
	limits              config.Limits
	selections, aliases int
	// inside is true for the fragments that are being spelled out, and false for those that have been.
	inside map[*ast.FragmentDefinition]bool
}

// place is a key in the response, and how often the document asks for it.
type place struct {
	asked  int
	within map[string]*place
}

func checkShape(doc *ast.QueryDocument, limits config.Limits) *model.Error {
	s := &shape{doc: doc, limits: limits, inside: map[*ast.FragmentDefinition]bool{}}
	for _, operation := range doc.Operations {
		if refusal := s.walk(operation.SelectionSet, &place{}, 1); refusal != nil {
			return refusal
		}
	}
	for _, fragment := range doc.Fragments {
		if _, used := s.inside[fragment]; !used {
			if refusal := s.spell(fragment, &place{}, 1); refusal != nil {
				return refusal
			}
		}
	}
	return nil
}

func (s *shape) walk(selections ast.SelectionSet, at *place, depth int) (refusal *model.Error) {
	for _, selection := range selections {
		if s.selections++; s.selections > s.limits.ParserTokens {
			return overLimit("with its fragments spelled out the query has more than %d fields (limits.parser_tokens)", s.limits.ParserTokens)
		}
		switch selection := selection.(type) {
		case *ast.Field:
			refusal = s.field(selection, at, depth)
		case *ast.InlineFragment:
			refusal = s.walk(selection.SelectionSet, at, depth)
		case *ast.FragmentSpread:
			refusal = s.spell(s.doc.Fragments.ForName(selection.Name), at, depth)
		}
		if refusal != nil {
			return refusal
		}
	}
	return nil
}

// spell leaves unknown fragments and cycles for validation to report.
func (s *shape) spell(fragment *ast.FragmentDefinition, at *place, depth int) *model.Error {
	if fragment == nil || s.inside[fragment] {
		return nil
	}
	s.inside[fragment] = true
	defer func() { s.inside[fragment] = false }()
	return s.walk(fragment.SelectionSet, at, depth)
}

func (s *shape) field(field *ast.Field, at *place, depth int) *model.Error {
	if at.within == nil {
		at.within = map[string]*place{}
	}
	if at.within[field.Alias] == nil {
		at.within[field.Alias] = &place{}
	}
	here := at.within[field.Alias]
	if here.asked++; field.Alias != field.Name {
		s.aliases++
	}
	switch {
	case depth > s.limits.Depth:
		return overLimit("the query is nested more than %d deep (limits.depth)", s.limits.Depth)
	case s.aliases > s.limits.Aliases:
		return overLimit("the query has more than %d aliases (limits.aliases)", s.limits.Aliases)
	case here.asked > s.limits.Aliases:
		return overLimit("the query repeats the field %.40q more than %d times (limits.aliases)", field.Alias, s.limits.Aliases)
	}
	return s.walk(field.SelectionSet, here, depth+1)
}
