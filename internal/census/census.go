// Package census counts a wiki's pages, revisions and accounts, as far as they exist for a viewer.
package census

import (
	"context"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Service counts as the session that it is given.
type Service struct{ wiki *wiki.Wiki }

// New returns the census of a wiki.
func New(w *wiki.Wiki) *Service { return &Service{wiki: w} }

// Take counts the whole wiki. It reads every page's row.
func (c *Service) Take(ctx context.Context, s *wiki.Session) (model.Census, error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return model.Census{}, err
	}
	return c.wiki.Store().Census(ctx, s.Scope(), s.Settings().Trust.ContentNamespaces)
}

// Categories counts the members of categories, by their names. It leaves out one that has none.
func (c *Service) Categories(ctx context.Context, s *wiki.Session, names []string) (map[string]model.CategorySize, error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return nil, err
	}
	return c.wiki.Store().CategorySizes(ctx, s.Scope(), names)
}

// Tags counts the revisions that have each of these tags.
func (c *Service) Tags(ctx context.Context, s *wiki.Session, names []string) (map[string]int, error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return nil, err
	}
	return c.wiki.Store().TagCounts(ctx, s.Scope(), names)
}
