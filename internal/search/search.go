// Package search finds pages by their titles and published texts, and keeps the index for that and for Page.includedBy.
// The index follows the feed, so it only suggests pages: each is checked as it is now, for its viewer.
package search

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/fulltext"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Service searches as the session that it is given.
type Service struct{ wiki *wiki.Wiki }

// New returns the search of a wiki.
func New(w *wiki.Wiki) *Service { return &Service{wiki: w} }

// Hit is a page that a search found.
type Hit struct {
	Page *wiki.Page
	// InTitle says that the title has all the words. Such hits come first.
	InTitle   bool
	document  document
	query     *fulltext.Query
	candidate store.Candidate
}

// Find returns one window of the pages that have a query's words, best first. Namespaces is nil for all.
func (f *Service) Find(ctx context.Context, s *wiki.Session, text string, namespaces []int,
	window model.Window) (model.Connection[*Hit], error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return model.Connection[*Hit]{}, err
	}
	query := fulltext.ParseQuery(text)
	c := &confirmation{ctx: ctx, session: s, read: &f.wiki.Store().Reader, query: &query, tiers: query.Tiers(), hits: map[model.ID]*Hit{}}
	asked := store.SearchQuery{
		Audience:   store.AudienceOf(s.Actor().Viewer().SeesPending),
		Namespaces: s.Site().FilterNamespaces(namespaces),
	}
	for _, tier := range c.tiers {
		asked.Tiers = append(asked.Tiers, tier.Lexemes)
	}
	found, err := c.read.Search(ctx, asked, window, c.confirm)
	if err != nil {
		return model.Connection[*Hit]{}, err
	}
	hits := model.Connection[*Hit]{PageInfo: found.PageInfo, CursorOf: func(hit *Hit) string { return found.CursorOf(hit.candidate) }}
	for _, candidate := range found.Nodes {
		hits.Nodes = append(hits.Nodes, c.hits[candidate.PageID])
	}
	return hits, nil
}

// Snippets quotes the published text of each hit.
func (f *Service) Snippets(ctx context.Context, hits []*Hit) (map[*Hit][]model.SnippetPart, error) {
	snippets := make(map[*Hit][]model.SnippetPart, len(hits))
	err := eachText(ctx, &f.wiki.Store().Reader, documentsOf(hits), quotedBytes, func(i int, text string) {
		snippets[hits[i]] = hits[i].query.Snippet(text)
	})
	return snippets, err
}

func documentsOf(hits []*Hit) []document {
	documents := make([]document, len(hits))
	for i, hit := range hits {
		documents[i] = hit.document
	}
	return documents
}

// confirmation checks one search's candidates.
type confirmation struct {
	ctx     context.Context
	session *wiki.Session
	read    *store.Reader
	query   *fulltext.Query
	tiers   []fulltext.Tier
	// hits has the confirmed ones, by page.
	hits map[model.ID]*Hit
}

func (c *confirmation) confirm(candidates []store.Candidate) ([]store.Candidate, error) {
	hits, err := c.keepCurrent(candidates)
	if err != nil {
		return nil, err
	}
	if c.query.NeedsConfirming() {
		if hits, err = c.keepUnbroken(hits); err != nil {
			return nil, err
		}
	}
	confirmed := make([]store.Candidate, len(hits))
	for i, hit := range hits {
		confirmed[i] = hit.candidate
		c.hits[hit.Page.ID] = hit
	}
	return confirmed, nil
}

// keepCurrent keeps the candidates that matched by what the viewer gets of their page now. One that matched by another
// text is dropped even if the present one matches too, since listing it would tell what the other had.
func (c *confirmation) keepCurrent(candidates []store.Candidate) ([]*Hit, error) {
	if len(candidates) == 0 {
		return nil, nil
	}
	ids := make([]model.ID, len(candidates))
	for i, candidate := range candidates {
		ids[i] = candidate.PageID
	}
	pages, documents, err := readDocuments(c.ctx, c.session, ids)
	if err != nil {
		return nil, err
	}
	var hits []*Hit
	for _, candidate := range candidates {
		now, exists := documents[candidate.PageID]
		sameText := now.revisionID == candidate.RevisionID || c.tiers[candidate.Tier()].InTitle
		// A page comes again if it is indexed anew between two rounds.
		if exists && now.title == candidate.Title && sameText && c.hits[candidate.PageID] == nil {
			hits = append(hits, &Hit{
				Page: pages[candidate.PageID], InTitle: c.tiers[candidate.Tier()].InTitle,
				document: now, query: c.query, candidate: candidate,
			})
		}
	}
	return hits, nil
}

// keepUnbroken keeps the hits in which the pieces of each word stand together.
func (c *confirmation) keepUnbroken(hits []*Hit) ([]*Hit, error) {
	broken := map[*Hit]bool{}
	err := eachText(c.ctx, c.read, documentsOf(hits), searchedBytes, func(i int, text string) {
		broken[hits[i]] = !c.query.Confirms(hits[i].document.title + " " + text)
	})
	return slices.DeleteFunc(hits, func(hit *Hit) bool { return broken[hit] }), err
}
