package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

const revisionColumns = `r.id, r.page_id, r.parent_id, r.seq, r.author_id, r.summary, r.created_at,
	r.main_model, r.main_size, r.main_hash, r.other_slots, r.size_delta, r.sha1, r.minor, r.bot, r.origin, r.is_null,
	r.mark, r.hidden, r.deleted, r.tags, r.revert, r.reverted_by_id, r.level, r.reviewer_id, r.reviewed_at, r.automatic`

const nextRevisionID = `SELECT nextval('revisions_id_seq')`

func scanRevision(rows pgx.Rows) (*model.Revision, error) {
	r := &model.Revision{Content: model.Content{{Role: model.MainSlot}}}
	main := &r.Content[0]
	var others []model.Slot
	err := rows.Scan(idOf(&r.ID), idOf(&r.PageID), idOf(&r.ParentID), &r.Seq, idOf(&r.AuthorID), &r.Summary, &r.CreatedAt,
		&main.Model, &main.Size, (*hashColumn)(&main.Hash), &others, &r.SizeDelta, &r.SHA1, &r.Minor, &r.Bot,
		(*int16)(&r.Origin), &r.Null, (*int16)(&r.Mark), (*int16)(&r.Hidden), &r.Deleted, &r.Tags, &r.Revert,
		idOf(&r.RevertedByID), &r.Flag.Level, idOf(&r.Flag.ReviewerID), &r.Flag.ReviewedAt, &r.Flag.Automatic)
	r.Content = append(r.Content, others...)
	return r, err
}

// Revisions finds revisions by id, with their tags and flags.
func (r *Reader) Revisions(ctx context.Context, ids []model.ID) (map[model.ID]*model.Revision, error) {
	id := func(r *model.Revision) model.ID { return r.ID }
	if found, ok := among(r.ahead.revisions, ids, id); ok {
		return found, nil
	}
	return keyed(ctx, r, scanRevision, id, revisionsByID(ids))
}

func revisionsByID(ids []model.ID) statement {
	return fixed(`SELECT `+revisionColumns+` FROM revisions r WHERE r.id = ANY($1)`, ints(ids))
}

func rangeArrays(ranges []model.Range) (pages []int64, firsts, lasts []int) {
	for _, span := range ranges {
		pages, firsts, lasts = append(pages, int64(span.PageID)), append(firsts, span.First), append(lasts, span.Last)
	}
	return pages, firsts, lasts
}

// Ranges returns the revisions in each range, oldest first.
func (r *Reader) Ranges(ctx context.Context, ranges []model.Range) ([][]*model.Revision, error) {
	pages, firsts, lasts := rangeArrays(ranges)
	// OFFSET 0 keeps the planner to one index scan for each range.
	revisions, err := all(ctx, r, scanRevision, fixed(`SELECT `+revisionColumns+`
		FROM unnest($1::bigint[], $2::integer[], $3::integer[]) AS k (page_id, first, last), LATERAL (
			SELECT * FROM revisions WHERE page_id = k.page_id AND seq BETWEEN k.first AND k.last OFFSET 0) r`,
		pages, firsts, lasts))
	if err != nil {
		return nil, err
	}
	type place struct {
		page model.ID
		seq  int
	}
	byPlace := make(map[place]*model.Revision, len(revisions))
	for _, revision := range revisions {
		byPlace[place{revision.PageID, revision.Seq}] = revision
	}
	lists := make([][]*model.Revision, len(ranges))
	for i, span := range ranges {
		for seq := span.First; seq <= span.Last; seq++ {
			if revision := byPlace[place{span.PageID, seq}]; revision != nil {
				lists[i] = append(lists[i], revision)
			}
		}
	}
	return lists, nil
}

// LastByOther finds a page's newest revision up to seq that is by anyone but author.
func (r *Reader) LastByOther(ctx context.Context, page model.ID, seq int, author model.ID) (*model.Revision, error) {
	return one(ctx, r, scanRevision, fixed(`SELECT `+revisionColumns+` FROM revisions r
		WHERE r.page_id = $1 AND r.seq <= $2 AND r.author_id <> $3 ORDER BY r.seq DESC LIMIT 1`, int64(page), seq, int64(author)))
}

// contentVisible holds for a revision r whose content is not hidden.
const contentVisible = `r.hidden & 1 = 0`

// NewestVisible returns up to limit revisions of a range whose content is not hidden, newest first.
func (r *Reader) NewestVisible(ctx context.Context, span model.Range, limit int) ([]*model.Revision, error) {
	return all(ctx, r, scanRevision, fixed(`SELECT `+revisionColumns+` FROM revisions r
		WHERE r.page_id = $1 AND r.seq BETWEEN $2 AND $3 AND `+contentVisible+` ORDER BY r.seq DESC LIMIT $4`,
		int64(span.PageID), span.First, span.Last, limit))
}

// NewestAccepted returns a page's newest accepted revision, if any, and the highest level among all accepted.
func (r *Reader) NewestAccepted(ctx context.Context, page model.ID) (*model.Revision, int, error) {
	const accepted = ` FROM revisions r WHERE r.page_id = $1 AND r.level > 0 AND ` + contentVisible
	newest, err := one(ctx, r, scanRevision, fixed(`SELECT `+revisionColumns+accepted+` ORDER BY r.seq DESC LIMIT 1`, int64(page)))
	if err != nil || newest == nil {
		return nil, 0, err
	}
	top, err := one(ctx, r, scalar[int], fixed(`SELECT coalesce(max(r.level), 0)`+accepted, int64(page)))
	return newest, top, err
}

// HiddenAuthors lists the users whose name is hidden on any revision of a page.
func (r *Reader) HiddenAuthors(ctx context.Context, page model.ID) ([]model.ID, error) {
	return all(ctx, r, scalar[model.ID], fixed(`SELECT DISTINCT author_id FROM revisions
		WHERE page_id = $1 AND hidden & $2 <> 0`, int64(page), int16(model.PartAuthor)))
}

// Namings returns the generated summaries on a page that name a user, by revision.
func (r *Reader) Namings(ctx context.Context, page, user model.ID) (map[model.ID]model.Naming, error) {
	namings := map[model.ID]model.Naming{}
	st := fixed(`SELECT id, naming FROM revisions WHERE page_id = $1 AND naming -> 'users' @> to_jsonb($2::bigint)`,
		int64(page), int64(user))
	return namings, r.runner.run(ctx, st, func(rows pgx.Rows) error {
		var id model.ID
		var naming model.Naming
		err := rows.Scan(&id, &naming)
		namings[id] = naming
		return err
	})
}

// RecordedIncludes returns the templates that each revision's review recorded.
func (r *Reader) RecordedIncludes(ctx context.Context, ids []model.ID) (map[model.ID][]model.Include, error) {
	type record struct {
		id       model.ID
		includes []model.Include
	}
	scan := func(rows pgx.Rows) (rec record, err error) {
		err = rows.Scan(&rec.id, &rec.includes)
		return rec, err
	}
	records, err := all(ctx, r, scan, fixed(`SELECT revision_id, includes FROM revision_includes WHERE revision_id = ANY($1)`, ints(ids)))
	byRevision := make(map[model.ID][]model.Include, len(records))
	for _, rec := range records {
		byRevision[rec.id] = rec.includes
	}
	return byRevision, err
}
