package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

const userColumns = `u.id, u.name, u.kind, u.memberships, u.former_groups, u.edit_count, u.reverted_count,
	u.registered_at, u.email_confirmed, u.ever_blocked`

func userFields(u *model.User) []any {
	return []any{idOf(&u.ID), &u.Name, (*string)(&u.Kind), &u.Memberships, &u.FormerGroups, &u.EditCount,
		&u.RevertedEditCount, &u.RegisteredAt, &u.EmailConfirmed, &u.EverBlocked}
}

func scanUser(rows pgx.Rows) (*model.User, error) {
	u := &model.User{}
	return u, rows.Scan(userFields(u)...)
}

// Users finds users by id.
func (r *Reader) Users(ctx context.Context, ids []model.ID) (map[model.ID]*model.User, error) {
	return keyed(ctx, r, scanUser, func(u *model.User) model.ID { return u.ID },
		fixed(`SELECT `+userColumns+` FROM users u WHERE u.id = ANY($1)`, ints(ids)))
}

// UserByName finds the user with the first of these names that anyone has.
func (r *Reader) UserByName(ctx context.Context, names ...string) (*model.User, error) {
	return one(ctx, r, scanUser, fixed(`SELECT `+userColumns+` FROM users u WHERE u.name = ANY($1)
		ORDER BY array_position($1, u.name) LIMIT 1`, names))
}

// LockUser reads a user and holds their row until the transaction ends.
func (tx *Tx) LockUser(ctx context.Context, id model.ID) (*model.User, error) {
	return one(ctx, &tx.Reader, scanUser, fixed(`SELECT `+userColumns+` FROM users u WHERE u.id = $1 FOR NO KEY UPDATE`, int64(id)))
}

// RegisterAddress gives an address its row if it has none. The id is in user after the next flush.
func (tx *Tx) RegisterAddress(user *model.User) {
	tx.exec(`INSERT INTO users (name, kind, address) VALUES ($1::text, 'ADDRESS', $1::text::inet) ON CONFLICT (name) DO NOTHING`, user.Name)
	tx.queueRow(fixed(`SELECT id FROM users WHERE name = $1`, user.Name), idOf(&user.ID))
}

// Credentials are the private parts of an account. An empty hash allows no login.
type Credentials struct {
	PasswordHash, Email string
}

// CreateAccount adds an account and sets its id, which stays 0 if the name is taken.
func (tx *Tx) CreateAccount(ctx context.Context, user *model.User, private Credentials) (err error) {
	user.ID, err = one(ctx, &tx.Reader, scalar[model.ID], fixed(`INSERT INTO users (name, kind, registered_at, password_hash, email)
		VALUES ($1, 'ACCOUNT', $2, nullif($3, ''), nullif($4, '')) ON CONFLICT (name) DO NOTHING RETURNING id`,
		user.Name, user.RegisteredAt, private.PasswordHash, private.Email))
	return err
}

// Credentials returns the private parts of an account.
func (r *Reader) Credentials(ctx context.Context, id model.ID) (Credentials, error) {
	scan := func(rows pgx.Rows) (c Credentials, err error) {
		err = rows.Scan(&c.PasswordHash, &c.Email)
		return c, err
	}
	return one(ctx, r, scan, fixed(`SELECT coalesce(password_hash, ''), coalesce(email, '') FROM users WHERE id = $1`, int64(id)))
}

// SetPassword replaces an account's password.
func (tx *Tx) SetPassword(id model.ID, hash string) {
	tx.exec(`UPDATE users SET password_hash = $2 WHERE id = $1`, int64(id), hash)
}

// ConfirmEmail sets an account's email and marks it as confirmed.
func (tx *Tx) ConfirmEmail(id model.ID, email string) {
	tx.exec(`UPDATE users SET email = $2, email_confirmed = true WHERE id = $1`, int64(id), email)
}

// UpdateGroups writes the groups of a locked user.
func (tx *Tx) UpdateGroups(user *model.User) {
	tx.exec(`UPDATE users SET memberships = $2, former_groups = $3 WHERE id = $1`,
		int64(user.ID), orNull(user.Memberships), orNull(user.FormerGroups))
}

// Count adds to a user's edits and reverted edits.
func (tx *Tx) Count(id model.ID, edits, reverted int) {
	tx.exec(`UPDATE users SET edit_count = edit_count + $2, reverted_count = reverted_count + $3 WHERE id = $1`,
		int64(id), edits, reverted)
}
