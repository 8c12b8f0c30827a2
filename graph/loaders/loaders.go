// Package loaders batches the look-ups of a GraphQL response.
//
// Rows remember the result set that they came in, and the first to ask for a relation loads it for all its
// siblings. That batch is full at once, so it never waits for a timer. Nothing outlives the rows, so no later
// mutation or event can be served what an earlier one read.
package loaders

import (
	"context"
	"sync"
	"time"

	"github.com/graph-gophers/dataloader/v7"
)

// Set is the rows of one result, and what has been loaded for them.
type Set[T any] struct {
	Rows      []T
	mu        sync.Mutex
	relations []relation
}

type relation struct {
	name   any
	loader any
}

// Fetch reads the values of many keys. A key that it leaves out has the zero value.
type Fetch[K comparable, V any] func(ctx context.Context, keys []K) (map[K]V, error)

// Load returns what a relation holds for one row. The relation's name must be comparable, and cover whatever
// arguments fetch depends on. A row whose key is zero has the zero value.
func Load[T any, K comparable, V any](ctx context.Context, set *Set[T], row T, name any, keyOf func(T) K, fetch Fetch[K, V]) (value V, err error) {
	var none K
	key := keyOf(row)
	if key == none {
		return value, nil
	}
	return loaderFor(ctx, set, name, keyOf, fetch)(key)
}

func loaderFor[T any, K comparable, V any](ctx context.Context, set *Set[T], name any, keyOf func(T) K, fetch Fetch[K, V]) func(K) (V, error) {
	set.mu.Lock()
	defer set.mu.Unlock()
	for _, relation := range set.relations {
		if relation.name == name {
			return relation.loader.(func(K) (V, error))
		}
	}
	loader := start(ctx, distinctKeys(set.Rows, keyOf), fetch)
	set.relations = append(set.relations, relation{name, loader})
	return loader
}

func distinctKeys[T any, K comparable](rows []T, keyOf func(T) K) (keys []K) {
	var none K
	seen := map[K]bool{none: true}
	for _, row := range rows {
		if key := keyOf(row); !seen[key] {
			seen[key], keys = true, append(keys, key)
		}
	}
	return keys
}

func start[K comparable, V any](ctx context.Context, keys []K, fetch Fetch[K, V]) func(K) (V, error) {
	// One key has nothing to be batched with, and is not worth a goroutine.
	if len(keys) == 1 {
		load := sync.OnceValues(func() (map[K]V, error) { return fetch(ctx, keys) })
		return func(key K) (V, error) {
			values, err := load()
			return values[key], err
		}
	}
	batch := func(ctx context.Context, keys []K) []*dataloader.Result[V] {
		values, err := fetch(ctx, keys)
		results := make([]*dataloader.Result[V], len(keys))
		for i, key := range keys {
			results[i] = &dataloader.Result[V]{Data: values[key], Error: err}
		}
		return results
	}
	loader := dataloader.NewBatchedLoader(batch, dataloader.WithBatchCapacity[K, V](len(keys)),
		dataloader.WithInputCapacity[K, V](len(keys)), dataloader.WithWait[K, V](time.Hour))
	thunks := make(map[K]dataloader.Thunk[V], len(keys))
	for _, key := range keys {
		thunks[key] = loader.Load(ctx, key)
	}
	return func(key K) (V, error) { return thunks[key]() }
}
