package exporter

import (
	"context"
	"io"
	"maps"

	"github.com/stetwiki/stet/internal/dump"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Service exports pages as the session that it is given.
type Service struct{ wiki *wiki.Wiki }

// New returns the export of a wiki's single pages.
func New(w *wiki.Wiki) *Service { return &Service{wiki: w} }

// Pages writes the latest revision of pages that the session's reads returned, without hidden parts.
func (x *Service) Pages(ctx context.Context, s *wiki.Session, pages []*wiki.Page, out io.Writer) error {
	var ids, authorIDs []model.ID
	var slots []model.Slot
	for _, page := range pages {
		ids = append(ids, page.Latest.ID)
	}
	latest, err := s.Revisions(ctx, ids)
	if err != nil {
		return err
	}
	// A viewer with deletedtext still gets the revision of a page that was deleted since it was read.
	maps.DeleteFunc(latest, func(_ model.ID, r *model.Revision) bool { return r.Deleted })
	for id, r := range latest {
		latest[id] = policy.WithoutHiddenParts(r)
		authorIDs = append(authorIDs, latest[id].AuthorID)
		slots = append(slots, latest[id].Content...)
	}
	texts, err := s.Texts(ctx, slots)
	if err != nil {
		return err
	}
	authors, err := x.wiki.Store().Authors(ctx, authorIDs)
	if err != nil {
		return err
	}
	writer := dump.NewWriter(out, exportedSite(s.Settings().Server.SiteName, s.Site()))
	for _, page := range pages {
		r := latest[page.Latest.ID]
		// The page was deleted a moment ago.
		if r == nil {
			continue
		}
		if err := writer.Page(exportedPage(s.Site(), &page.Page)); err != nil {
			return err
		}
		revision := newRun().revision(r, authors[r.AuthorID], texts)
		revision.ParentID = int64(r.ParentID)
		if err := writer.Revision(revision); err != nil {
			return err
		}
	}
	return writer.Close()
}
