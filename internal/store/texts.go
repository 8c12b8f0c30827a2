package store

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/internal/delta"
	"github.com/stetwiki/stet/model"
)

// text is a stored text and how it is stored.
type text struct {
	hash model.Hash
	body string
	// keyframe is zero for a keyframe.
	keyframe          model.Hash
	size, uses, spent int
}

// hashColumn reads a bytea in which NULL is the zero hash.
type hashColumn model.Hash

func (h *hashColumn) ScanBytes(value []byte) error {
	copy(h[:], value)
	return nil
}

func hashValue(hash model.Hash) []byte {
	if hash.IsZero() {
		return nil
	}
	return hash[:]
}

// Texts returns the texts with these hashes. Zero hashes are passed over.
func (r *Reader) Texts(ctx context.Context, hashes []model.Hash) (map[model.Hash]string, error) {
	found, err := r.loadTexts(ctx, hashes)
	if err != nil {
		return nil, err
	}
	bodies := make(map[model.Hash]string, len(hashes))
	for _, hash := range hashes {
		if !hash.IsZero() {
			bodies[hash] = found[hash].body
		}
	}
	return bodies, nil
}

type textRow struct {
	text
	data []byte
}

func scanText(rows pgx.Rows) (row textRow, err error) {
	err = rows.Scan((*hashColumn)(&row.hash), (*hashColumn)(&row.keyframe), &row.uses, &row.spent, &row.data)
	row.size = len(row.data)
	return row, err
}

// loadTexts finds every text that is asked for, and perhaps their keyframes too.
func (r *Reader) loadTexts(ctx context.Context, hashes []model.Hash) (map[model.Hash]*text, error) {
	found := make(map[model.Hash]*text, len(hashes))
	var missing [][]byte
	for _, hash := range hashes {
		if _, seen := found[hash]; !seen && !hash.IsZero() {
			if found[hash] = r.cachedText(hash); found[hash] == nil {
				missing = append(missing, hashValue(hash))
			}
		}
	}
	if len(missing) == 0 {
		return found, nil
	}
	rows, err := all(ctx, r, scanText, fixed(`SELECT hash, keyframe, uses, spent, data FROM texts
		WHERE hash = ANY($1::bytea[] || ARRAY(SELECT keyframe FROM texts WHERE hash = ANY($1) AND keyframe IS NOT NULL))`, missing))
	if err != nil {
		return nil, err
	}
	for _, keyframes := range []bool{true, false} {
		for _, row := range rows {
			if row.keyframe.IsZero() == keyframes {
				if found[row.hash], err = r.expand(row, found[row.keyframe]); err != nil {
					return nil, err
				}
			}
		}
	}
	for hash, text := range found {
		if text == nil {
			return nil, fmt.Errorf("text %x is missing", hash[:])
		}
	}
	return found, nil
}

func (r *Reader) cachedText(hash model.Hash) *text {
	if tx, ok := r.runner.(*Tx); ok {
		for _, text := range tx.written {
			if text.hash == hash {
				return text
			}
		}
	}
	return r.texts.get(hash)
}

func (r *Reader) expand(row textRow, keyframe *text) (*text, error) {
	if cached := r.cachedText(row.hash); cached != nil {
		return cached, nil
	}
	var base string
	if keyframe != nil {
		base = keyframe.body
	}
	body, err := delta.Expand(row.data, base)
	if err != nil {
		return nil, fmt.Errorf("expand text %x: %w", row.hash[:], err)
	}
	expanded := row.text
	expanded.body = body
	r.texts.add(&expanded)
	return &expanded, nil
}

// PutText stores a text unless it is there already. Previous is the text that it replaces, if any.
func (tx *Tx) PutText(ctx context.Context, hash model.Hash, body string, previous model.Hash) error {
	stored := &text{hash: hash, body: body}
	data, err := tx.compressAgainst(ctx, stored, previous)
	if err != nil {
		return err
	}
	if data == nil {
		data = delta.Compress(body)
	}
	stored.size = len(data)
	// A text that was there already may be stored in another way, so only one that was inserted is remembered.
	tx.queue(fixed(`INSERT INTO texts (hash, keyframe, uses, spent, data) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING RETURNING true`, hash[:], hashValue(stored.keyframe), stored.uses, stored.spent, data),
		func(pgx.Rows) error {
			tx.written = append(tx.written, stored)
			return nil
		})
	return nil
}

// compressAgainst makes a delta against the keyframe of the previous text, or nil if a new keyframe serves better.
func (tx *Tx) compressAgainst(ctx context.Context, stored *text, previous model.Hash) ([]byte, error) {
	if previous.IsZero() {
		return nil, nil
	}
	found, err := tx.loadTexts(ctx, []model.Hash{previous})
	if err != nil {
		return nil, err
	}
	last, keyframe := found[previous], found[previous]
	if !last.keyframe.IsZero() {
		if found, err = tx.loadTexts(ctx, []model.Hash{last.keyframe}); err != nil {
			return nil, err
		}
		keyframe = found[last.keyframe]
	}
	data, ok := delta.Against(stored.body, keyframe.body, keyframe.size, last.uses, last.spent)
	if !ok {
		return nil, nil
	}
	stored.keyframe, stored.uses, stored.spent = keyframe.hash, last.uses+1, last.spent+len(data)
	return data, nil
}

const (
	textCacheBytes = 12 << 20
	// textOverhead is roughly what a cache entry takes beside its text.
	textOverhead = 256
)

// textCache keeps recently used texts. A hash names one text for ever, so nothing in it can go stale.
type textCache struct {
	mu    sync.Mutex
	lru   *simplelru.LRU[model.Hash, *text]
	bytes int
}

func newTextCache() *textCache {
	c := &textCache{}
	c.lru, _ = simplelru.NewLRU(math.MaxInt32, func(_ model.Hash, t *text) { c.bytes -= len(t.body) + textOverhead })
	return c
}

func (c *textCache) get(hash model.Hash) *text {
	c.mu.Lock()
	defer c.mu.Unlock()
	t, _ := c.lru.Get(hash)
	return t
}

func (c *textCache) add(t *text) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lru.Remove(t.hash)
	c.lru.Add(t.hash, t)
	for c.bytes += len(t.body) + textOverhead; c.bytes > textCacheBytes; {
		c.lru.RemoveOldest()
	}
}

// ForgetTexts empties the cache of texts.
func (s *Store) ForgetTexts() {
	s.texts.mu.Lock()
	defer s.texts.mu.Unlock()
	s.texts.lru.Purge()
}
