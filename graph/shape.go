package graph

import (
	"cmp"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/model"
)

// shape measures a document with its fragments spelled out. It gives up at the first limit, so it is never slow.
type shape struct {
	doc            *ast.QueryDocument
	limits         config.Limits
	parts, aliases int
	// spreads counts the fragments that are being spelled out.
	spreads int
	// inside is true for the fragments that are being spelled out, and false for those that have been.
	inside map[*ast.FragmentDefinition]bool
}

// place is a key in the response, how often the document asks for it, and how many fragments it spreads there.
type place struct {
	asked, spreads int
	within         map[string]*place
}

func checkShape(doc *ast.QueryDocument, limits config.Limits) *model.Error {
	s := &shape{doc: doc, limits: limits, inside: map[*ast.FragmentDefinition]bool{}}
	for _, operation := range doc.Operations {
		if refusal := cmp.Or(s.variables(operation), s.directives(operation.Directives), s.walk(operation.SelectionSet, &place{}, 1)); refusal != nil {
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
		if refusal := s.count(); refusal != nil {
			return refusal
		}
		switch selection := selection.(type) {
		case *ast.Field:
			refusal = s.field(selection, at, depth)
		case *ast.InlineFragment:
			refusal = cmp.Or(s.directives(selection.Directives), s.walk(selection.SelectionSet, at, depth))
		case *ast.FragmentSpread:
			// Validation compares each with every other.
			if at.spreads++; at.spreads > s.limits.Aliases {
				return overLimit("the query spreads more than %d fragments in one place (limits.aliases)", s.limits.Aliases)
			}
			refusal = cmp.Or(s.directives(selection.Directives), s.spell(s.doc.Fragments.ForName(selection.Name), at, depth))
		}
		if refusal != nil {
			return refusal
		}
	}
	return nil
}

// spell leaves unknown fragments for validation to report.
func (s *shape) spell(fragment *ast.FragmentDefinition, at *place, depth int) *model.Error {
	switch {
	case fragment == nil:
		return nil
	case s.inside[fragment]:
		return model.BadInput("the fragment %s is spread within itself", fragment.Name)
	case s.spreads == s.limits.Depth:
		return overLimit("fragments are spread within each other more than %d deep (limits.depth)", s.limits.Depth)
	}
	s.inside[fragment], s.spreads = true, s.spreads+1
	defer func() { s.inside[fragment], s.spreads = false, s.spreads-1 }()
	return cmp.Or(s.directives(fragment.Directives), s.walk(fragment.SelectionSet, at, depth))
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
		return tooDeep(s.limits)
	case s.aliases > s.limits.Aliases:
		return overLimit("the query has more than %d aliases (limits.aliases)", s.limits.Aliases)
	case here.asked > s.limits.Aliases:
		return overLimit("the query repeats the field %.40q more than %d times (limits.aliases)", field.Alias, s.limits.Aliases)
	}
	return cmp.Or(s.arguments(field.Arguments), s.directives(field.Directives), s.walk(field.SelectionSet, here, depth+1))
}

func tooDeep(limits config.Limits) *model.Error {
	return overLimit("the query is nested more than %d deep (limits.depth)", limits.Depth)
}

func (s *shape) count() *model.Error {
	if s.parts++; s.parts > s.limits.ParserTokens {
		return overLimit("with its fragments spelled out the query has more than %d fields and values (limits.parser_tokens)", s.limits.ParserTokens)
	}
	return nil
}

func (s *shape) variables(operation *ast.OperationDefinition) *model.Error {
	for _, variable := range operation.VariableDefinitions {
		if refusal := cmp.Or(s.value(variable.DefaultValue, 1), s.directives(variable.Directives)); refusal != nil {
			return refusal
		}
	}
	return nil
}

func (s *shape) directives(directives ast.DirectiveList) *model.Error {
	for _, directive := range directives {
		if refusal := cmp.Or(s.count(), s.arguments(directive.Arguments)); refusal != nil {
			return refusal
		}
	}
	return nil
}

func (s *shape) arguments(arguments ast.ArgumentList) *model.Error {
	for _, argument := range arguments {
		if refusal := s.value(argument.Value, 1); refusal != nil {
			return refusal
		}
	}
	return nil
}

func (s *shape) value(value *ast.Value, depth int) *model.Error {
	if value == nil {
		return nil
	}
	if depth > s.limits.Depth {
		return overLimit("a value in the query is nested more than %d deep (limits.depth)", s.limits.Depth)
	}
	for _, child := range value.Children {
		if refusal := s.value(child.Value, depth+1); refusal != nil {
			return refusal
		}
	}
	return s.count()
}
