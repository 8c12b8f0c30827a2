package store

import (
	"context"

	"github.com/stetwiki/stet/model"
)

// NextRevisionID reserves an id for a new revision.
func (tx *Tx) NextRevisionID(ctx context.Context) (model.ID, error) {
	return one(ctx, &tx.Reader, scalar[model.ID], fixed(nextRevisionID))
}

// InsertRevision adds a revision to a locked page. Naming is set if its summary was generated.
func (tx *Tx) InsertRevision(r *model.Revision, namespace int, naming *model.Naming) {
	main := r.Content.Main()
	tx.exec(`INSERT INTO revisions (id, page_id, parent_id, seq, namespace, author_id, summary, created_at,
			main_model, main_size, main_hash, other_slots, size_delta, sha1, minor, bot, origin, is_null, mark,
			tags, revert, naming, level, reviewer_id, reviewed_at, automatic)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19,
			$20, $21, $22, $23, $24, $25, $26)`,
		int64(r.ID), int64(r.PageID), int64(r.ParentID), r.Seq, namespace, int64(r.AuthorID), r.Summary, r.CreatedAt,
		main.Model, main.Size, hashValue(main.Hash), orNull(r.Content[1:]), r.SizeDelta, r.SHA1, r.Minor, r.Bot,
		int16(r.Origin), r.Null, int16(r.Mark), orNull(r.Tags), r.Revert, naming,
		r.Flag.Level, int64(r.Flag.ReviewerID), r.Flag.ReviewedAt, r.Flag.Automatic)
	tx.indexTags(r, r.Tags)
}

func (tx *Tx) indexTags(r *model.Revision, tags []string) {
	if len(tags) > 0 {
		tx.exec(`INSERT INTO revision_tags (page_id, revision_id, author_id, created_at, seq, tag)
			SELECT $1, $2, $3, $4, $5, unnest($6::text[])`, int64(r.PageID), int64(r.ID), int64(r.AuthorID), r.CreatedAt, r.Seq, tags)
	}
}

// UpdateTags writes a revision's tags and who reverted it, given the tags that were added and removed.
func (tx *Tx) UpdateTags(r *model.Revision, added, removed []string) {
	tx.exec(`UPDATE revisions SET tags = $2, reverted_by_id = $3 WHERE id = $1`, int64(r.ID), orNull(r.Tags), int64(r.RevertedByID))
	tx.indexTags(r, added)
	if len(removed) > 0 {
		tx.exec(`DELETE FROM revision_tags WHERE page_id = $1 AND seq = $2 AND tag = ANY($3)`, int64(r.PageID), r.Seq, removed)
	}
}

// UpdateFlag writes a revision's flag.
func (tx *Tx) UpdateFlag(r *model.Revision) {
	tx.exec(`UPDATE revisions SET level = $2, reviewer_id = $3, reviewed_at = $4, automatic = $5 WHERE id = $1`,
		int64(r.ID), r.Flag.Level, int64(r.Flag.ReviewerID), r.Flag.ReviewedAt, r.Flag.Automatic)
}

// UpdateVisibility writes a revision's hidden parts and mark, also to the log entries that repeat those parts.
func (tx *Tx) UpdateVisibility(r *model.Revision) {
	tx.exec(`UPDATE revisions SET hidden = $2, mark = $3 WHERE id = $1`, int64(r.ID), int16(r.Hidden), int16(r.Mark))
	tx.exec(`UPDATE log SET hidden = $4 WHERE page_id = $1 AND revision_id = $2 AND actor_id = $3`,
		int64(r.PageID), int64(r.ID), int64(r.AuthorID), int16(r.Hidden))
}

// UpdateSummary rewrites a generated summary.
func (tx *Tx) UpdateSummary(id model.ID, summary string) {
	tx.exec(`UPDATE revisions SET summary = $2 WHERE id = $1`, int64(id), summary)
}

// ReplaceMarks gives the revisions of a range that have one patrol mark another.
func (tx *Tx) ReplaceMarks(span model.Range, old, mark model.Mark) {
	if span.First <= span.Last {
		tx.exec(`UPDATE revisions SET mark = $5 WHERE page_id = $1 AND seq BETWEEN $2 AND $3 AND mark = $4`,
			int64(span.PageID), span.First, span.Last, int16(old), int16(mark))
	}
}

// MarkAsBot gives the revisions of a range the bot flag.
func (tx *Tx) MarkAsBot(span model.Range) {
	tx.exec(`UPDATE revisions SET bot = true WHERE page_id = $1 AND seq BETWEEN $2 AND $3`, int64(span.PageID), span.First, span.Last)
}

// RecordIncludes keeps the templates of a reviewed revision.
func (tx *Tx) RecordIncludes(r *model.Revision, includes []model.Include) {
	tx.exec(`INSERT INTO revision_includes (revision_id, page_id, includes) VALUES ($1, $2, $3)
		ON CONFLICT (revision_id) DO UPDATE SET includes = excluded.includes`, int64(r.ID), int64(r.PageID), includes)
}
