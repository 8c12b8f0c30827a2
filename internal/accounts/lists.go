package accounts

import (
	"context"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Filter picks accounts. Fields left at their zero value pick all.
type Filter struct {
	Prefix string
	Group  *string
}

// List returns one window of the accounts, by name. Addresses and imported names are not listed, since some are known
// only as hidden authors.
func (a *Service) List(ctx context.Context, s *wiki.Session, filter Filter, window model.Window) (model.Connection[*model.User], error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return model.Connection[*model.User]{}, err
	}
	query := store.AccountQuery{
		Now:        s.Now(),
		SeesHidden: s.Actor().Viewer().SeesHidden,
		Prefix:     s.Site().UserNamePrefix(filter.Prefix),
	}
	switch model.Value(filter.Group) {
	case model.GroupEveryone, model.GroupAccounts:
	case model.GroupAutoconfirmed:
		trust := s.Settings().Trust
		query.RegisteredBy = new(s.Now().UTC().AddDate(0, 0, -trust.AutoconfirmedDays))
		query.MinEdits = trust.AutoconfirmedEdits
	default:
		query.Group = filter.Group
	}
	return a.wiki.Store().ListAccounts(ctx, query, window)
}

// Blocks returns one window of the blocks in force, by target.
func (a *Service) Blocks(ctx context.Context, s *wiki.Session, window model.Window) (model.Connection[*model.Block], error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return model.Connection[*model.Block]{}, err
	}
	return a.wiki.Store().ListBlocks(ctx, s.Now(), s.Actor().Viewer().SeesHidden, window)
}

// BlockRecords returns one window of the blocks in force with the entries that set them, by the time of those.
func (a *Service) BlockRecords(ctx context.Context, s *wiki.Session, selection model.BlockSelection,
	window model.Window) (model.Connection[*model.BlockRecord], error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return model.Connection[*model.BlockRecord]{}, err
	}
	list, err := a.wiki.Store().SelectBlocks(ctx, s.Scope(), selection, window)
	for _, record := range list.Nodes {
		record.Entry = s.Actor().Viewer().LogEntry(record.Entry, nil)
	}
	return list, err
}

// Groups lists every group with its rights.
func (a *Service) Groups(s *wiki.Session) ([]model.Group, error) {
	if err := s.Actor().Need(model.RightRead); err != nil {
		return nil, err
	}
	return s.Policy().Groups(), nil
}
