package store

import (
	"context"
	"net/netip"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// Blocks finds the block in force on each user.
func (r *Reader) Blocks(ctx context.Context, users []*model.User, now time.Time) (map[*model.User]*model.Block, error) {
	names, addresses := make([]string, len(users)), make([]string, len(users))
	for i, user := range users {
		if names[i] = user.Name; user.Kind == model.UserKindAddress {
			addresses[i] = user.Name
		}
	}
	type blocked struct {
		index int
		block model.Block
	}
	scan := func(rows pgx.Rows) (b blocked, err error) {
		err = rows.Scan(&b.index, &b.block.Target, &b.block.Reason, &b.block.ExpiresAt)
		return b, err
	}
	rows, err := all(ctx, r, scan, fixed(`SELECT k.n - 1, `+blockColumns+`
		FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS k (name, address, n), `+longestBlock(`k.name`, `nullif(k.address, '')::inet`),
		names, addresses))
	blocks := make(map[*model.User]*model.Block, len(rows))
	for _, row := range rows {
		if !model.Expired(row.block.ExpiresAt, now) {
			blocks[users[row.index]] = &row.block
		}
	}
	return blocks, err
}

// PutBlock adds or replaces a block. Network is not valid for an account.
func (tx *Tx) PutBlock(block *model.Block, network netip.Prefix) {
	tx.exec(`INSERT INTO blocks (target, network, reason, expires_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (target) DO UPDATE SET reason = excluded.reason, expires_at = excluded.expires_at`,
		block.Target, model.Optional(network), block.Reason, block.ExpiresAt)
	tx.exec(`UPDATE users SET ever_blocked = true WHERE name = $1`, block.Target)
}

// DeleteBlock lifts a block, and reports whether one was in force.
func (tx *Tx) DeleteBlock(ctx context.Context, target string, now time.Time) (bool, error) {
	return tx.affects(ctx, fixed(`DELETE FROM blocks WHERE target = $1 AND coalesce(expires_at > $2, true) RETURNING true`, target, now))
}
