package store

import (
	"context"

	"github.com/stetwiki/stet/model"
)

// HoldToken reports whether a token is there, and keeps it from being revoked until the transaction ends.
func (tx *Tx) HoldToken(ctx context.Context, id model.ID) (bool, error) {
	return one(ctx, &tx.Reader, scalar[bool], fixed(`SELECT true FROM tokens WHERE id = $1 FOR KEY SHARE`, int64(id)))
}

// TieToken makes a token go when its parent is revoked.
func (tx *Tx) TieToken(id, parent model.ID) {
	tx.exec(`UPDATE tokens SET parent_id = $2 WHERE id = $1`, int64(id), int64(parent))
}
