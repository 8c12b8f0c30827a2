package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Source is what an export calls a page. Its ID is 0 if the export gives none.
type Source struct {
	ID    model.ID
	Title model.Title
}

// History is a page with all its revisions, oldest first.
type History struct {
	Page      *model.Page
	Revisions []*model.Revision
	// Source is zero for a page that was not imported.
	Source Source
	// SourceIDs has the export's id, or 0, for each revision that an import numbered itself.
	SourceIDs map[model.ID]model.ID
}

func sourceArrays(sources []Source) (ids []int64, namespaces []int, names []string) {
	for _, source := range sources {
		ids, namespaces, names = append(ids, int64(source.ID)), append(namespaces, source.Title.Namespace), append(names, source.Title.Name)
	}
	return ids, namespaces, names
}

// LockHistories takes and reads every page that has one of these ids or titles, or was imported under one.
func (tx *Tx) LockHistories(ctx context.Context, sources []Source) ([]*History, error) {
	ids, namespaces, names := sourceArrays(sources)
	pages, err := all(ctx, &tx.Reader, scanPage, fixed(`SELECT `+pageColumns+` FROM pages p WHERE p.id = ANY($1::bigint[] || ARRAY(
			SELECT found.id FROM unnest($1::bigint[], $2::integer[], $3::text[]) AS k (id, namespace, name), LATERAL (
				SELECT id FROM pages WHERE namespace = k.namespace AND name = k.name AND NOT deleted
				UNION ALL SELECT page_id FROM page_sources WHERE namespace = k.namespace AND name = k.name
				UNION ALL SELECT page_id FROM page_sources WHERE source_id = k.id AND source_id <> 0 OFFSET 0) found))
		ORDER BY p.id FOR NO KEY UPDATE`, ids, namespaces, names))
	if err != nil || len(pages) == 0 {
		return nil, err
	}
	histories, byID := make([]*History, len(pages)), make(map[model.ID]*History, len(pages))
	ranges := make([]model.Range, len(pages))
	for i, page := range pages {
		histories[i] = &History{Page: page, SourceIDs: map[model.ID]model.ID{}}
		byID[page.ID], ranges[i] = histories[i], model.Range{PageID: page.ID, First: 1, Last: page.Latest.Seq}
	}
	ids, _, _ = rangeArrays(ranges)
	tx.queue(fixed(`SELECT page_id, source_id, namespace, name FROM page_sources WHERE page_id = ANY($1)`, ids), func(rows pgx.Rows) error {
		var page model.ID
		var source Source
		if err := rows.Scan(idOf(&page), idOf(&source.ID), &source.Title.Namespace, &source.Title.Name); err != nil {
			return err
		}
		byID[page].Source = source
		return nil
	})
	tx.queue(fixed(`SELECT page_id, id, source_id FROM revisions WHERE page_id = ANY($1) AND source_id IS NOT NULL`, ids), func(rows pgx.Rows) error {
		var page, id, source model.ID
		if err := rows.Scan(idOf(&page), idOf(&id), idOf(&source)); err != nil {
			return err
		}
		byID[page].SourceIDs[id] = source
		return nil
	})
	lists, err := tx.Ranges(ctx, ranges)
	for i, revisions := range lists {
		histories[i].Revisions = revisions
	}
	return histories, err
}

// CreatePages claims the ids and titles of pages. They have no revision until UpdatePage gives them one.
func (tx *Tx) CreatePages(pages []*model.Page) {
	claims := make([]Source, len(pages))
	for i, page := range pages {
		claims[i] = Source{page.ID, page.Title}
	}
	ids, namespaces, names := sourceArrays(claims)
	tx.exec(`INSERT INTO pages (id, namespace, name) SELECT * FROM unnest($1::bigint[], $2::integer[], $3::text[])`, ids, namespaces, names)
}

// PutSources records what an export calls each of these pages.
func (tx *Tx) PutSources(pages []model.ID, sources []Source) {
	ids, namespaces, names := sourceArrays(sources)
	tx.exec(`INSERT INTO page_sources (page_id, source_id, namespace, name)
		SELECT * FROM unnest($1::bigint[], $2::bigint[], $3::integer[], $4::text[])
		ON CONFLICT (page_id) DO UPDATE SET source_id = excluded.source_id, namespace = excluded.namespace, name = excluded.name`,
		ints(pages), ids, namespaces, names)
}

// RewriteRevisions writes what an import changes in a page's stored revisions, which are given oldest first as they
// were and as they are. No number may fall.
func (tx *Tx) RewriteRevisions(before, after []*model.Revision) {
	// From the newest down, each one's new number is free by its turn.
	for i, r := range slices.Backward(after) {
		main := r.Content.Main()
		tx.exec(`UPDATE revisions SET parent_id = $2, seq = $3, main_model = $4, main_size = $5, main_hash = $6, other_slots = $7,
			size_delta = $8, sha1 = $9, is_null = $10, mark = $11, tags = $12, revert = $13, reverted_by_id = $14,
			level = $15, reviewer_id = $16, reviewed_at = $17, automatic = $18 WHERE id = $1`,
			int64(r.ID), int64(r.ParentID), r.Seq, main.Model, main.Size, hashValue(main.Hash), orNull(r.Content[1:]),
			r.SizeDelta, r.SHA1, r.Null, int16(r.Mark), orNull(r.Tags), r.Revert, int64(r.RevertedByID),
			r.Flag.Level, int64(r.Flag.ReviewerID), r.Flag.ReviewedAt, r.Flag.Automatic)
		if old := before[i]; len(old.Tags) > 0 {
			tx.exec(`DELETE FROM revision_tags WHERE page_id = $1 AND seq = $2 AND tag = ANY($3)`, int64(r.PageID), old.Seq, old.Tags)
		}
		tx.indexTags(r, r.Tags)
	}
}

// ImportedRevision is a revision with its page's namespace and the id that the export gave it.
type ImportedRevision struct {
	*model.Revision
	Namespace int
	SourceID  model.ID
}

// CopyRevisions adds revisions to locked pages, in bulk.
func (tx *Tx) CopyRevisions(ctx context.Context, revisions []ImportedRevision) error {
	columns := []string{"id", "page_id", "parent_id", "seq", "namespace", "author_id", "summary", "created_at",
		"main_model", "main_size", "main_hash", "other_slots", "size_delta", "sha1", "minor", "bot", "origin", "is_null", "mark",
		"hidden", "tags", "revert", "reverted_by_id", "level", "reviewed_at", "automatic", "source_id"}
	var tags [][]any
	err := tx.copyRows(ctx, "revisions", columns, pgx.CopyFromSlice(len(revisions), func(i int) ([]any, error) {
		r := revisions[i]
		for _, tag := range r.Tags {
			tags = append(tags, []any{int64(r.PageID), int64(r.ID), int64(r.AuthorID), r.CreatedAt, r.Seq, tag})
		}
		var source any
		if r.SourceID != r.ID {
			source = int64(r.SourceID)
		}
		main := r.Content.Main()
		return []any{int64(r.ID), int64(r.PageID), int64(r.ParentID), r.Seq, r.Namespace, int64(r.AuthorID), r.Summary, r.CreatedAt,
			main.Model, main.Size, hashValue(main.Hash), orNull(r.Content[1:]), r.SizeDelta, r.SHA1, r.Minor, r.Bot, int16(r.Origin),
			r.Null, int16(r.Mark), int16(r.Hidden), orNull(r.Tags), r.Revert, int64(r.RevertedByID),
			r.Flag.Level, r.Flag.ReviewedAt, r.Flag.Automatic, source}, nil
	}))
	if err != nil {
		return err
	}
	return tx.copyRows(ctx, "revision_tags", []string{"page_id", "revision_id", "author_id", "created_at", "seq", "tag"}, pgx.CopyFromRows(tags))
}
