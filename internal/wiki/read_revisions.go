package wiki

import (
	"context"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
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
	if err != nil {
		return nil, err
	}
	byID := make(map[model.ID]*model.Revision, len(viewed))
	for _, r := range viewed {
		byID[r.ID] = r
	}
	return byID, nil
}

// Stretch is some revisions of a page that the session's reads returned, by their numbers.
type Stretch struct {
	Page        *Page
	First, Last int
}

// Stretches returns the revisions of each stretch, oldest first.
func (s *Session) Stretches(ctx context.Context, stretches []Stretch) ([][]*model.Revision, error) {
	ranges := make([]model.Range, len(stretches))
	for i, stretch := range stretches {
		ranges[i] = model.Range{PageID: stretch.Page.ID, First: stretch.First, Last: min(stretch.Last, stretch.Page.Latest.Seq)}
	}
	lists, err := s.read.Ranges(ctx, ranges)
	if err != nil {
		return nil, err
	}
	return s.viewLists(ctx, lists)
}

// Histories returns one window of each page's history.
func (s *Session) Histories(ctx context.Context, pages []*Page, filter model.HistoryFilter, order model.Order,
	window model.Window) (map[model.ID]model.Revisions, error) {
	if order == model.OrderRiskiestFirst {
		return nil, model.BadInput("order: RISKIEST_FIRST is for pendingPages; a history goes by time")
	}
	author, err := s.filterUserID(ctx, filter.Author)
	if err != nil {
		return nil, err
	}
	ranges := make([]model.Range, len(pages))
	for i, page := range pages {
		ranges[i] = model.Range{PageID: page.ID, First: 1, Last: page.Latest.Seq}
	}
	query := store.HistoryQuery{Scope: s.scope(), Filter: filter, AuthorID: author, Order: order}
	lists, err := s.read.Histories(ctx, ranges, query, window)
	if err != nil {
		return nil, err
	}
	return s.viewWindows(ctx, lists)
}

// PendingRevisions returns one window of each page's pending revisions, oldest first.
func (s *Session) PendingRevisions(ctx context.Context, pages []*Page, window model.Window) (map[model.ID]model.Revisions, error) {
	var ranges []model.Range
	for _, page := range pages {
		if page.Pending {
			ranges = append(ranges, model.Range{PageID: page.ID, First: page.Stable.Seq + 1, Last: page.Latest.Seq})
		}
	}
	lists, err := s.read.Histories(ctx, ranges, store.HistoryQuery{Order: model.OrderOldestFirst}, window)
	if err != nil {
		return nil, err
	}
	return s.viewWindows(ctx, lists)
}

func (s *Session) changeQuery(filter model.ChangeFilter, order model.Order) store.ChangeQuery {
	filter.Namespaces = s.site.FilterNamespaces(filter.Namespaces)
	return store.ChangeQuery{Scope: s.scope(), Filter: filter, Order: order}
}

// RecentChanges returns one window of the revisions of all pages.
func (s *Session) RecentChanges(ctx context.Context, filter model.ChangeFilter, order model.Order,
	window model.Window) (model.Revisions, error) {
	if err := s.viewer().MayAskByRisk(model.RiskBounds{Min: filter.MinRisk}, order); err != nil {
		return model.Revisions{}, err
	}
	list, err := s.read.RecentChanges(ctx, s.changeQuery(filter, order), window)
	if err != nil {
		return list, err
	}
	list.Nodes, err = s.viewRevisions(ctx, list.Nodes)
	return list, err
}

// Contributions returns one window of each user's revisions.
func (s *Session) Contributions(ctx context.Context, users []*model.User, filter model.ChangeFilter, order model.Order,
	window model.Window) (map[model.ID]model.Revisions, error) {
	if err := s.viewer().MayAskByRisk(model.RiskBounds{Min: filter.MinRisk}, order); err != nil {
		return nil, err
	}
	ids := make([]model.ID, len(users))
	for i, user := range users {
		ids[i] = user.ID
	}
	lists, err := s.read.Contributions(ctx, ids, s.changeQuery(filter, order), window)
	if err != nil {
		return nil, err
	}
	return s.viewWindows(ctx, lists)
}

// Reverted returns what each of these reverts took back, oldest first and at most MaxFirst, by the revert's id.
// That is older than the revert, so it exists for whoever sees the revert.
func (s *Session) Reverted(ctx context.Context, reverts []*model.Revision) (map[model.ID][]*model.Revision, error) {
	var ids []model.ID
	for _, r := range reverts {
		ids = append(ids, r.Revert.OldestID, r.Revert.NewestID)
		ids = append(ids, firstChosen(r.Revert)...)
	}
	named, err := s.read.Revisions(ctx, ids)
	if err != nil {
		return nil, err
	}
	// The range of a partial rejection stays empty.
	ranges := make([]model.Range, len(reverts))
	for i, r := range reverts {
		if r.Revert.ChosenIDs == nil {
			first := named[r.Revert.OldestID].Seq
			last := min(named[r.Revert.NewestID].Seq, first+model.MaxFirst-1)
			ranges[i] = model.Range{PageID: r.PageID, First: first, Last: last}
		}
	}
	lists, err := s.read.Ranges(ctx, ranges)
	if err != nil {
		return nil, err
	}
	for i, r := range reverts {
		for _, id := range firstChosen(r.Revert) {
			lists[i] = append(lists[i], named[id])
		}
	}
	if lists, err = s.viewLists(ctx, lists); err != nil {
		return nil, err
	}
	reverted := make(map[model.ID][]*model.Revision, len(reverts))
	for i, r := range reverts {
		reverted[r.ID] = lists[i]
	}
	return reverted, nil
}

func firstChosen(revert *model.Revert) []model.ID {
	return revert.ChosenIDs[:min(len(revert.ChosenIDs), model.MaxFirst)]
}

// Statuses says what became of revisions that the session's reads returned, given their pages.
func (s *Session) Statuses(ctx context.Context, revisions []*model.Revision, pages map[model.ID]*Page) (map[model.ID]model.RevisionStatus, error) {
	reverts, err := s.read.Reverts(ctx, policy.WhereRevertsMatter(revisions, pages))
	if err != nil {
		return nil, err
	}
	for id, ofPage := range reverts {
		reverts[id] = policy.RevertsInForce(pages[id], ofPage)
	}
	statuses := make(map[model.ID]model.RevisionStatus, len(revisions))
	for _, r := range revisions {
		statuses[r.ID] = policy.Status(r, pages[r.PageID], reverts[r.PageID])
	}
	return statuses, nil
}

// Texts returns the texts of slots that the session's reads returned. One that is not available is left out.
func (s *Session) Texts(ctx context.Context, slots []model.Slot) (map[model.Hash]string, error) {
	seen := make(map[model.Hash]bool, len(slots))
	hashes := make([]model.Hash, 0, len(slots))
	total := 0
	for _, slot := range slots {
		if slot.Hash.IsZero() || seen[slot.Hash] {
			continue
		}
		seen[slot.Hash] = true
		hashes = append(hashes, slot.Hash)
		total += slot.Size
	}
	if limit := s.Settings().Limits.ResponseBytes; total > limit {
		return nil, model.Errorf(model.ErrorCodeLimitExceeded,
			"this needs %d bytes of text at once, over the limit of %d (limits.response_bytes); ask for fewer", total, limit)
	}
	return s.read.Texts(ctx, hashes)
}

// Log returns one window of the log, newest first.
func (s *Session) Log(ctx context.Context, filter model.LogFilter, window model.Window) (model.Connection[*model.LogEntry], error) {
	actor, err := s.filterUserID(ctx, filter.Actor)
	if err != nil {
		return model.Connection[*model.LogEntry]{}, err
	}
	list, err := s.read.ListLog(ctx, store.LogQuery{Scope: s.scope(), Filter: filter, ActorID: actor}, window)
	if err != nil {
		return list, err
	}
	list.Nodes, err = s.viewLogEntries(ctx, list.Nodes)
	return list, err
}

// SelectLog returns one window of the log by time, which can be narrowed further than Log's.
func (s *Session) SelectLog(ctx context.Context, selection model.LogSelection, window model.Window) (model.Connection[*model.LogEntry], error) {
	actor, err := s.filterUserID(ctx, selection.Actor)
	if err != nil {
		return model.Connection[*model.LogEntry]{}, err
	}
	list, err := s.read.SelectLog(ctx, s.scope(), selection, actor, window)
	if err != nil {
		return list, err
	}
	list.Nodes, err = s.viewLogEntries(ctx, list.Nodes)
	return list, err
}

// LogEntry returns nil if the viewer sees no entry with this id.
func (s *Session) LogEntry(ctx context.Context, id model.ID) (*model.LogEntry, error) {
	stored, err := s.read.VisibleLogEntry(ctx, s.scope(), id)
	if err != nil {
		return nil, err
	}
	if stored == nil {
		return nil, nil
	}
	entries, err := s.viewLogEntries(ctx, []*model.LogEntry{stored})
	if err != nil {
		return nil, err
	}
	return entries[0], nil
}
