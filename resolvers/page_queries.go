package resolvers

import (
	"context"
	"sync"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func (Queries) Page(ctx context.Context, id *model.ID, title *string) (*Page, error) {
	v := viewOf(ctx)
	page, err := v.Page(ctx, id, title)
	return wrapOne[Page](v, page, err)
}

func (Queries) PagesByTitle(ctx context.Context, raw []string) ([]*Page, error) {
	if len(raw) > model.MaxFirst {
		return nil, model.BadInput("titles holds %d titles; ask for at most %d at a time", len(raw), model.MaxFirst)
	}
	v := viewOf(ctx)
	read, err := v.ReadTitles(ctx, raw)
	if err != nil {
		return nil, err
	}
	titles := make([]model.Title, len(read))
	for i, title := range read {
		if titles[i] = title.Title; title.Err != nil {
			return nil, model.BadInput("titles[%d]: %v", i, title.Err)
		}
	}
	found, err := v.PagesByTitle(ctx, titles)
	byTitle, pages := wrapFound[Page](v, found), make([]*Page, len(titles))
	for i, title := range titles {
		pages[i] = byTitle[title]
	}
	return pages, err
}

// PageConnection is one window of a list of pages. It reads only what is asked for.
type PageConnection struct {
	read  func() (model.Connection[*Page], error)
	count func() (int, error)
}

func (c *PageConnection) TotalCount() (int, error) { return c.count() }

func (c *PageConnection) Nodes() ([]*Page, error) {
	pages, err := c.read()
	return pages.Nodes, err
}

func (c *PageConnection) PageInfo() (model.PageInfo, error) {
	pages, err := c.read()
	return pages.PageInfo, err
}

func (v view) pageConnection(first int, after *string) func(wiki.PageList, error) (*PageConnection, error) {
	return func(list wiki.PageList, err error) (*PageConnection, error) {
		if err == nil {
			err = list.Check(window(first, after))
		}
		if err != nil {
			return nil, err
		}
		return &PageConnection{
			count: sync.OnceValues(func() (int, error) { return list.Count(v.ctx) }),
			read: sync.OnceValues(func() (model.Connection[*Page], error) {
				pages, err := list.Read(v.ctx, window(first, after))
				return model.Connection[*Page]{Nodes: wrapAll[Page](newSet[*wiki.Page](v), pages.Nodes), PageInfo: pages.PageInfo}, err
			}),
		}, nil
	}
}

func (Queries) Pages(ctx context.Context, filter *model.PageFilter, first int, after *string) (*PageConnection, error) {
	v := viewOf(ctx)
	return v.pageConnection(first, after)(v.AllPages(model.Value(filter)))
}

func (Queries) PendingPages(ctx context.Context, filter *model.PendingFilter, order model.Order, first int, after *string) (*PageConnection, error) {
	v := viewOf(ctx)
	return v.pageConnection(first, after)(v.PendingPages(model.Value(filter), order))
}

func (Queries) UnreviewedPages(ctx context.Context, level int, filter *model.PageFilter, first int, after *string) (*PageConnection, error) {
	v := viewOf(ctx)
	return v.pageConnection(first, after)(v.UnreviewedPages(level, model.Value(filter)))
}

func (Queries) ProblemPages(ctx context.Context, tag *string, filter *model.PageFilter, first int, after *string) (*PageConnection, error) {
	v := viewOf(ctx)
	return v.pageConnection(first, after)(v.ProblemPages(tag, model.Value(filter)))
}

func (Queries) StabilizedPages(ctx context.Context, filter *model.PageFilter, first int, after *string) (*PageConnection, error) {
	v := viewOf(ctx)
	return v.pageConnection(first, after)(v.StabilizedPages(model.Value(filter)))
}

func (Queries) DeletedPages(ctx context.Context, filter *model.PageFilter, first int, after *string) (*PageConnection, error) {
	v := viewOf(ctx)
	return v.pageConnection(first, after)(v.DeletedPages(model.Value(filter)))
}
