package resolvers

import (
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Reference is an object of which only the id may be known yet. The executor follows it unless a query asks for
// nothing else, so `stable { id }` reads no revision. Only an id that the viewer may know can be a reference.
type Reference interface {
	Follow() (any, error)
}

func (p *Page) Follow() (any, error) {
	if p == nil || p.follow == nil {
		return p, nil
	}
	return p.follow()
}

func (r *Revision) Follow() (any, error) {
	if r == nil || r.follow == nil {
		return r, nil
	}
	return r.follow()
}

func (s sibling[T]) referToPage(relation string, id func(T) model.ID) *Page {
	follow := func() (any, error) { return required(s.loadPage(relation, id)) }
	return &Page{sibling[*wiki.Page]{row: &wiki.Page{Page: model.Page{ID: id(s.row)}}, follow: follow}}
}

// referToRevision returns nil for the id 0.
func (s sibling[T]) referToRevision(relation string, id func(T) model.ID) *Revision {
	if id(s.row) == 0 {
		return nil
	}
	follow := func() (any, error) { return required(s.loadRevision(relation, id)) }
	return &Revision{sibling[*model.Revision]{row: &model.Revision{ID: id(s.row)}, follow: follow}}
}
