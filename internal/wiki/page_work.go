package wiki

import (
	"reflect"

	"github.com/stetwiki/stet/internal/history"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Outcome names what a mutation made or changed. Ids that do not apply are 0.
type Outcome struct {
	PageID     model.ID `json:"page,omitempty"`
	RevisionID model.ID `json:"revision,omitempty"`
	// RevertedID was the latest revision before a rollback, and RestoredID has the content that is back.
	RevertedID model.ID `json:"reverted,omitempty"`
	RestoredID model.ID `json:"restored,omitempty"`
	// Refusal says why one page of a mass rollback was left as it is.
	Refusal model.ErrorCode `json:"-"`
}

// pageWork is one page within a transaction. Operations change page and its revisions in memory; settle then works
// out what that means for the queue, for readers and for the statistics.
type pageWork struct {
	*Work
	page *model.Page
	// settled is the page as it was last written. Slices in page are replaced, never changed, so this stays true.
	settled model.Page
	history *history.History
	// record has the actor's last edits, and is nil until they are read.
	record *store.Record
	// reservedRevisionID is for the next revision, and 0 once it is used.
	reservedRevisionID model.ID

	change *model.Change
	// subject is the revision that was saved or reviewed, and watcher an account that began or ceased to watch.
	subject, watcher model.ID
	decided          policy.Decisions
	// saved is the revision that this change made, and reviewed the one that it reviewed by hand, if any.
	saved, reviewed model.ID
	// released, keeps and wasUnder are those of policy.Transition.
	released, keeps bool
	wasUnder        *policy.Publishing
	// alteredSeq numbers the oldest revision whose text or pins are no longer what they were, and is 0 for none.
	alteredSeq int
	// toRescore are the revisions that a hidden or shown part goes into. Rescored is set once any may have another risk.
	toRescore []*model.Revision
	rescored  bool
	// rescoredForAuthor is set if an author's edit on another page was hidden or shown.
	rescoredForAuthor bool
}

// adopt makes a page a part of the transaction, which settles it at the end.
func (w *Work) adopt(opened store.Opened) *pageWork {
	p := &pageWork{
		Work:               w,
		page:               opened.Page,
		settled:            *opened.Page,
		history:            history.New(w.ctx, w.Tx, opened.Page.ID, opened.Recent),
		record:             opened.Record,
		reservedRevisionID: opened.NextRevisionID,
		change:             &model.Change{ActorID: w.Actor.ID},
	}
	w.pages = append(w.pages, p)
	return p
}

func (p *pageWork) standing() policy.Standing { return p.policy.Standing(p.page) }

func (p *pageWork) outcome(r *model.Revision) Outcome {
	if r == nil {
		return Outcome{PageID: p.page.ID}
	}
	return Outcome{PageID: p.page.ID, RevisionID: r.ID}
}

// log records the actor's action on the page.
func (p *pageWork) log(logType, action string, revision model.ID, reason string, details Details) {
	p.logEntry(model.LogEntry{
		Type: logType, Action: action, ActorID: p.change.ActorID, RevisionID: revision, Reason: reason,
		RepeatsRevision: revision != 0 && revision == p.saved,
	}, details)
}

// logEntry records an entry under the title that the page had before this change.
func (p *pageWork) logEntry(entry model.LogEntry, details Details) {
	entry.PageID = p.page.ID
	entry.Target = p.Site.Format(p.settled.Title)
	if entry.Type == model.LogReview && entry.PreviousStableID == nil {
		entry.PreviousStableID = new(p.settled.Accepted.ID)
	}
	p.logIn(p.change, entry, details)
}

func (p *pageWork) announce(kind model.EventKind, revision model.ID) {
	p.change.Events = append(p.change.Events, model.Event{Kind: kind, RevisionID: revision})
}

// alter notes that a revision reads otherwise than it did.
func (p *pageWork) alter(r *model.Revision) {
	if p.alteredSeq == 0 || r.Seq < p.alteredSeq {
		p.alteredSeq = r.Seq
	}
}

// settle ends one change of the page.
func (p *pageWork) settle() error {
	if err := p.settleHold(&p.settled); err != nil {
		return err
	}
	return p.write()
}

// write writes the page, and describes what has changed since it last did for the feed and the statistics.
func (p *pageWork) write() error {
	if err := p.updatePendingSince(); err != nil {
		return err
	}
	// A new risk alone is no news to those who may not see it.
	changed := !reflect.DeepEqual(p.page, &p.settled)
	if err := p.updateRisks(); err != nil {
		return err
	}
	if changed || p.page.PendingRisk != p.settled.PendingRisk {
		p.Tx.UpdatePage(&p.settled, p.page)
	}
	p.describeTitle()
	p.announcePublished()
	p.describeQueueChange(changed)
	p.change.Covered = policy.CoverChange(&p.settled, p.page)
	if p.change.Queue != nil || len(p.change.Events) > 0 {
		p.changes = append(p.changes, p.change)
	}
	p.decided.ReviewerID = p.Actor.ID
	for _, tally := range p.policy.Tallies(&p.settled, p.page, p.decided) {
		p.Tx.AddTally(tally, p.Now())
	}

	p.settled = *p.page
	p.change = &model.Change{ActorID: p.Actor.ID}
	p.decided = policy.Decisions{}
	p.saved = 0
	p.reviewed = 0
	p.released = false
	p.keeps = false
	p.alteredSeq = 0
	p.toRescore = nil
	p.rescored = false
	return nil
}

func (p *pageWork) updatePendingSince() error {
	first := policy.FirstPendingSeq(p.page)
	if first == 0 {
		p.page.PendingSince = nil
		return nil
	}
	if first == policy.FirstPendingSeq(&p.settled) {
		return nil
	}
	r, err := p.history.At(first)
	if err != nil {
		return err
	}
	p.page.PendingSince = &r.CreatedAt
	return nil
}

func (p *pageWork) moved() bool { return p.page.Title != p.settled.Title }

func (p *pageWork) describeTitle() {
	p.change.PageID = p.page.ID
	p.change.Namespace = p.page.Title.Namespace
	p.change.Title = p.Site.Format(p.page.Title)
	if p.moved() {
		p.change.PreviousNamespace = p.settled.Title.Namespace
		p.change.PreviousTitle = p.Site.Format(p.settled.Title)
	}
}

func (p *pageWork) announcePublished() {
	concerns := p.policy.Changed(&p.settled, p.page)
	if p.alteredSeq != 0 {
		concerns = concerns.Or(p.policy.Altered(p.page, p.alteredSeq))
	}
	if concerns.Anyone {
		p.change.Events = append(p.change.Events, p.publishedEvent(p.page, concerns))
	}
}

func (p *pageWork) describeQueueChange(pageChanged bool) {
	before := p.policy.QueueEntry(&p.settled)
	after := p.policy.QueueEntry(p.page)
	if before == nil && after == nil {
		return
	}
	quiet := !pageChanged && len(p.change.Events) == 0
	// The feed must not tie the pages that are scored again to the hiding of their author elsewhere.
	announcesRisk := p.page.PendingRisk != p.settled.PendingRisk && !p.rescoredForAuthor
	if quiet && p.watcher == 0 && !announcesRisk {
		return
	}
	p.change.Queue = &model.QueueChange{
		Before: before, After: after, RevisionID: p.subject, Watcher: p.watcher, Quiet: quiet, Rescored: p.rescored,
	}
}
