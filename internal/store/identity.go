package store

import (
	"context"
	"net/netip"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Identity is everything that a request must know before it starts, read in one statement.
type Identity struct {
	User model.User
	// Token is nil for an address.
	Token *model.Token
	// Block may have expired.
	Block       *model.Block
	SiteVersion int64
}

const blockColumns = `coalesce(b.target, ''), coalesce(b.reason, ''), b.expires_at`

// longestBlock finds the block that stops the user with this name or address for longest.
func longestBlock(name, address string) string {
	return `LATERAL (SELECT * FROM blocks WHERE target = ` + name + ` OR network >>= ` + address + `
		ORDER BY expires_at DESC NULLS FIRST LIMIT 1) b`
}

func scanIdentity(rows pgx.Rows, more ...any) (*Identity, error) {
	id, block := &Identity{}, &model.Block{}
	fields := append(userFields(&id.User), &block.Target, &block.Reason, &block.ExpiresAt, &id.SiteVersion)
	err := rows.Scan(append(fields, more...)...)
	if block.Target != "" {
		id.Block = block
	}
	return id, err
}

// IdentifyToken finds the token with this hash, expired or not, and its owner. It returns nil if there is none.
func (r *Reader) IdentifyToken(ctx context.Context, secretHash []byte) (*Identity, error) {
	scan := func(rows pgx.Rows) (*Identity, error) {
		token := &model.Token{}
		id, err := scanIdentity(rows, tokenFields(token)...)
		id.Token = token
		return id, err
	}
	return one(ctx, r, scan, fixed(`SELECT `+userColumns+`, `+blockColumns+`, (SELECT version FROM site WHERE single), `+tokenColumns+`
		FROM tokens t JOIN users u ON u.id = t.user_id LEFT JOIN blocks b ON b.target = u.name
		WHERE t.secret_hash = $1`, secretHash))
}

// IdentifyAddress describes an anonymous user, who has an id only once they have changed something.
func (r *Reader) IdentifyAddress(ctx context.Context, address netip.Addr) (*Identity, error) {
	scan := func(rows pgx.Rows) (*Identity, error) { return scanIdentity(rows) }
	return one(ctx, r, scan, fixed(`SELECT coalesce(u.id, 0), $1::text, 'ADDRESS', NULL::jsonb, NULL::text[],
			coalesce(u.edit_count, 0), coalesce(u.reverted_count, 0), NULL::timestamptz, false, false, `+blockColumns+`, s.version
		FROM site s LEFT JOIN users u ON u.name = $1 LEFT JOIN `+longestBlock(`$1`, `$2`)+` ON true WHERE s.single`,
		address.String(), address))
}

const tokenColumns = `t.id, t.label, t.grants, t.expires_at`

func tokenFields(t *model.Token) []any { return []any{idOf(&t.ID), &t.Label, &t.Grants, &t.ExpiresAt} }

// Tokens lists an account's tokens that have not expired, oldest first.
func (r *Reader) Tokens(ctx context.Context, user model.ID, now time.Time) ([]*model.Token, error) {
	scan := func(rows pgx.Rows) (*model.Token, error) {
		token := &model.Token{}
		return token, rows.Scan(tokenFields(token)...)
	}
	return all(ctx, r, scan, fixed(`SELECT `+tokenColumns+` FROM tokens t
		WHERE t.user_id = $1 AND coalesce(t.expires_at > $2, true) ORDER BY t.id`, int64(user), now))
}

// CreateToken adds a token and sets its id.
func (tx *Tx) CreateToken(ctx context.Context, owner model.ID, token *model.Token, secretHash []byte) (err error) {
	token.ID, err = one(ctx, &tx.Reader, scalar[model.ID], fixed(`INSERT INTO tokens (secret_hash, user_id, label, grants, expires_at)
		VALUES ($1, $2, $3, $4, $5) RETURNING id`, secretHash, int64(owner), token.Label, token.Grants, token.ExpiresAt))
	return err
}

// DeleteToken revokes one of an account's tokens, and reports whether there was such a token.
func (tx *Tx) DeleteToken(ctx context.Context, owner, id model.ID) (bool, error) {
	return tx.affects(ctx, fixed(`DELETE FROM tokens WHERE id = $1 AND user_id = $2 RETURNING true`, int64(id), int64(owner)))
}
