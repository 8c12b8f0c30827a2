package store

import "github.com/stetwiki/stet/model"

// TieToken makes a token go when its parent is revoked.
func (tx *Tx) TieToken(id, parent model.ID) {
	tx.exec(`UPDATE tokens SET parent_id = $2 WHERE id = $1`, int64(id), int64(parent))
}
