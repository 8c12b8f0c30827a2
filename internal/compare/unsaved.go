package compare

import (
	"cmp"
	"context"
	"sync"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Texts compares two texts that the caller may show.
func Texts(from, to string, lines int) (*Diff, error) {
	if err := (Options{Context: lines}).check(); err != nil {
		return nil, err
	}
	return &Diff{Get: sync.OnceValue(func() *diff.Diff { return diff.Compare(from, to, lines) })}, nil
}

// WithText compares a revision's main text with another, in the form in which that would be saved.
func WithText(ctx context.Context, s *wiki.Session, from model.ID, text string, lines int) (*Diff, error) {
	if err := cmp.Or(s.Actor().Need(model.RightEdit), s.Policy().CheckTextSize(model.MainSlot, len(text))); err != nil {
		return nil, err
	}
	found, err := s.Revisions(ctx, []model.ID{from})
	if err != nil {
		return nil, err
	}
	if err := checkAvailable(found[from], from, model.MainSlot); err != nil {
		return nil, err
	}
	main := found[from].Content.Main()
	texts, err := s.Texts(ctx, []model.Slot{main})
	if err != nil {
		return nil, err
	}
	return Texts(texts[main.Hash], policy.NormalizeText(text), lines)
}
