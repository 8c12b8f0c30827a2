package store

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// Site is what every server keeps in memory until its version moves on.
type Site struct {
	Version int64
	// Namespaces are those that imports changed or added.
	Namespaces []model.Namespace
	Tags       []model.Tag
	Rules      []model.Rule
}

type namespaceRow struct {
	bun.BaseModel `bun:"table:namespaces"`
	ID            int `bun:",pk"`
	Name          string
	CaseSensitive bool
	Aliases       []string `bun:",array"`
}

// LoadSite reads the namespaces, tags and rules. They are at least as new as the version says.
func (s *Store) LoadSite(ctx context.Context) (site Site, err error) {
	if site.Version, err = s.SiteVersion(ctx); err != nil {
		return site, err
	}
	var namespaces []namespaceRow
	err = s.bun.NewSelect().Model(&namespaces).Order("id").Scan(ctx)
	// Rules go first: every tag that one names was there before it.
	if err == nil {
		site.Rules, err = s.Rules(ctx)
	}
	if err == nil {
		err = s.bun.NewSelect().Model(&site.Tags).Column("name", "description", "defers").Order("name").Scan(ctx)
	}
	for _, row := range namespaces {
		site.Namespaces = append(site.Namespaces,
			model.Namespace{ID: row.ID, Name: row.Name, CaseSensitive: row.CaseSensitive, Aliases: row.Aliases})
	}
	return site, explain(ctx, s.pool, err)
}

// SiteVersion returns a number that grows whenever the namespaces, tags or rules change.
func (r *Reader) SiteVersion(ctx context.Context) (int64, error) {
	return one(ctx, r, scalar[int64], fixed(`SELECT version FROM site WHERE single`))
}

func scanRule(rows pgx.Rows) (model.Rule, error) { return pgx.RowToStructByName[model.Rule](rows) }

// Rules lists the rules by name, with their hits so far.
func (r *Reader) Rules(ctx context.Context) ([]model.Rule, error) {
	return all(ctx, r, scanRule, r.build(r.bun.NewSelect().Model((*model.Rule)(nil)).Order("name")))
}

const nextSiteVersion = `UPDATE site SET version = version + 1 WHERE single`

// changeSite runs a statement that every server must hear of, and reports whether it met any row.
func (tx *Tx) changeSite(ctx context.Context, query bun.Query) (bool, error) {
	tx.exec(nextSiteVersion)
	return tx.affects(ctx, tx.build(query))
}

// PutNamespace adds or replaces a namespace.
func (tx *Tx) PutNamespace(ctx context.Context, n model.Namespace) error {
	row := &namespaceRow{ID: n.ID, Name: n.Name, CaseSensitive: n.CaseSensitive, Aliases: n.Aliases}
	_, err := tx.changeSite(ctx, tx.bun.NewInsert().Model(row).On("CONFLICT (id) DO UPDATE"))
	return err
}

// PutTag adds or replaces a tag.
func (tx *Tx) PutTag(ctx context.Context, tag model.Tag) error {
	_, err := tx.changeSite(ctx, tx.bun.NewInsert().Model(&tag).Column("name", "description", "defers").
		On("CONFLICT (name) DO UPDATE").Set("description = excluded.description, defers = excluded.defers"))
	return err
}

// EnsureTag adds a tag unless one has its name, and reports whether it did.
func (tx *Tx) EnsureTag(ctx context.Context, tag model.Tag) (bool, error) {
	return tx.changeSite(ctx, tx.bun.NewInsert().Model(&tag).Column("name", "description", "defers").
		On("CONFLICT DO NOTHING").Returning("name"))
}

// PutRule adds or replaces a rule and returns it. One that is replaced keeps its hits.
func (tx *Tx) PutRule(ctx context.Context, rule model.Rule) (model.Rule, error) {
	tx.exec(nextSiteVersion)
	return one(ctx, &tx.Reader, scanRule, tx.build(tx.bun.NewInsert().Model(&rule).On("CONFLICT (name) DO UPDATE").
		Set("condition = excluded.condition, tag = excluded.tag, enabled = excluded.enabled").Returning("*")))
}

// DeleteRule removes a rule, and reports whether there was one.
func (tx *Tx) DeleteRule(ctx context.Context, name string) (bool, error) {
	return tx.changeSite(ctx, tx.bun.NewDelete().Model((*model.Rule)(nil)).Where("name = ?", name).Returning("name"))
}

// CountHit adds one to a rule's hits.
func (tx *Tx) CountHit(rule string) {
	tx.exec(`UPDATE rules SET hits = hits + 1 WHERE name = $1`, rule)
}
