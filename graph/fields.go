package graph

// The generated code is rewritten to call the two functions in this file in place of gqlgen's, which start a
// goroutine for every row and make a context for every field. Rows load for their siblings, so they gain nothing
// from running side by side. It also stops preparing every object for @defer, which the schema leaves out.
//
//go:generate go -C .. tool gqlgen generate
//go:generate gofmt -w -r "graphql.ResolveField(a, b, c, d, e, nil, g, true, i) -> resolveField(a, b, c, d, e, g)" generated.go
//go:generate gofmt -w -r "graphql.MarshalSliceConcurrently(a, b, 0, false, e) -> marshalList(a, b, e)" generated.go
//go:generate gofmt -w -r "graphql.NewDeferredGroup(a) -> graphql.DeferredGroup{}" generated.go

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/resolvers"
)

func resolveField[T any](ctx context.Context, operation *graphql.OperationContext, field graphql.CollectedField,
	describe func(context.Context, graphql.CollectedField) (*graphql.FieldContext, error),
	resolve func(context.Context) (any, error),
	marshal func(context.Context, ast.SelectionSet, T) graphql.Marshaler,
) (result graphql.Marshaler) {
	// A plain value needs a context only to say where an error is.
	plain := field.Selections == nil && field.Definition.Arguments == nil && field.ObjectDefinition != schema().Schema().Mutation
	enter := func() bool {
		described, err := describe(ctx, field)
		if err == nil {
			ctx = graphql.WithFieldContext(ctx, described)
		}
		return err == nil
	}
	fail := func(err error) graphql.Marshaler {
		if !plain || enter() {
			operation.Error(ctx, graphql.AddFieldLocationToError(ctx, err))
		}
		return graphql.Null
	}
	// Describing reports a bad argument itself.
	if !plain && !enter() {
		return graphql.Null
	}
	defer func() {
		if value := recover(); value != nil {
			result = fail(recovered(ctx, value))
		}
	}()

	m := meterOf(ctx)
	if err := m.admit(ctx, field.Field); err != nil {
		return fail(err)
	}
	value, err := resolve(ctx)
	if reference, ok := value.(resolvers.Reference); ok && err == nil && !onlyID(field.Selections) {
		value, err = reference.Follow()
	}
	if err == nil {
		err = m.charge(field.Field, value)
	}
	if err != nil {
		return fail(err)
	}
	return marshal(ctx, field.Selections, value.(T))
}

func onlyID(selections ast.SelectionSet) bool {
	for _, selection := range selections {
		if field, ok := selection.(*ast.Field); !ok || field.Name != "id" && field.Name != "__typename" {
			return false
		}
	}
	return true
}

func marshalList(ctx context.Context, length int, marshal func(context.Context, int) graphql.Marshaler) graphql.Array {
	list := make(graphql.Array, length)
	// An error copies its path at once, so one context can serve every element in turn.
	var i int
	ctx = graphql.WithFieldContext(ctx, &graphql.FieldContext{Index: &i})
	for i = range list {
		list[i] = marshal(ctx, i)
	}
	return list
}

func passThrough(ctx context.Context, next graphql.Resolver) (any, error) { return next(ctx) }
