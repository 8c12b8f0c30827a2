package store

import (
	"context"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/stetwiki/stet/model"
)

// selectVisiblePages counts among the pages p that exist for the viewer and are not deleted.
func (s Scope) selectVisiblePages(columns string, args ...any) *bun.SelectQuery {
	return pageTable.selectExpr(columns, args...).Where(`NOT p.deleted AND ? > 0`, s.horizon())
}

var scanCensus = newRowScanner(func(c *model.Census) []any {
	return []any{&c.Pages, &c.ContentPages, &c.Revisions, &c.Accounts, &c.Sysops}
})

// Census counts what exists for the viewer.
func (r *Reader) Census(ctx context.Context, scope Scope, contentNamespaces []int) (model.Census, error) {
	pages := scope.selectVisiblePages(
		`count(*), count(*) FILTER (WHERE p.namespace = ANY(?::integer[]) AND ? = ''), coalesce(sum(?), 0)::bigint`,
		pgdialect.Array(contentNamespaces), scope.latestRedirect(), scope.horizon())
	accounts := userTable.selectExpr(`count(*), count(*) FILTER (WHERE ?)`, isMember("sysop", scope.Now)).
		Where(`u.kind = ?`, model.UserKindAccount)
	return queryFirst(ctx, r, scanCensus, build(selectExpr(`*`).TableExpr(`(?) AS pages, (?) AS accounts`, pages, accounts)))
}

type categoryCount struct {
	name string
	size model.CategorySize
}

var scanCategoryCount = newRowScanner(func(c *categoryCount) []any {
	return []any{&c.name, &c.size.Pages, &c.size.Files, &c.size.Subcategories}
})

// CategorySizes counts the members that the viewer sees, by each category's name. It leaves out one that has none.
func (r *Reader) CategorySizes(ctx context.Context, scope Scope, names []string) (map[string]model.CategorySize, error) {
	query := scope.selectVisiblePages(`c.category, count(*) FILTER (WHERE p.namespace NOT IN (?0, ?1)),
		count(*) FILTER (WHERE p.namespace = ?0), count(*) FILTER (WHERE p.namespace = ?1)`, model.NamespaceFile, model.NamespaceCategory).
		Join(`JOIN page_categories AS c ON c.page_id = p.id`).
		Where(`c.category = ANY(?::text[])`, pgdialect.Array(names)).
		Where(`array_position(?, c.category) IS NOT NULL`, scope.categories()).
		GroupExpr(`c.category`)
	counts, err := queryAll(ctx, r, scanCategoryCount, build(query))
	sizes := make(map[string]model.CategorySize, len(counts))
	for _, count := range counts {
		sizes[count.name] = count.size
	}
	return sizes, err
}

type tagCount struct {
	name      string
	revisions int
}

var scanTagCount = newRowScanner(func(c *tagCount) []any { return []any{&c.name, &c.revisions} })

// TagCounts counts the revisions that the viewer sees, by the name of each tag.
func (r *Reader) TagCounts(ctx context.Context, scope Scope, names []string) (map[string]int, error) {
	query := scope.selectVisiblePages(`t.tag, count(*)`).
		Join(`JOIN revisions AS r ON r.page_id = p.id AND r.seq <= ?`, scope.horizon()).
		Join(`JOIN revision_tags AS t ON t.revision_id = r.id`).
		Where(`t.tag = ANY(?::text[])`, pgdialect.Array(names)).
		GroupExpr(`t.tag`)
	rows, err := queryAll(ctx, r, scanTagCount, build(query))
	counts := make(map[string]int, len(rows))
	for _, row := range rows {
		counts[row.name] = row.revisions
	}
	return counts, err
}
