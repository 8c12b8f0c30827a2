package wiki

import (
	"encoding/json"
	"time"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// ReceiptLife is how long an idempotency key is remembered.
const ReceiptLife = 24 * time.Hour

// Once makes a mutation safe to send again.
type Once struct {
	// Key is the client's choice, and Fingerprint a hash of the whole request.
	Key         string
	Fingerprint model.Hash
	// Step tells apart the mutations of one request.
	Step string
}

// WithOnce returns a session whose mutation is carried out at most once.
func (s *Session) WithOnce(once *Once) *Session {
	with := *s
	with.once = once
	return &with
}

// step returns a session for one of several transactions of a mutation.
func (s *Session) step(name string) *Session {
	if s.once == nil {
		return s
	}
	once := *s.once
	once.Step += "/" + name
	return s.WithOnce(&once)
}

func (w *work) receiptKey() model.Hash { return model.HashOf(w.actor.Name + "\x00" + w.once.Key) }

// recall fills in the result of the first time, if this is not the first time.
func (w *work) recall(result any) (done bool, err error) {
	if w.once == nil {
		return false, nil
	}
	receipt, err := w.tx.FindReceipt(w.ctx, w.receiptKey(), w.once.Step)
	switch {
	case err != nil || receipt == nil:
		return false, err
	case receipt.Fingerprint != w.once.Fingerprint:
		return false, model.BadInput("this Idempotency-Key was used for a different request; use a new key for each request")
	case receipt.Step != w.once.Step:
		return false, nil
	}
	return true, json.Unmarshal(receipt.Outcome, result)
}

func (w *work) remember(result any) error {
	if w.once == nil {
		return nil
	}
	outcome, err := json.Marshal(result)
	w.tx.PutReceipt(store.Receipt{Key: w.receiptKey(), Fingerprint: w.once.Fingerprint, Step: w.once.Step, Outcome: outcome}, w.now)
	return err
}
