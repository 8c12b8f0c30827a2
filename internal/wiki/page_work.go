package wiki

import (
	"context"
	"reflect"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// pageWork is one page within a transaction. Operations change page and its revisions in memory; settle then works
// out what that means for the queue, for readers and for the statistics.
type pageWork struct {
	*work
	page *model.Page
	// stored is the page as it was when last settled. Slices in page are replaced, never changed, so this stays true.
	stored model.Page
	known  map[model.ID]*model.Revision
	bySeq  map[int]*model.Revision
	nextID model.ID

	change *model.Change
	// subject is the revision that was saved or reviewed, and watcher an account that began or ceased to watch.
	subject, watcher   model.ID
	accepted, rejected int
}

// open reads a page, deleted or not, and returns nil if there is none.
func (w *work) open(at store.Locator, lock bool) (*pageWork, error) {
	if lock && w.actor.ID == 0 && !w.actor.IsOperator() && !w.registered {
		w.tx.RegisterAddress(&w.actor.User)
		w.registered = true
	}
	opened, err := w.tx.OpenPage(w.ctx, at, lock)
	if err != nil || opened.Page == nil {
		return nil, err
	}
	if !lock {
		opened.Page.Lapse(w.now)
		return w.adopt(opened), nil
	}
	// The wait for the lock may have been long.
	w.now, w.logIDs = w.time(), opened.NextLogIDs[:]
	p := w.adopt(opened)
	return p, p.lapse()
}

func (w *work) adopt(opened store.Opened) *pageWork {
	p := &pageWork{
		work: w, page: opened.Page, stored: *opened.Page, nextID: opened.NextRevisionID, change: &model.Change{ActorID: w.actor.ID},
		known: make(map[model.ID]*model.Revision, len(opened.Recent)+1), bySeq: make(map[int]*model.Revision, len(opened.Recent)+1),
	}
	p.learn(opened.Recent)
	w.pages = append(w.pages, p)
	return p
}

// find opens a page that must exist. Whoever works on a page sees what is pending there.
func (w *work) find(at store.Locator, lock bool) (*pageWork, error) {
	if err := w.actor.Need(model.RightRead, model.RightViewPending); err != nil {
		return nil, err
	}
	p, err := w.open(at, lock)
	if err == nil && (p == nil || p.page.Deleted) {
		return nil, w.missing(at)
	}
	return p, err
}

func (w *work) lock(at store.Locator) (*pageWork, error) { return w.find(at, true) }

// findRevision opens the page of a revision that must exist.
func (w *work) findRevision(id model.ID, lock bool) (*pageWork, *model.Revision, error) {
	p, err := w.find(store.Locator{RevisionID: id}, lock)
	if err != nil {
		return nil, nil, err
	}
	revision, err := p.revision(id)
	return p, revision, err
}

func (s *Session) missing(at store.Locator) error {
	switch {
	case at.Title.Name != "":
		return model.NotFound("there is no page %q", s.site.Format(at.Title))
	case at.RevisionID != 0:
		return model.NotFound("there is no revision %d", at.RevisionID)
	case at.PageID != 0:
		return model.NotFound("there is no page with the id %d", at.PageID)
	}
	return model.NotFound("nothing has the id 0")
}

// locate reads the two ways in which an input can name a page.
func (s *Session) locate(ctx context.Context, idArgument string, id *model.ID, title *string) (at store.Locator, err error) {
	if (id == nil) == (title == nil) {
		return at, model.BadInput("give exactly one of %s and title", idArgument)
	}
	if id != nil {
		return store.Locator{PageID: *id}, nil
	}
	at.Title, err = s.ReadTitle(ctx, *title)
	return at, err
}

// lapse announces expired settings as a change of their own, which nobody made.
func (p *pageWork) lapse() error {
	p.page.Lapse(p.now)
	stabilization, protection := p.page.Stabilization != p.stored.Stabilization, p.page.Protection != p.stored.Protection
	if !stabilization && !protection {
		return nil
	}
	p.change.ActorID = 0
	if stabilization {
		p.record(model.LogStable, "expire", 0, "", nil)
	}
	if protection {
		p.record(model.LogProtect, "expire", 0, "", nil)
	}
	return p.settle()
}

func (p *pageWork) standing() policy.Standing { return p.policy.Standing(p.page) }

func (p *pageWork) span(first, last int) model.Range {
	return model.Range{PageID: p.page.ID, First: first, Last: last}
}

func (p *pageWork) outcome(revision *model.Revision) Outcome {
	if revision == nil {
		return Outcome{PageID: p.page.ID}
	}
	return Outcome{PageID: p.page.ID, RevisionID: revision.ID}
}

// record logs an action on the page.
func (p *pageWork) record(logType, action string, revision model.ID, reason string, particulars details) {
	p.recordIn(p.change, model.LogEntry{
		Type: logType, Action: action, ActorID: p.change.ActorID, Target: p.site.Format(p.stored.Title),
		PageID: p.page.ID, RevisionID: revision, Reason: reason,
	}, particulars)
}

func (p *pageWork) announce(kind model.EventKind, revision model.ID) {
	p.change.Events = append(p.change.Events, model.Event{Kind: kind, RevisionID: revision})
}

// settle writes the page and describes its change for the feed.
func (p *pageWork) settle() error {
	page, stored, change := p.page, &p.stored, p.change
	if first := policy.FirstPendingSeq(page); first == 0 {
		page.PendingSince = nil
	} else if first != policy.FirstPendingSeq(stored) {
		revision, err := p.at(first)
		if err != nil {
			return err
		}
		page.PendingSince = &revision.CreatedAt
	}
	changed := !reflect.DeepEqual(page, stored)
	if changed {
		p.tx.UpdatePage(stored, page)
	}

	change.PageID, change.Namespace, change.Title = page.ID, page.Title.Namespace, p.site.Format(page.Title)
	moved := page.Title != stored.Title
	if moved {
		change.PreviousNamespace, change.PreviousTitle = stored.Title.Namespace, p.site.Format(stored.Title)
	}
	was, published := p.policy.Standing(stored).Published.ID, p.standing().Published.ID
	if was != published || moved && published != 0 {
		p.announce(model.EventKindPublished, published)
	}
	before, after := p.policy.QueueEntry(stored), p.policy.QueueEntry(page)
	quiet := !changed && len(change.Events) == 0
	if (before != nil || after != nil) && (!quiet || p.watcher != 0) {
		change.Queue = &model.QueueChange{Before: before, After: after, RevisionID: p.subject, Watcher: p.watcher, Quiet: quiet}
	}
	if change.Queue != nil || len(change.Events) > 0 {
		p.changes = append(p.changes, change)
	}
	p.tally(before, after)

	p.stored, p.change = *page, &model.Change{ActorID: p.actor.ID}
	return nil
}

// tally keeps the review statistics, which leave redirects out of the backlog.
func (p *pageWork) tally(before, after *model.QueueEntry) {
	stored := &p.stored
	sum := model.Tally{Namespace: p.page.Title.Namespace, Accepted: p.accepted, Rejected: p.rejected}
	if sum.Accepted+sum.Rejected > 0 {
		sum.ReviewerID = p.actor.ID
	}
	if p.policy.Standing(stored).Pending && stored.Accepted.ID != 0 {
		first, last := max(stored.CoveredSeq, stored.Accepted.Seq)+1, min(p.page.CoveredSeq, stored.Latest.Seq)
		if first <= last {
			sum.Covered = p.span(first, last)
		}
	}
	if after != nil && !after.Redirect {
		sum.Backlog++
	}
	if counted := before != nil && !before.Redirect; counted && before.Namespace == sum.Namespace {
		sum.Backlog--
	} else if counted {
		p.tx.AddTally(model.Tally{Namespace: before.Namespace, Backlog: -1}, p.now)
	}
	if sum != (model.Tally{Namespace: sum.Namespace}) {
		p.tx.AddTally(sum, p.now)
	}
}
