// Package history reads the revisions of a locked page as an operation needs them, and keeps one copy of each.
package history

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// History is the revisions of one page that a transaction has read so far. It reads others when it is asked for them.
type History struct {
	ByID  map[model.ID]*model.Revision
	BySeq map[int]*model.Revision

	ctx    context.Context
	tx     *store.Tx
	pageID model.ID
}

// New starts with some revisions that have been read already.
func New(ctx context.Context, tx *store.Tx, pageID model.ID, known []*model.Revision) *History {
	h := &History{
		ByID: make(map[model.ID]*model.Revision, len(known)+1), BySeq: make(map[int]*model.Revision, len(known)+1),
		ctx: ctx, tx: tx, pageID: pageID,
	}
	h.learnAll(known)
	return h
}

// Learn keeps one copy of each revision, so that a change to it is seen by the rest of the operation.
// It returns that copy.
func (h *History) Learn(r *model.Revision) *model.Revision {
	if known := h.ByID[r.ID]; known != nil {
		return known
	}
	h.ByID[r.ID] = r
	h.BySeq[r.Seq] = r
	return r
}

func (h *History) learnAll(revisions []*model.Revision) []*model.Revision {
	kept := make([]*model.Revision, len(revisions))
	for i, r := range revisions {
		kept[i] = h.Learn(r)
	}
	return kept
}

// Range names the revisions from first to last for the store.
func (h *History) Range(first, last int) model.Range {
	return model.Range{PageID: h.pageID, First: first, Last: last}
}

// Find returns a revision that the page is known to have, or nil for the id 0.
func (h *History) Find(id model.ID) (*model.Revision, error) {
	if r := h.ByID[id]; r != nil || id == 0 {
		return r, nil
	}
	found, err := h.FindAll([]model.ID{id})
	if err != nil {
		return nil, err
	}
	return found[0], nil
}

// FindAll is Find for many revisions, in one read. It passes over the id 0.
func (h *History) FindAll(ids []model.ID) ([]*model.Revision, error) {
	ids = slices.DeleteFunc(slices.Clone(ids), func(id model.ID) bool { return id == 0 })
	found, err := h.tx.Revisions(h.ctx, ids)
	if err != nil {
		return nil, err
	}
	revisions := make([]*model.Revision, len(ids))
	for i, id := range ids {
		if model.Value(found[id]).PageID != h.pageID {
			return nil, fmt.Errorf("page %d lacks revision %d", h.pageID, id)
		}
		revisions[i] = h.Learn(found[id])
	}
	return revisions, nil
}

// Between returns the revisions from first to last, oldest first.
func (h *History) Between(first, last int) ([]*model.Revision, error) {
	var revisions []*model.Revision
	for seq := first; seq <= last; seq++ {
		if h.BySeq[seq] == nil {
			lists, err := h.tx.Ranges(h.ctx, []model.Range{h.Range(seq, last)})
			if err != nil {
				return nil, err
			}
			h.learnAll(lists[0])
		}
		if h.BySeq[seq] == nil {
			return nil, fmt.Errorf("page %d lacks revision number %d", h.pageID, seq)
		}
		revisions = append(revisions, h.BySeq[seq])
	}
	return revisions, nil
}

// At returns the revision with this number.
func (h *History) At(seq int) (*model.Revision, error) {
	revisions, err := h.Between(seq, seq)
	if err != nil {
		return nil, err
	}
	return revisions[0], nil
}

// longestChunk is the most revisions that are read at once for a rule that goes back through the history.
const longestChunk = 256

// Consult lets a rule read the page's history. If that fails, what the rule found must be dropped.
func (h *History) Consult(rule func(policy.History)) (err error) {
	rule(func(from int) iter.Seq[*model.Revision] {
		return func(yield func(*model.Revision) bool) {
			chunk := 1
			for seq := from; seq >= 1 && err == nil; seq-- {
				if h.BySeq[seq] == nil {
					_, err = h.Between(max(1, seq-chunk+1), seq)
					chunk = min(16*chunk, longestChunk)
				}
				if err != nil || !yield(h.BySeq[seq]) {
					return
				}
			}
		}
	})
	return err
}

// LastByOther finds the newest revision up to seq that is by anyone but author, or has any of these parts hidden.
// It returns nil if there is none.
func (h *History) LastByOther(seq int, author model.ID, hidden model.Parts) (*model.Revision, error) {
	for ; h.BySeq[seq] != nil; seq-- {
		if r := h.BySeq[seq]; r.AuthorID != author || r.Hidden.Has(hidden) {
			return r, nil
		}
	}
	if seq == 0 {
		return nil, nil
	}
	r, err := h.tx.LastByOther(h.ctx, h.pageID, seq, author, hidden)
	if err != nil {
		return nil, err
	}
	if r == nil {
		return nil, nil
	}
	return h.Learn(r), nil
}

// NewestVisible returns up to limit revisions from first to last whose content is not hidden, newest first.
func (h *History) NewestVisible(first, last, limit int) ([]*model.Revision, error) {
	var visible []*model.Revision
	for ; last >= first && len(visible) < limit && h.BySeq[last] != nil; last-- {
		if !h.BySeq[last].Hidden.Has(model.PartContent) {
			visible = append(visible, h.BySeq[last])
		}
	}
	if last < first || len(visible) == limit {
		return visible, nil
	}
	older, err := h.tx.NewestVisible(h.ctx, h.Range(first, last), limit-len(visible))
	if err != nil {
		return nil, err
	}
	return append(visible, h.learnAll(older)...), nil
}
