package wiki

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// maxKeptID leaves the sequences room, and is the largest number that every JSON client reads exactly.
const maxKeptID = 1<<53 - 1<<40

// importWork is one transaction of an import. It may run again, so it changes nothing that it was given.
type importWork struct {
	*work
	accept bool
	// renumber lets pages take new ids. Without it, those that need any are postponed.
	renumber bool
	started  time.Time

	counts ImportCounts
	entry  model.LogEntry
	notes  []string
	// again are the pages that meet one which this transaction changes.
	again, postponed []*sourcePage
}

// arrival is a page that the transaction creates or changes.
type arrival struct {
	*sourcePage
	match
	// pageID and revisionIDs, which go with added, are 0 until those that cannot be kept are replaced.
	pageID      model.ID
	revisionIDs []model.ID
	// titleFree says that no page has the title which the file gives.
	titleFree bool
}

func (w *importWork) importPages(pages []*sourcePage) error {
	sources := make([]store.Source, len(pages))
	for i, page := range pages {
		sources[i] = page.source
	}
	w.tx.LockImports()
	histories, err := w.tx.LockHistories(w.ctx, sources)
	if err != nil {
		return err
	}
	arrivals, err := w.keepIDs(w.choose(pages, indexCandidates(histories)), histories)
	if err != nil || len(arrivals) == 0 {
		return err
	}
	if err := w.replaceIDs(arrivals); err != nil {
		return err
	}
	return w.writeArrivals(arrivals)
}

// choose picks the pages that bring something new and may.
func (w *importWork) choose(pages []*sourcePage, stored candidates) (arrivals []*arrival) {
	titles, ids, changed := map[model.Title]bool{}, map[model.ID]bool{}, map[*store.History]bool{}
	for _, page := range pages {
		source := page.source
		if titles[source.Title] || ids[source.ID] || slices.ContainsFunc(stored.of(source), func(h *store.History) bool { return changed[h] }) {
			w.again = append(w.again, page)
			continue
		}
		m := stored.find(page)
		obstacle, news := m.obstacle(source), len(m.added)+len(m.filled) > 0
		switch {
		case news && obstacle != "":
			w.counts.SkippedPages++
			w.note("Skipped %q: %s.", page.Title, obstacle)
		case news || obstacle == "" && w.accepts(m.history.Page, m.history.Revisions[len(m.history.Revisions)-1]):
			titles[source.Title], ids[source.ID], changed[m.history] = true, source.ID != 0, true
			arrivals = append(arrivals, &arrival{sourcePage: page, match: m, titleFree: stored.holder(source.Title) == nil})
		default:
			w.counts.UnchangedPages++
		}
	}
	return arrivals
}

// keepIDs gives the arrivals those of the file's ids that are free, and moves the sequences past them.
// It returns the arrivals that are not postponed.
func (w *importWork) keepIDs(arrivals []*arrival, stored []*store.History) (ready []*arrival, err error) {
	var wanted []model.ID
	for _, a := range arrivals {
		for _, r := range a.added {
			wanted = append(wanted, r.ID)
		}
	}
	taken, err := w.tx.TakenRevisionIDs(w.ctx, wanted)
	if err != nil {
		return nil, err
	}
	pages, revisions := idPool{taken: map[model.ID]bool{}}, idPool{taken: map[model.ID]bool{}}
	for _, id := range taken {
		revisions.taken[id] = true
	}
	for _, h := range stored {
		pages.taken[h.Page.ID] = true
	}
	for _, a := range arrivals {
		if a.history != nil {
			a.pageID = a.history.Page.ID
		} else {
			a.pageID = pages.keep(a.source.ID)
		}
		for _, r := range a.added {
			a.revisionIDs = append(a.revisionIDs, revisions.keep(r.ID))
		}
		if w.renumber || a.pageID != 0 && !slices.Contains(a.revisionIDs, 0) {
			ready = append(ready, a)
		} else {
			w.postponed = append(w.postponed, a.sourcePage)
		}
	}
	w.tx.SkipIDs(store.PageIDs, pages.highest)
	w.tx.SkipIDs(store.RevisionIDs, revisions.highest)
	return ready, nil
}

type idPool struct {
	taken   map[model.ID]bool
	highest model.ID
}

// keep takes an id, or returns 0 if it cannot be had.
func (p *idPool) keep(id model.ID) model.ID {
	if id > maxKeptID || p.taken[id] {
		return 0
	}
	p.taken[id], p.highest = true, max(p.highest, id)
	return id
}

// replaceIDs numbers what has no id yet, and reports each id of the file that is lost.
func (w *importWork) replaceIDs(arrivals []*arrival) error {
	var pages, revisions []*model.ID
	for _, a := range arrivals {
		if a.pageID == 0 {
			pages = append(pages, &a.pageID)
		}
		for i, id := range a.revisionIDs {
			if id == 0 {
				revisions = append(revisions, &a.revisionIDs[i])
			}
		}
	}
	for sequence, places := range map[store.Sequence][]*model.ID{store.PageIDs: pages, store.RevisionIDs: revisions} {
		ids, err := w.tx.NextIDs(w.ctx, sequence, len(places))
		if err != nil {
			return err
		}
		for i, id := range ids {
			*places[i] = id
		}
	}
	for _, a := range arrivals {
		w.noteRenumbering(a)
	}
	return nil
}

func (w *importWork) noteRenumbering(a *arrival) {
	const examples = 5
	var changes []string
	if a.history == nil && a.source.ID != 0 && a.pageID != a.source.ID {
		w.counts.RenumberedPages++
		changes = append(changes, fmt.Sprintf("page %d is now %d", a.source.ID, a.pageID))
	}
	count := 0
	for i, r := range a.added {
		if r.ID != 0 && r.ID != a.revisionIDs[i] {
			if count++; count <= examples {
				changes = append(changes, fmt.Sprintf("revision %d is now %d", r.ID, a.revisionIDs[i]))
			}
		}
	}
	if w.counts.RenumberedRevisions += count; count > examples {
		changes = append(changes, fmt.Sprintf("and %d more", count-examples))
	}
	if len(changes) > 0 {
		w.note("Renumbered in %q: %s.", a.Title, strings.Join(changes, ", "))
	}
}

func (w *importWork) writeArrivals(arrivals []*arrival) error {
	var added []*sourceRevision
	var created []*model.Page
	pages := make([]*model.Page, len(arrivals))
	for i, a := range arrivals {
		if added = append(added, a.added...); a.history != nil {
			pages[i] = a.history.Page
		} else {
			pages[i] = &model.Page{ID: a.pageID, Title: a.source.Title}
			created = append(created, pages[i])
		}
	}
	authors, err := w.credit(added)
	if err != nil {
		return err
	}
	w.tx.CreatePages(created)
	rows := make([]store.ImportedRevision, 0, len(added))
	var ids []model.ID
	var sources []store.Source
	for i, a := range arrivals {
		p := &pageImport{pageWork: w.adopt(store.Opened{Page: pages[i]}), run: w, arrival: a}
		if err := p.build(authors); err != nil {
			return fmt.Errorf("page %q: %w", a.Title, err)
		}
		if rows = append(rows, p.rows...); p.bringsLatest {
			ids, sources = append(ids, a.pageID), append(sources, a.source)
		}
	}
	w.tx.PutSources(ids, sources)
	return w.tx.CopyRevisions(w.ctx, rows)
}

func (w *importWork) note(format string, args ...any) {
	w.notes = append(w.notes, fmt.Sprintf(format, args...))
}
