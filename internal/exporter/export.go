// Package exporter writes the wiki as a MediaWiki XML export.
package exporter

import (
	"cmp"
	"context"
	"io"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/dump"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/site"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Extent says which of each page's revisions an export has.
type Extent int

// The extents of an export.
const (
	History Extent = iota
	Latest
	// Stable is the wiki of a viewer without viewpending: a reviewable page's stable revision if it has one,
	// and any other page's latest.
	Stable
)

// Report sums up an export.
type Report struct {
	Pages, Revisions int
	// Replaced counts the characters that XML cannot hold, which were written as U+FFFD.
	Replaced int
}

// exporter is one run of Export.
type exporter struct {
	policy *policy.Policy
	site   *site.Site
	now    time.Time
	tx     *store.Tx
	writer *dump.Writer
	extent Extent
	report Report
	// run is of the page that is being written.
	run *run
}

// run is what one page's revisions so far mean for the next.
type run struct {
	// previous is the revision written last, and origins the revisions that first had its texts, by role.
	previous model.Revision
	origins  map[string]int64
}

func newRun() *run { return &run{origins: map[string]int64{}} }

// Export writes the wiki as it is at one moment, without deleted pages and hidden parts.
func Export(ctx context.Context, w *wiki.Wiki, out io.Writer, extent Extent) (Report, error) {
	e := &exporter{policy: w.Policy(), extent: extent}
	err := w.Store().Snapshot(ctx, func(tx *store.Tx) error {
		e.tx = tx
		e.now = w.Now()
		version, err := tx.SiteVersion(ctx)
		if err != nil {
			return err
		}
		if e.site, err = w.SiteAt(ctx, version); err != nil {
			return err
		}
		e.writer = dump.NewWriter(out, exportedSite(w.Settings().Server.SiteName, e.site))
		return tx.EachStretch(ctx, e.pick, func(stretch store.Stretch) error { return e.write(ctx, stretch) })
	})
	if err != nil {
		// Left open, the document cannot pass for a whole one.
		return e.report, err
	}
	e.report.Replaced = e.writer.Replaced()
	return e.report, e.writer.Close()
}

func exportedSite(name string, wikiSite *site.Site) dump.Site {
	const undetermined = "und"
	exported := dump.Site{Name: name, Generator: dump.Generator, Case: dump.CaseFirstLetter}
	exported.Language = cmp.Or(wikiSite.Language().Tag, undetermined)
	if wikiSite.Get(model.NamespaceMain).CaseSensitive {
		exported.Case = dump.CaseSensitive
	}
	for _, n := range wikiSite.AllWithVirtual() {
		exported.Namespaces = append(exported.Namespaces, dump.Namespace{ID: n.ID, Name: n.Name, CaseSensitive: n.CaseSensitive})
	}
	return exported
}

// view is a page as the export has it, or nil.
func (e *exporter) view(page *model.Page) *policy.ViewedPage {
	return e.policy.View(policy.Viewer{SeesPending: e.extent != Stable}, page, e.now)
}

// pick numbers the revisions of a page that the export has.
func (e *exporter) pick(page *model.Page) (first, last int) {
	last = model.Value(e.view(page)).Latest.Seq
	if e.extent == History {
		return 1, last
	}
	return max(last, 1), last
}

func (e *exporter) write(ctx context.Context, stretch store.Stretch) error {
	revisions := stretch.Revisions
	authorIDs := make([]model.ID, len(revisions))
	for i, stored := range revisions {
		revisions[i] = policy.WithoutHiddenParts(stored)
		authorIDs[i] = revisions[i].AuthorID
	}
	authors, err := e.tx.Authors(ctx, authorIDs)
	if err != nil {
		return err
	}
	texts, err := e.tx.Texts(ctx, stretch.Hashes())
	if err != nil {
		return err
	}
	for _, r := range revisions {
		if e.run == nil || e.run.previous.PageID != r.PageID {
			if err := e.startPage(stretch.Pages[r.PageID]); err != nil {
				return err
			}
		}
		if err := e.writer.Revision(e.run.revision(r, authors[r.AuthorID], texts)); err != nil {
			return err
		}
		e.report.Revisions++
	}
	return nil
}

func (e *exporter) startPage(page *model.Page) error {
	e.run = newRun()
	e.report.Pages++
	return e.writer.Page(exportedPage(e.site, &e.view(page).Page))
}

func exportedPage(wikiSite *site.Site, page *model.Page) dump.Page {
	return dump.Page{ID: int64(page.ID), Title: wikiSite.Format(page.Title), Namespace: &page.Title.Namespace, Redirect: page.Links.Redirect}
}

// revision adds the page's next revision to the run.
func (e *run) revision(r *model.Revision, author store.Author, texts map[model.Hash]string) dump.Revision {
	previous := e.previous
	e.previous = *r
	exported := dump.Revision{
		// Whole seconds are all that most readers of exports take.
		ID: int64(r.ID), ParentID: int64(previous.ID), Timestamp: r.CreatedAt.Truncate(time.Second), Minor: r.Minor, SHA1: r.SHA1,
		Contributor: contributorOf(author), Comment: r.Summary, CommentHidden: r.Hidden.Has(model.PartSummary),
	}
	exported.Contributor.Hidden = r.Hidden.Has(model.PartAuthor)
	for _, slot := range r.Content {
		if slot.Hash.IsZero() || previous.Content.Slot(slot.Role) != slot {
			e.origins[slot.Role] = exported.ID
		}
		exported.Slots = append(exported.Slots, dump.Slot{
			Role: slot.Role, Model: slot.Model, Format: formatOf(slot.Model), Origin: e.origins[slot.Role],
			Text: texts[slot.Hash], Size: slot.Size, Absent: slot.Hash.IsZero(), Hidden: r.Hidden.Has(model.PartContent),
		})
	}
	if len(exported.Slots) == 1 {
		exported.Slots[0].SHA1 = r.SHA1
	}
	return exported
}

func contributorOf(author store.Author) dump.Contributor {
	switch {
	case author.Kind == model.UserKindAccount:
		return dump.Contributor{Name: author.Name, ID: int64(author.ID)}
	case author.SourceID != nil:
		return dump.Contributor{Name: author.Name, ID: *author.SourceID}
	}
	return dump.Contributor{Name: author.Name, IsAddress: author.ID != 0}
}

// formatOf is the media type in which MediaWiki keeps a content model. For an unknown one it is left to the reader.
func formatOf(contentModel string) string {
	switch contentModel {
	case model.ModelWikitext, "proofread-page", "proofread-index":
		return "text/x-wiki"
	case model.ModelText, "Scribunto":
		return "text/plain"
	case model.ModelMarkdown:
		return "text/markdown"
	case "css", "sanitized-css":
		return "text/css"
	case "javascript":
		return "text/javascript"
	}
	if contentModel == model.ModelJSON || strings.HasPrefix(contentModel, "wikibase-") {
		return "application/json"
	}
	return ""
}
