package wiki

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// A walk goes no deeper and no wider than this, whatever the templates say.
const (
	maxIncludeDepth = 40
	maxIncludes     = 1000
)

// Includes is what one version of a page transcludes.
type Includes struct {
	List []model.Include
	// Stale says that a template has been created, deleted or changed since the revision in the list.
	Stale bool
}

type includeMode int

const (
	// latestIncludes renders the latest version, unreviewedIncludes a published one that no review pins,
	// stableIncludes one that a review does, and reviewedIncludes is for making that review's record.
	latestIncludes includeMode = iota
	unreviewedIncludes
	stableIncludes
	reviewedIncludes
)

// walk follows the templates of one revision, level by level.
type walk struct {
	Includes
	mode  includeMode
	title model.Title
	// recorded is what a review recorded, or for a new auto-review what it carries over.
	recorded map[model.Title]model.ID
	// record is what a new review is to record.
	record []model.Include
	seen   map[model.Title]bool
	// reading are the revisions whose text names the next level, and next the titles that they name.
	reading []model.ID
	next    []model.Title
}

func newWalk(mode includeMode, title model.Title, revision model.ID, recorded []model.Include) *walk {
	w := &walk{mode: mode, title: title, reading: []model.ID{revision}, seen: map[model.Title]bool{}, recorded: map[model.Title]model.ID{}}
	for _, include := range recorded {
		w.recorded[include.Title] = include.RevisionID
	}
	return w
}

// Includes finds what a version of each page transcludes, nested templates too. For a page without a stable
// revision, the stable version is what readers get.
func (s *Session) Includes(ctx context.Context, pages []*Page, version model.Version) (map[model.ID]Includes, error) {
	pinned := func(page *Page) bool {
		return version == model.VersionStable && page.Stable.ID != 0 && s.settings.Review.StableIncludes
	}
	var reviewed []model.ID
	for _, page := range pages {
		if pinned(page) {
			reviewed = append(reviewed, page.Stable.ID)
		}
	}
	records, err := s.read.RecordedIncludes(ctx, reviewed)
	if err != nil {
		return nil, err
	}
	walks := make([]*walk, len(pages))
	for i, page := range pages {
		switch {
		case version == model.VersionLatest:
			walks[i] = newWalk(latestIncludes, page.Title, page.Latest.ID, nil)
		case pinned(page):
			walks[i] = newWalk(stableIncludes, page.Title, page.Stable.ID, records[page.Stable.ID])
		case page.Stable.ID != 0:
			walks[i] = newWalk(unreviewedIncludes, page.Title, page.Stable.ID, nil)
		default:
			walks[i] = newWalk(unreviewedIncludes, page.Title, page.Published.ID, nil)
		}
	}
	if err := s.walk(ctx, walks, nil); err != nil {
		return nil, err
	}
	includes := make(map[model.ID]Includes, len(pages))
	for i, page := range pages {
		includes[page.ID] = walks[i].Includes
	}
	return includes, nil
}

// walk takes all walks a level at a time, so that the statements depend on the depth and not on their number.
// Known are revisions that need not be read.
func (s *Session) walk(ctx context.Context, walks []*walk, known map[model.ID]*model.Revision) (err error) {
	if known == nil {
		var roots []model.ID
		for _, w := range walks {
			roots = append(roots, w.reading...)
		}
		if known, err = s.Revisions(ctx, roots); err != nil {
			return err
		}
	}
	for depth := range maxIncludeDepth {
		titles, err := s.nameNextLevel(ctx, walks, known, depth > 0)
		if err != nil || len(titles) == 0 {
			return err
		}
		templates, err := s.PagesByTitle(ctx, titles)
		if err != nil {
			return err
		}
		ids := map[model.ID]bool{}
		for _, w := range walks {
			for _, title := range w.next {
				if template := templates[title]; template != nil {
					ids[template.Latest.ID], ids[template.Stable.ID], ids[w.recorded[title]] = true, true, true
				}
			}
		}
		if known, err = s.Revisions(ctx, slices.Sorted(maps.Keys(ids))); err != nil {
			return err
		}
		for _, w := range walks {
			for _, title := range w.next {
				w.include(title, templates[title], known)
			}
		}
	}
	return nil
}

// nameNextLevel scans what each walk is reading, and returns the titles that are new to any of them.
func (s *Session) nameNextLevel(ctx context.Context, walks []*walk, known map[model.ID]*model.Revision, transcluded bool) ([]model.Title, error) {
	scanned := map[model.ID][]string{}
	var slots []model.Slot
	for _, w := range walks {
		for _, id := range w.reading {
			if r := known[id]; r != nil && r.Content.Main().Model == model.ModelWikitext {
				slots = append(slots, r.Content.Main())
			}
		}
	}
	texts, err := s.Texts(ctx, slots)
	if err != nil {
		return nil, err
	}
	var titles []model.Title
	asked := map[model.Title]bool{}
	for _, w := range walks {
		w.next = nil
		for _, id := range w.reading {
			if _, done := scanned[id]; !done && known[id] != nil {
				links := s.site.scan(texts[known[id].Content.Main().Hash], transcluded)
				if scanned[id] = links.Includes; transcluded && links.Redirect != "" {
					scanned[id] = []string{":" + links.Redirect}
				}
			}
			for _, name := range scanned[id] {
				if strings.HasPrefix(name, "/") {
					name = ":" + s.site.Format(w.title) + strings.TrimRight(name, "/")
				}
				title, err := s.site.ParseIn(name, model.NamespaceTemplate)
				if err != nil || w.seen[title] || len(w.seen) == maxIncludes {
					continue
				}
				if w.seen[title], w.next = true, append(w.next, title); !asked[title] {
					asked[title], titles = true, append(titles, title)
				}
			}
		}
		w.reading = nil
	}
	return titles, nil
}

// include picks the revision of one template, which is nil if there is no such page.
func (w *walk) include(title model.Title, template *Page, known map[model.ID]*model.Revision) {
	recorded, wasRecorded := w.recorded[title]
	var id model.ID
	switch {
	case template == nil:
		w.Stale = w.Stale || recorded != 0
	case w.mode == latestIncludes:
		id = template.Latest.ID
	case w.mode == unreviewedIncludes:
		id = policy.UnreviewedInclude(&template.Page, template.Standing)
	case w.mode == reviewedIncludes && !wasRecorded:
		id = policy.RecordedInclude(&template.Page, template.Standing)
		recorded = id
	default:
		var pinned bool
		id, pinned = policy.StableInclude(&template.Page, template.Standing, known[recorded])
		used, latest := known[id], known[template.Latest.ID]
		w.Stale = w.Stale || wasRecorded && !pinned || used == nil || latest == nil || !used.SameContent(latest)
	}
	w.List = append(w.List, model.Include{Title: title, RevisionID: id})
	w.record = append(w.record, model.Include{Title: title, RevisionID: recorded})
	w.reading = append(w.reading, id)
}

// recordIncludes keeps the templates of a revision that is being reviewed, and returns them. An auto-review
// carries over the record of the previous stable revision.
func (p *pageWork) recordIncludes(r, previous *model.Revision) ([]model.Include, error) {
	if !p.settings.Review.StableIncludes || p.policy.ProtectionMode() {
		return nil, nil
	}
	if text, err := p.mainText(r); err != nil || !strings.Contains(text, "{{") {
		return nil, err
	}
	var carried []model.Include
	if previous != nil {
		records, err := p.tx.RecordedIncludes(p.ctx, []model.ID{previous.ID})
		if err != nil {
			return nil, err
		}
		carried = records[previous.ID]
	}
	w := newWalk(reviewedIncludes, p.page.Title, r.ID, carried)
	if err := p.walk(p.ctx, []*walk{w}, map[model.ID]*model.Revision{r.ID: r}); err != nil || len(w.record) == 0 {
		return nil, err
	}
	p.tx.RecordIncludes(r, w.record)
	return w.record, nil
}

// refreshIncludes is all that reviewing a revision again at the same level does.
func (p *pageWork) refreshIncludes(r *model.Revision, comment string) error {
	records, err := p.tx.RecordedIncludes(p.ctx, []model.ID{r.ID})
	if err != nil {
		return err
	}
	record, err := p.recordIncludes(r, nil)
	if err != nil || record == nil || slices.Equal(record, records[r.ID]) {
		return err
	}
	p.record(model.LogReview, "refresh", r.ID, comment, details{"level": r.Flag.Level})
	if r.ID == p.standing().Published.ID {
		p.announce(model.EventKindPublished, r.ID)
	}
	return nil
}
