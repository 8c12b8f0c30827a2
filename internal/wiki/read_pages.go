package wiki

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Pages finds pages by id. A viewer with deletedtext gets deleted ones too.
func (s *Session) Pages(ctx context.Context, ids []model.ID) (map[model.ID]*Page, error) {
	stored, err := s.read.Pages(ctx, ids)
	return viewPages(s, stored), err
}

// PagesByTitle finds the pages that have these titles.
func (s *Session) PagesByTitle(ctx context.Context, titles []model.Title) (map[model.Title]*Page, error) {
	stored, err := s.read.PagesByTitle(ctx, titles)
	return viewPages(s, stored), err
}

// Page finds a page that is not deleted, by exactly one of its id and its title. It returns nil if there is none.
func (s *Session) Page(ctx context.Context, id *model.ID, title *string) (*Page, error) {
	at, err := s.locate(ctx, "id", id, title)
	if err != nil {
		return nil, err
	}
	if id == nil {
		pages, err := s.PagesByTitle(ctx, []model.Title{at.Title})
		return pages[at.Title], err
	}
	pages, err := s.Pages(ctx, []model.ID{*id})
	if err != nil {
		return nil, err
	}
	if page := pages[*id]; page != nil && !page.Deleted {
		return page, nil
	}
	return nil, nil
}

// PageList is a list of pages that can be read a window at a time, and counted.
type PageList struct {
	session *Session
	query   store.PageQuery
}

// Check refuses a window that Read would refuse.
func (l PageList) Check(window model.Window) error { return l.query.Check(window) }

// Read returns one window of the list.
func (l PageList) Read(ctx context.Context, window model.Window) (model.Connection[*Page], error) {
	stored, err := l.session.read.ListPages(ctx, l.query, window)
	connection := model.Connection[*Page]{
		Nodes:    make([]*Page, 0, len(stored.Nodes)),
		PageInfo: stored.PageInfo,
		CursorOf: func(page *Page) string { return stored.CursorOf(&page.Page) },
	}
	for _, page := range stored.Nodes {
		if viewed := l.session.viewPage(page); viewed != nil {
			connection.Nodes = append(connection.Nodes, viewed)
		}
	}
	return connection, err
}

// Arranged returns a list of pages by title in another order.
func (l PageList) Arranged(arrangement model.Arrangement) PageList {
	l.query.Arrangement = arrangement
	return l
}

// Count returns the length of the list.
func (l PageList) Count(ctx context.Context) (int, error) {
	return l.session.read.CountPages(ctx, l.query)
}

// AllPages lists pages by namespace and title.
func (s *Session) AllPages(filter model.PageFilter) (PageList, error) {
	return s.pageList(store.PageQuery{List: store.AllPages}, filter)
}

// StabilizedPages lists the pages that have review settings of their own.
func (s *Session) StabilizedPages(filter model.PageFilter) (PageList, error) {
	return s.pageList(store.PageQuery{List: store.StabilizedPages}, filter)
}

// ProblemPages lists the deferred pages, longest waiting first.
func (s *Session) ProblemPages(tag *string, filter model.PageFilter) (PageList, error) {
	return s.pageList(store.PageQuery{List: store.ProblemPages, Tag: tag}, filter)
}

// UnreviewedPages lists the reviewable pages that have no revision accepted at this level or above.
func (s *Session) UnreviewedPages(level int, filter model.PageFilter) (PageList, error) {
	if err := s.actor.Need(model.RightUnreviewedPages); err != nil {
		return PageList{}, err
	}
	if top := s.Policy().TopLevel(); level < 1 || level > top {
		return PageList{}, model.BadInput("level must be from 1 to %d, not %d", top, level)
	}
	return s.pageList(store.PageQuery{List: store.UnreviewedPages, Level: level}, filter)
}

// DeletedPages lists the deleted pages.
func (s *Session) DeletedPages(filter model.PageFilter) (PageList, error) {
	if err := s.actor.Need(model.RightDeletedText); err != nil {
		return PageList{}, err
	}
	return s.pageList(store.PageQuery{List: store.DeletedPages}, filter)
}

// Watchlist lists the pages that the actor watches.
func (s *Session) Watchlist() (PageList, error) {
	return s.pageList(store.PageQuery{List: store.AllPages}, model.PageFilter{Watched: new(true)})
}

// PendingPages lists the review queue.
func (s *Session) PendingPages(ctx context.Context, filter model.PendingFilter, order model.Order) (PageList, error) {
	filter, err := s.site.PendingFilter(filter)
	if err != nil {
		return PageList{}, err
	}
	if err := s.viewer().MayAskByRisk(filter.RiskBounds(), order); err != nil {
		return PageList{}, err
	}
	query := store.PageQuery{
		List: store.PendingPages, Scope: s.scope(), Order: order, Risk: filter.RiskBounds(),
		Namespaces: s.site.FilterNamespaces(filter.Namespaces), Category: filter.Category,
		Redirect: filter.Redirect, Watched: filter.Watched, Since: filter.Since, Until: filter.Until, MaxSizeDelta: filter.MaxSizeDelta,
	}
	if filter.Author != nil {
		author, err := s.User(ctx, *filter.Author)
		if err != nil {
			return PageList{}, err
		}
		// A name that nobody has is the user 0, whom no filter finds.
		query.Author = new(model.Value(author))
	}
	return PageList{session: s, query: query}, nil
}

func (s *Session) pageList(query store.PageQuery, filter model.PageFilter) (PageList, error) {
	category, err := s.site.FilterCategory(filter.Category)
	if err != nil {
		return PageList{}, err
	}
	query.Scope = s.scope()
	query.Namespaces = s.site.FilterNamespaces(filter.Namespaces)
	query.Category = category
	query.Redirect = filter.Redirect
	query.Watched = filter.Watched
	query.Prefix = s.titleBound(&query, filter, filter.TitlePrefix, func(namespace, named int) bool { return namespace == named })
	query.From = s.titleBound(&query, filter, filter.FromTitle, func(namespace, named int) bool { return namespace >= named })
	query.To = s.titleBound(&query, filter, filter.ToTitle, func(namespace, named int) bool { return namespace <= named })
	return PageList{session: s, query: query}, nil
}

// titleBound reads a title in a filter. Without a namespace prefix it applies within each of the filter's
// namespaces, if it has any. Otherwise it names one namespace, and keep says which others stay in the list.
func (s *Session) titleBound(query *store.PageQuery, filter model.PageFilter, raw *string,
	keep func(namespace, named int) bool) func(int) (string, bool) {
	if model.Value(raw) == "" {
		return nil
	}
	title, prefixed := s.site.Prefix(*raw, model.NamespaceMain)
	if !prefixed && filter.Namespaces != nil {
		return func(namespace int) (string, bool) {
			title, _ := s.site.Prefix(*raw, namespace)
			return title.Name, true
		}
	}
	if query.Namespaces == nil {
		for _, namespace := range s.site.All() {
			query.Namespaces = append(query.Namespaces, namespace.ID)
		}
	}
	query.Namespaces = slices.DeleteFunc(query.Namespaces, func(namespace int) bool { return !keep(namespace, title.Namespace) })
	return func(namespace int) (string, bool) { return title.Name, namespace == title.Namespace }
}

// maxStatDays bounds reviewStats.
const maxStatDays = 366

// ReviewStats sums up reviewing, in one namespace or in all, over the last days.
func (s *Session) ReviewStats(ctx context.Context, namespace *int, days int) (*model.ReviewStats, error) {
	if err := s.actor.Need(model.RightViewPending); err != nil {
		return nil, err
	}
	if days < 1 || days > maxStatDays {
		return nil, model.BadInput("days must be from 1 to %d, not %d", maxStatDays, days)
	}
	return s.read.ReviewStats(ctx, s.scope(), namespace, days)
}
