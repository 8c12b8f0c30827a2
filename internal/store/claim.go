package store

import (
	"context"
	"time"

	"github.com/stetwiki/stet/model"
)

// Claim makes imports credit an account for an author's name.
func (tx *Tx) Claim(author, account model.ID) {
	tx.exec(`UPDATE users SET claimed_by = $2 WHERE id = $1`, int64(author), int64(account))
}

// MakeAccount turns an imported author into an account, which has no password yet.
func (tx *Tx) MakeAccount(author model.ID, now time.Time) {
	tx.exec(`UPDATE users SET kind = 'ACCOUNT', registered_at = $2 WHERE id = $1`, int64(author), now)
}

// PagesEditedBy returns the first pages, by id, that have a revision by a user.
func (r *Reader) PagesEditedBy(ctx context.Context, user model.ID, limit int) ([]model.ID, error) {
	return all(ctx, r, scalar[model.ID], fixed(`SELECT DISTINCT page_id FROM revisions WHERE author_id = $1 ORDER BY 1 LIMIT $2`, int64(user), limit))
}

// Reassign gives one user's revisions on a locked page to another, also where generated summaries name them.
// It returns how many of them are edits.
func (tx *Tx) Reassign(ctx context.Context, page, from, to model.ID) (edits int, err error) {
	tx.exec(`UPDATE revisions SET naming = jsonb_set(naming, '{users}', (
			SELECT jsonb_agg(CASE WHEN id = to_jsonb($2::bigint) THEN to_jsonb($3::bigint) ELSE id END ORDER BY n)
			FROM jsonb_array_elements(naming -> 'users') WITH ORDINALITY AS u (id, n)))
		WHERE page_id = $1 AND naming -> 'users' @> to_jsonb($2::bigint)`, int64(page), int64(from), int64(to))
	tx.exec(`UPDATE revision_tags SET author_id = $3 WHERE page_id = $1 AND author_id = $2`, int64(page), int64(from), int64(to))
	return one(ctx, &tx.Reader, scalar[int], fixed(`WITH moved AS (
			UPDATE revisions SET author_id = $3 WHERE page_id = $1 AND author_id = $2 RETURNING is_null)
		SELECT count(*) FROM moved WHERE NOT is_null`, int64(page), int64(from), int64(to)))
}
