package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// scanningAll runs statements that read whole tables, which the session's settings would steer onto indexes.
func (tx *Tx) scanningAll(ctx context.Context, run func() error) error {
	tx.exec(`SET LOCAL enable_seqscan = on`)
	if err := run(); err != nil {
		return err
	}
	tx.exec(`SET LOCAL enable_seqscan = off`)
	return tx.Flush(ctx)
}

// EachPackedText reads every text as it is stored, each keyframe just before its deltas.
func (tx *Tx) EachPackedText(ctx context.Context, visit func(model.Hash, PackedText)) error {
	return tx.scanningAll(ctx, func() error {
		return tx.run(ctx, fixed(`SELECT hash, keyframe, uses, spent, data FROM texts ORDER BY coalesce(keyframe, hash), keyframe NULLS FIRST`),
			func(rows pgx.Rows) error {
				row, err := scanText(rows)
				if err == nil {
					visit(row.hash, PackedText{Keyframe: row.keyframe, Uses: row.uses, Spent: row.spent, Data: row.data})
				}
				return err
			})
	})
}

// mismatches each describe the rows that disagree with those which they repeat or refer to.
var mismatches = []string{
	`SELECT format('page %s: has %s revisions numbered %s to %s, but its latest_seq is %s', p.id, count(r.id), min(r.seq), max(r.seq), p.latest_seq)
		FROM pages p LEFT JOIN revisions r ON r.page_id = p.id GROUP BY p.id
		HAVING count(r.id) = 0 OR count(r.id) <> p.latest_seq OR min(r.seq) <> 1 OR max(r.seq) <> p.latest_seq`,

	`SELECT format('revision %s: its namespace or deleted differs from that of page %s', r.id, p.id)
		FROM revisions r JOIN pages p ON p.id = r.page_id WHERE (r.namespace, r.deleted) <> (p.namespace, p.deleted)`,

	`SELECT format('revision %s: its author %s is no user', r.id, r.author_id)
		FROM revisions r WHERE r.author_id <> 0 AND NOT EXISTS (SELECT FROM users WHERE id = r.author_id)`,

	`SELECT format('revision %s: reverted_by_id %s is no later revert on its page', r.id, r.reverted_by_id)
		FROM revisions r WHERE r.reverted_by_id <> 0 AND NOT EXISTS (
			SELECT FROM revisions WHERE id = r.reverted_by_id AND page_id = r.page_id AND seq > r.seq AND revert IS NOT NULL)`,

	`SELECT format('revision %s: revision_tags %s the tag %L', revision_id, CASE WHEN kept IS NULL THEN 'lacks' ELSE 'has a stray row for' END, tag)
		FROM (SELECT page_id, id AS revision_id, author_id, created_at, seq, unnest(tags) COLLATE "C" AS tag, true AS wanted FROM revisions) r
		FULL JOIN (SELECT *, true AS kept FROM revision_tags) t USING (page_id, revision_id, author_id, created_at, seq, tag)
		WHERE wanted IS NULL OR kept IS NULL`,

	`SELECT format('page %s: page_categories is wrong about the category %L', page_id, category)
		FROM (SELECT DISTINCT id AS page_id, unnest(categories || accepted_categories) COLLATE "C" AS category, namespace, name, pending_since FROM pages) p
		FULL JOIN page_categories c USING (page_id, category)
		WHERE (p.namespace, p.name, p.pending_since) IS DISTINCT FROM (c.namespace, c.name, c.pending_since)`,

	`SELECT format('revision %s: revision_includes puts it on page %s', r.id, i.page_id)
		FROM revision_includes i JOIN revisions r ON r.id = i.revision_id WHERE i.page_id <> r.page_id`,

	`SELECT format('user %s: edit_count is %s, not %s', u.id, u.edit_count, coalesce(r.edits, 0))
		FROM users u LEFT JOIN (SELECT author_id, count(*) AS edits FROM revisions WHERE NOT is_null GROUP BY 1) r ON r.author_id = u.id
		WHERE u.edit_count <> coalesce(r.edits, 0)`,

	`SELECT format('user %s: its address does not go with its name and kind', id) FROM users
		WHERE address IS DISTINCT FROM CASE WHEN kind = 'ADDRESS' AND name ~ '^[0-9a-f.:]+$' THEN name::inet END`,

	// A sequence is not part of the snapshot, but it only moves on.
	`SELECT format('%s: would give the id %s again', name, highest)
		FROM (VALUES ('pages_id_seq', (SELECT max(id) FROM pages)), ('revisions_id_seq', (SELECT max(id) FROM revisions))) AS s (name, highest)
		WHERE highest > coalesce(pg_sequence_last_value(name::regclass), 0)`,
}

// EachMismatch describes every row that disagrees with those which it repeats or refers to.
func (tx *Tx) EachMismatch(ctx context.Context, visit func(string)) error {
	return tx.scanningAll(ctx, func() error {
		for _, sql := range mismatches {
			err := tx.run(ctx, fixed(sql), func(rows pgx.Rows) error {
				fault, err := scalar[string](rows)
				if err == nil {
					visit(fault)
				}
				return err
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}
