package wiki

import (
	"context"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Revisions finds revisions by id.
func (s *Session) Revisions(ctx context.Context, ids []model.ID) (map[model.ID]*model.Revision, error) {
	stored, err := s.read.Revisions(ctx, ids)
	if err != nil {
		return nil, err
	}
	viewed, err := s.viewRevisions(ctx, slices.Collect(maps.Values(stored)))
	clear(stored)
	for _, r := range viewed {
		stored[r.ID] = r
	}
	return stored, err
}

// Histories returns one window of each page's history.
func (s *Session) Histories(ctx context.Context, pages []*Page, filter model.HistoryFilter, order model.Order,
	window model.Window) (map[model.ID]model.Revisions, error) {
	query := store.HistoryQuery{Scope: s.scope(), Filter: filter, Order: order}
	if filter.Author != nil {
		author, err := s.User(ctx, *filter.Author)
		if err != nil {
			return nil, err
		}
		query.AuthorID = model.Value(author).ID
	}
	ranges := make([]model.Range, len(pages))
	for i, page := range pages {
		ranges[i] = model.Range{PageID: page.ID, First: 1, Last: page.Latest.Seq}
	}
	return s.redactEach(s.read.Histories(ctx, ranges, query, window))
}

// PendingRevisions returns one window of each page's pending revisions, oldest first.
func (s *Session) PendingRevisions(ctx context.Context, pages []*Page, window model.Window) (map[model.ID]model.Revisions, error) {
	var ranges []model.Range
	for _, page := range pages {
		if page.Pending {
			ranges = append(ranges, model.Range{PageID: page.ID, First: page.Stable.Seq + 1, Last: page.Latest.Seq})
		}
	}
	return s.redactEach(s.read.Histories(ctx, ranges, store.HistoryQuery{Order: model.OrderOldestFirst}, window))
}

func (s *Session) redactEach(lists map[model.ID]model.Revisions, err error) (map[model.ID]model.Revisions, error) {
	for id, list := range lists {
		list.Nodes = s.redactAll(list.Nodes)
		lists[id] = list
	}
	return lists, err
}

func (s *Session) changeQuery(filter model.ChangeFilter, order model.Order) store.ChangeQuery {
	filter.Namespaces = s.site.known(filter.Namespaces)
	return store.ChangeQuery{Scope: s.scope(), Filter: filter, Order: order}
}

// RecentChanges returns one window of the revisions of all pages.
func (s *Session) RecentChanges(ctx context.Context, filter model.ChangeFilter, order model.Order, window model.Window) (model.Revisions, error) {
	list, err := s.read.RecentChanges(ctx, s.changeQuery(filter, order), window)
	list.Nodes = s.redactAll(list.Nodes)
	return list, err
}

// Contributions returns one window of each user's revisions.
func (s *Session) Contributions(ctx context.Context, users []*model.User, filter model.ChangeFilter, order model.Order,
	window model.Window) (map[model.ID]model.Revisions, error) {
	ids := make([]model.ID, len(users))
	for i, user := range users {
		ids[i] = user.ID
	}
	return s.redactEach(s.read.Contributions(ctx, ids, s.changeQuery(filter, order), window))
}

// Reverted returns what each of these reverts took back, oldest first and at most MaxFirst, by the revert's id.
func (s *Session) Reverted(ctx context.Context, reverts []*model.Revision) (map[model.ID][]*model.Revision, error) {
	named := func(revert *model.Revert) []model.ID {
		if revert.ChosenIDs != nil {
			return revert.ChosenIDs[:min(len(revert.ChosenIDs), model.MaxFirst)]
		}
		return []model.ID{revert.OldestID, revert.NewestID}
	}
	var ids []model.ID
	for _, r := range reverts {
		ids = append(ids, named(r.Revert)...)
	}
	found, err := s.read.Revisions(ctx, ids)
	if err != nil {
		return nil, err
	}
	// What a revert took back is older than the revert, so it exists for whoever sees that.
	reverted, ranges := map[model.ID][]*model.Revision{}, make([]model.Range, len(reverts))
	for i, r := range reverts {
		var revisions []*model.Revision
		for _, id := range named(r.Revert) {
			revisions = append(revisions, found[id])
		}
		if r.Revert.ChosenIDs != nil {
			reverted[r.ID] = s.redactAll(revisions)
		} else {
			first := revisions[0].Seq
			ranges[i] = model.Range{PageID: r.PageID, First: first, Last: min(revisions[1].Seq, first+model.MaxFirst-1)}
		}
	}
	lists, err := s.read.Ranges(ctx, ranges)
	for i, list := range lists {
		if list != nil {
			reverted[reverts[i].ID] = s.redactAll(list)
		}
	}
	return reverted, err
}

// Texts returns the texts of slots that the session's reads returned. One that is not available is left out.
func (s *Session) Texts(ctx context.Context, slots []model.Slot) (map[model.Hash]string, error) {
	seen, total := make(map[model.Hash]bool, len(slots)), 0
	hashes := make([]model.Hash, 0, len(slots))
	for _, slot := range slots {
		if !slot.Hash.IsZero() && !seen[slot.Hash] {
			seen[slot.Hash], total, hashes = true, total+slot.Size, append(hashes, slot.Hash)
		}
	}
	if limit := s.settings.Limits.ResponseBytes; total > limit {
		return nil, model.Errorf(model.ErrorCodeLimitExceeded,
			"this needs %d bytes of text at once, over the limit of %d (limits.response_bytes); ask for fewer", total, limit)
	}
	return s.read.Texts(ctx, hashes)
}

// Log returns one window of the log, newest first.
func (s *Session) Log(ctx context.Context, filter model.LogFilter, window model.Window) (model.Connection[*model.LogEntry], error) {
	query := store.LogQuery{Scope: s.scope(), Filter: filter}
	if filter.Actor != nil {
		actor, err := s.User(ctx, *filter.Actor)
		if err != nil {
			return model.Connection[*model.LogEntry]{}, err
		}
		query.ActorID = model.Value(actor).ID
	}
	list, err := s.read.ListLog(ctx, query, window)
	list.Nodes = slices.Clone(list.Nodes)
	for i, entry := range list.Nodes {
		list.Nodes[i] = s.redactLogEntry(entry)
	}
	return list, err
}
