package store

import (
	"bytes"
	"context"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// lockImports stands well clear of the keys that count up from lockMigrations.
const lockImports = lockMigrations + 1<<16

// LockImports keeps every other import, and every claim of an author, waiting until the transaction ends.
func (tx *Tx) LockImports() { tx.exec(`SELECT pg_advisory_xact_lock($1)`, lockImports) }

// PackedText is a text as it is stored. Keyframe is zero for a keyframe.
type PackedText struct {
	Keyframe    model.Hash
	Uses, Spent int
	Data        []byte
}

// PutPackedTexts stores texts in a transaction of their own. Each delta's keyframe must be among them or among
// those of an earlier call. A keyframe that is stored as a delta already replaces it, so that no text is two hops away.
func (s *Store) PutPackedTexts(ctx context.Context, texts map[model.Hash]PackedText) error {
	if len(texts) == 0 {
		return nil
	}
	var hashes, keyframes, data [][]byte
	var uses, spent []int
	// One order keeps two imports from deadlocking.
	for _, hash := range slices.SortedFunc(maps.Keys(texts), func(a, b model.Hash) int { return bytes.Compare(a[:], b[:]) }) {
		text := texts[hash]
		hashes, keyframes, data = append(hashes, hashValue(hash)), append(keyframes, hashValue(text.Keyframe)), append(data, text.Data)
		uses, spent = append(uses, text.Uses), append(spent, text.Spent)
	}
	return s.Transact(ctx, func(tx *Tx) error {
		// The commit of the first revision that needs them makes them durable too.
		tx.exec(`SET LOCAL synchronous_commit = off`)
		tx.exec(`INSERT INTO texts (hash, keyframe, uses, spent, data)
			SELECT * FROM unnest($1::bytea[], $2::bytea[], $3::integer[], $4::integer[], $5::bytea[])
			ON CONFLICT (hash) DO UPDATE SET keyframe = NULL, uses = 0, spent = 0, data = excluded.data
			WHERE texts.keyframe IS NOT NULL AND excluded.keyframe IS NULL`, hashes, keyframes, uses, spent, data)
		return nil
	})
}

// HasPages reports whether there is any page, deleted or not.
func (r *Reader) HasPages(ctx context.Context) (bool, error) {
	return one(ctx, r, scalar[bool], fixed(`SELECT EXISTS (SELECT FROM pages)`))
}

// ResetNamespaces leaves only the standard namespaces.
func (tx *Tx) ResetNamespaces() {
	tx.exec(nextSiteVersion)
	tx.exec(`DELETE FROM namespaces`)
}

// CountPrefixed counts the pages of the main namespace whose name starts with a prefix and a colon.
func (r *Reader) CountPrefixed(ctx context.Context, prefix string) (int, error) {
	return one(ctx, r, scalar[int], fixed(`SELECT count(*) FROM pages
		WHERE namespace = 0 AND name > $1::text || ':' AND name < $1::text || ';' AND NOT deleted`, prefix))
}

// Sequence is a source of ids.
type Sequence string

// The sequences whose ids an import keeps.
const (
	PageIDs     Sequence = "pages_id_seq"
	RevisionIDs Sequence = "revisions_id_seq"
)

// SkipIDs makes a sequence give no id up to through. It needs LockImports.
func (tx *Tx) SkipIDs(sequence Sequence, through model.ID) {
	// setval would move the sequence back if edits passed its goal between the read and the write. So it only
	// leaps further than they could get in that instant, and a shorter way is walked.
	const leap = 20_000
	tx.exec(`SELECT CASE WHEN gap > $3 THEN setval($1::text::regclass, $2)
			ELSE (SELECT count(nextval($1::text::regclass)) FROM generate_series(1, gap)) END
		FROM (SELECT $2::bigint - coalesce(pg_sequence_last_value($1::text::regclass), 0) AS gap) g`, string(sequence), int64(through), leap)
}

// NextIDs reserves ids, and returns them in rising order.
func (tx *Tx) NextIDs(ctx context.Context, sequence Sequence, count int) ([]model.ID, error) {
	if count == 0 {
		return nil, nil
	}
	return all(ctx, &tx.Reader, scalar[model.ID],
		fixed(`SELECT nextval($1::text::regclass) FROM generate_series(1, $2::integer) ORDER BY 1`, string(sequence), count))
}

// TakenRevisionIDs picks the ids that revisions have.
func (r *Reader) TakenRevisionIDs(ctx context.Context, ids []model.ID) ([]model.ID, error) {
	return all(ctx, r, scalar[model.ID], fixed(`SELECT id FROM revisions WHERE id = ANY($1)`, ints(ids)))
}

// UpdateLogDetails replaces the particulars of a log entry.
func (tx *Tx) UpdateLogDetails(e *model.LogEntry) {
	tx.exec(`UPDATE log SET details = $2 WHERE id = $1`, int64(e.ID), []byte(e.Details))
}

// Analyze refreshes the planner's statistics of the tables that an import fills.
func (s *Store) Analyze(ctx context.Context) error {
	_, err := s.pool.Exec(ctx, `ANALYZE users, texts, pages, page_sources, page_categories, revisions, revision_tags`)
	return explain(ctx, s.pool, err)
}

func (tx *Tx) copyRows(ctx context.Context, table string, columns []string, rows pgx.CopyFromSource) error {
	if err := tx.Flush(ctx); err != nil {
		return err
	}
	_, err := tx.conn.CopyFrom(ctx, pgx.Identifier{table}, columns, rows)
	return err
}
