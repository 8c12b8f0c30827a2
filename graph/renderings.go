package graph

import (
	"bytes"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/resolvers"
)

const (
	keptRenderings = 64
	maxRendering   = 64 << 10
)

// personalFields depend on who the viewer is, not only on what they may see. So may any field with a filter.
var personalFields = []string{"viewerCan", "watch"}

// renderings lets subscribers who would get the same bytes for an event share the work of making them.
type renderings struct {
	recent *lru.Cache[renderingKey, *rendering]
}

type renderingKey struct {
	selection model.Hash
	sight     resolvers.Sight
}

type rendering struct {
	once sync.Once
	data []byte
}

func newRenderings() renderings {
	recent, _ := lru.New[renderingKey, *rendering](keptRenderings)
	return renderings{recent}
}

// selectionOf names what a subscription selects of each event. It is zero if that is the subscriber's own business.
func selectionOf(operation *graphql.OperationContext) model.Hash {
	root := graphql.CollectFields(operation, operation.Operation.SelectionSet, nil)[0]
	if len(operation.Operation.SelectionSet) > 1 || operation.Operation.SelectionSet[0] != ast.Selection(root.Field) || personal(root.Selections) {
		return model.Hash{}
	}
	return model.HashOf(operation.OperationName + "\x00" + operation.RawQuery)
}

// personal reports whether a selection can depend on the viewer or on variables.
func personal(selections ast.SelectionSet) bool {
	varies := func(argument *ast.Argument) bool {
		return argument.Value.Kind == ast.Variable || argument.Name == "filter"
	}
	return slices.ContainsFunc(selections, func(selection ast.Selection) bool {
		switch s := selection.(type) {
		case *ast.Field:
			return slices.Contains(personalFields, s.Name) || s.Directives != nil || slices.ContainsFunc(s.Arguments, varies) || personal(s.SelectionSet)
		case *ast.InlineFragment:
			return s.Directives != nil || personal(s.SelectionSet)
		case *ast.FragmentSpread:
			return s.Directives != nil || personal(s.Definition.SelectionSet)
		}
		return true
	})
}

// share returns what render would. A response with errors is not shared, since they may be its subscriber's alone.
func (r renderings) share(key renderingKey, render func() *graphql.Response) (own *graphql.Response) {
	if key.selection.IsZero() {
		return render()
	}
	entry := &rendering{}
	if earlier, found, _ := r.recent.PeekOrAdd(key, entry); found {
		entry = earlier
	}
	entry.once.Do(func() {
		if own = render(); own.Errors == nil && len(own.Data) <= maxRendering {
			entry.data = bytes.Clone(own.Data)
		}
	})
	switch {
	case own != nil:
		return own
	case entry.data != nil:
		return &graphql.Response{Data: entry.data}
	}
	return render()
}
