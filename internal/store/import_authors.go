package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Author is a user as imports and exports know them.
type Author struct {
	ID   model.ID
	Name string
	Kind model.UserKind
	// SourceID is an imported author's id in the export. It is nil for a name that came in <ip>.
	SourceID *int64
	// ClaimedBy is the account that imports credit for this name, if any.
	ClaimedBy model.ID
}

const authorColumns = `id, name, kind, source_id, coalesce(claimed_by, 0)`

func scanAuthor(rows pgx.Rows) (a Author, err error) {
	err = rows.Scan(idOf(&a.ID), &a.Name, (*string)(&a.Kind), &a.SourceID, idOf(&a.ClaimedBy))
	return a, err
}

func authorName(a Author) string { return a.Name }

// Authors finds users by id.
func (r *Reader) Authors(ctx context.Context, ids []model.ID) (map[model.ID]Author, error) {
	return keyed(ctx, r, scanAuthor, func(a Author) model.ID { return a.ID },
		fixed(`SELECT `+authorColumns+` FROM users WHERE id = ANY($1)`, ints(ids)))
}

// AuthorsByName finds users by their exact names.
func (r *Reader) AuthorsByName(ctx context.Context, names []string) (map[string]Author, error) {
	return keyed(ctx, r, scanAuthor, authorName, fixed(`SELECT `+authorColumns+` FROM users WHERE name = ANY($1)`, names))
}

// CreateAuthors adds users and returns them with their ids. If a name has just been taken, the transaction runs again.
func (tx *Tx) CreateAuthors(ctx context.Context, authors []Author) (map[string]Author, error) {
	names, kinds, sources := make([]string, len(authors)), make([]string, len(authors)), make([]*int64, len(authors))
	for i, author := range authors {
		names[i], kinds[i], sources[i] = author.Name, string(author.Kind), author.SourceID
	}
	return keyed(ctx, &tx.Reader, scanAuthor, authorName, fixed(`INSERT INTO users (name, kind, source_id, address)
		SELECT *, CASE WHEN kind = 'ADDRESS' THEN name::inet END FROM unnest($1::text[], $2::text[], $3::bigint[]) AS k (name, kind, source_id)
		RETURNING `+authorColumns, names, kinds, sources))
}
