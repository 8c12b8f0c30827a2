// Package graph executes GraphQL operations, whichever transport they came by.
package graph

//go:generate go -C .. tool gqlgen generate

import (
	"context"
	"log/slog"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/executor"
	"github.com/99designs/gqlgen/graphql/handler/extension"
	"github.com/99designs/gqlgen/graphql/handler/lru"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/resolvers"
)

const (
	cachedQueries = 500
	// maxCachedQuery keeps queries with a page's text written into them from filling the caches.
	maxCachedQuery = 16 << 10
)

type root struct{}

func (root) Query() QueryResolver               { return resolvers.Queries{} }
func (root) Mutation() MutationResolver         { return resolvers.Mutations{} }
func (root) Subscription() SubscriptionResolver { return resolvers.Subscriptions{} }

// schema leaves out gqlgen's own @defer, whose later parts a plain response could not carry.
var schema = sync.OnceValue(func() graphql.ExecutableSchema {
	executable := NewExecutableSchema(Config{Resolvers: root{}})
	delete(executable.Schema().Directives, "defer")
	return executable
})

// NewExecutor returns an executor for a wiki. The context of each operation must come from WithCaller.
func NewExecutor(w *wiki.Wiki, log *slog.Logger) *executor.Executor {
	limits := w.Settings().Limits
	documents := queryCache{lru.New[*ast.QueryDocument](cachedQueries)}
	e := executor.New(schema())
	e.SetQueryCache(documents)
	e.SetErrorPresenter(presenter{log}.present)
	e.SetRecoverFunc(recovered)
	e.Use(extension.Introspection{})
	e.Use(extension.AutomaticPersistedQuery{Cache: persistedQueries{lru.New[string](cachedQueries)}})
	e.Use(limiter{limits, documents})
	e.AroundOperations(operations{w, presenter{log}}.run)
	e.AroundFields(meterField)
	return e
}

type queryCache struct {
	graphql.Cache[*ast.QueryDocument]
}

func (c queryCache) Add(ctx context.Context, query string, value *ast.QueryDocument) {
	if len(query) <= maxCachedQuery {
		c.Cache.Add(ctx, query, value)
	}
}

type persistedQueries struct{ graphql.Cache[string] }

func (c persistedQueries) Add(ctx context.Context, hash, query string) {
	if len(query) <= maxCachedQuery {
		c.Cache.Add(ctx, hash, query)
	}
}
