package resolvers

import (
	"context"
	"encoding/json"

	"github.com/stetwiki/stet/graph/loaders"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

type siblings[T any] struct {
	view
	loaders.Set[T]
}

// sibling is a row that knows the result set that it came in.
type sibling[T any] struct {
	row T
	set *siblings[T]
	// follow is set for a Reference.
	follow func() (any, error)
}

func newSet[T any](v view) *siblings[T] { return &siblings[T]{view: v} }

// add must not be called once any row of the set is being resolved.
func (s *siblings[T]) add(row T) sibling[T] {
	s.Rows = append(s.Rows, row)
	return sibling[T]{row: row, set: s}
}

// object is a schema object that is nothing but a sibling.
type object[T any] interface{ ~struct{ sibling[T] } }

// wrapAll adds rows to a set, and returns their schema objects.
func wrapAll[O object[T], T any](set *siblings[T], rows []T) []*O {
	objects, pointers := make([]O, len(rows)), make([]*O, len(rows))
	for i, row := range rows {
		objects[i] = O{set.add(row)}
		pointers[i] = &objects[i]
	}
	return pointers
}

// wrapFound turns what a look-up found into schema objects that are each other's siblings.
func wrapFound[O object[T], K comparable, T any](v view, found map[K]T) map[K]*O {
	set, objects := newSet[T](v), make(map[K]*O, len(found))
	for key, row := range found {
		objects[key] = &O{set.add(row)}
	}
	return objects
}

// wrapOne returns the schema object of a row that has no siblings, or nil for none.
func wrapOne[O object[*T], T any](v view, row *T, err error) (*O, error) {
	if row == nil || err != nil {
		return nil, err
	}
	return &O{newSet[*T](v).add(row)}, nil
}

func load[T any, K comparable, V any](s sibling[T], relation any, keyOf func(T) K, fetch loaders.Fetch[K, V]) (V, error) {
	return loaders.Load(s.set.ctx, &s.set.Set, s.row, relation, keyOf, fetch)
}

func itself[T any](row T) T { return row }

// withArguments names a relation that depends on a field's arguments.
func withArguments(arguments ...any) string {
	name, _ := json.Marshal(arguments)
	return string(name)
}

// byID looks rows up, and makes them each other's siblings.
func byID[O object[T], T any](v view, find func(context.Context, []model.ID) (map[model.ID]T, error)) loaders.Fetch[model.ID, *O] {
	return func(ctx context.Context, ids []model.ID) (map[model.ID]*O, error) {
		found, err := find(ctx, ids)
		return wrapFound[O](v, found), err
	}
}

func (s sibling[T]) loadPage(relation string, id func(T) model.ID) (*Page, error) {
	return load(s, relation, id, byID[Page](s.set.view, s.set.Pages))
}

func (s sibling[T]) loadRevision(relation string, id func(T) model.ID) (*Revision, error) {
	return load(s, relation, id, byID[Revision](s.set.view, s.set.Revisions))
}

func (s sibling[T]) loadUser(relation string, id func(T) model.ID) (*User, error) {
	return load(s, relation, id, byID[User](s.set.view, s.set.Users))
}

// required is for a non-null field whose object was deleted while the response was being made.
func required[O any](object *O, err error) (*O, error) {
	if object == nil && err == nil {
		return nil, model.NotFound("the page has been deleted")
	}
	return object, err
}

// unlessDeleted is for a nullable page, which not even those who may see deleted pages get.
func unlessDeleted(page *Page, err error) (*Page, error) {
	if page == nil || page.row.Deleted {
		return nil, err
	}
	return page, err
}

// RevisionConnection is one window of a list of revisions.
type RevisionConnection struct {
	Nodes    []*Revision
	PageInfo model.PageInfo
}

func revisionConnection(set *siblings[*model.Revision], list model.Revisions) RevisionConnection {
	return RevisionConnection{wrapAll[Revision](set, list.Nodes), list.PageInfo}
}

// connections makes the revisions of all lists each other's siblings, and files each list under its owner.
func connections[K comparable](v view, owners []K, id func(K) model.ID, lists map[model.ID]model.Revisions) map[K]RevisionConnection {
	set, all := newSet[*model.Revision](v), make(map[K]RevisionConnection, len(owners))
	for _, owner := range owners {
		all[owner] = revisionConnection(set, lists[id(owner)])
	}
	return all
}

func pageID(page *wiki.Page) model.ID { return page.ID }

func window(first int, after *string) model.Window {
	return model.Window{First: first, After: model.Value(after)}
}
