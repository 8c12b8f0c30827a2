package wiki

import (
	"context"
	"encoding/json"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/site"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Work is one transaction of an operation. It gathers what must be written last.
type Work struct {
	// Session reads through the transaction.
	Session *Session
	Actor   *policy.Actor
	Site    *site.Site
	Tx      *store.Tx

	ctx      context.Context
	policy   *policy.Policy
	settings *config.Settings

	pages []*pageWork
	// changes go to the feed in this order, and pageless is the one that concerns no page.
	changes  []*model.Change
	pageless model.Change
	// reservedLogIDs are for the next log entries, and awaitingID are the entries that found none left.
	reservedLogIDs []model.ID
	awaitingID     []loggedEvent
	counts         map[model.ID]Counts
	ruleHits       []string
	// registeredAddress is set when the transaction gave the actor's address its row.
	registeredAddress bool
	expectsEdit       bool
}

// loggedEvent is the event of a log entry, by its place in a change.
type loggedEvent struct {
	entry  *model.LogEntry
	change *model.Change
	index  int
}

// Now is the time of the transaction. It moves on whenever a page is locked.
func (w *Work) Now() time.Time { return w.Session.now }

// finish writes what the operation gathered. Rows that many transactions want come last, and in one order, so that
// they are held briefly and cause no deadlock.
func (w *Work) finish() error {
	for _, p := range w.pages {
		if err := p.settle(); err != nil {
			return err
		}
	}
	if err := w.promote(); err != nil {
		return err
	}
	if err := w.learnLogIDs(); err != nil {
		return err
	}
	if len(w.pageless.Events) > 0 || w.pageless.ChangesAccess() {
		w.changes = append(w.changes, &w.pageless)
	}
	for _, change := range w.changes {
		change.At = w.Now()
		w.Tx.AppendChange(change)
	}
	for _, user := range slices.Sorted(maps.Keys(w.counts)) {
		w.Tx.Count(user, w.counts[user].Edits, w.counts[user].Reverted)
	}
	for _, rule := range slices.Sorted(slices.Values(w.ruleHits)) {
		w.Tx.CountHit(rule)
	}
	return nil
}

// learnLogIDs puts the ids that the database gave to log entries into their events.
func (w *Work) learnLogIDs() error {
	if len(w.awaitingID) == 0 {
		return nil
	}
	if err := w.Tx.Flush(w.ctx); err != nil {
		return err
	}
	for _, logged := range w.awaitingID {
		logged.change.Events[logged.index].LogEntryID = logged.entry.ID
	}
	return nil
}

// Counts are a user's edits and reverted edits.
type Counts struct{ Edits, Reverted int }

// Count adds to a user's counts.
func (w *Work) Count(user model.ID, more Counts) {
	if w.counts == nil {
		w.counts = map[model.ID]Counts{}
	}
	sum := w.counts[user]
	w.counts[user] = Counts{Edits: sum.Edits + more.Edits, Reverted: sum.Reverted + more.Reverted}
}

// Details are the particulars of a log entry. They are public, so they hold no names and no text.
type Details map[string]any

// Log records an action on no page.
func (w *Work) Log(entry model.LogEntry, details Details) {
	w.pageless.ActorID = entry.ActorID
	w.logIn(&w.pageless, entry, details)
}

func (w *Work) logIn(change *model.Change, entry model.LogEntry, details Details) {
	entry.CreatedAt = w.Now()
	if details != nil {
		entry.Details, _ = json.Marshal(details)
	}
	if len(w.reservedLogIDs) > 0 {
		entry.ID = w.reservedLogIDs[0]
		w.reservedLogIDs = w.reservedLogIDs[1:]
	} else {
		w.awaitingID = append(w.awaitingID, loggedEvent{entry: &entry, change: change, index: len(change.Events)})
	}
	w.Tx.AppendLog(&entry)
	change.Events = append(change.Events, model.Event{Kind: model.EventKindLogged, RevisionID: entry.RevisionID, LogEntryID: entry.ID})
}

// AnnounceLogEntry tells the feed of an entry on no page that was written earlier.
func (w *Work) AnnounceLogEntry(id model.ID) {
	w.pageless.Events = append(w.pageless.Events, model.Event{Kind: model.EventKindLogged, LogEntryID: id})
}

// AnnouncePublished tells those concerned, if any, to read a page again that the transaction does not change.
func (w *Work) AnnouncePublished(page *model.Page, concerns policy.Announcement) {
	if !concerns.Anyone {
		return
	}
	w.changes = append(w.changes, &model.Change{
		PageID: page.ID, Namespace: page.Title.Namespace, Title: w.Site.Format(page.Title),
		Events: []model.Event{w.publishedEvent(page, concerns)},
	})
}

func (w *Work) publishedEvent(page *model.Page, concerns policy.Announcement) model.Event {
	return model.Event{Kind: model.EventKindPublished, RevisionID: w.policy.Standing(page).Published.ID, Public: concerns.Public}
}

// AnnounceAccess makes an account's subscriptions check their token, groups and block again.
func (w *Work) AnnounceAccess(user model.ID) { w.pageless.AccessOf = user }

// AnnounceAccessFrom is AnnounceAccess for all who subscribe from an address in a network.
func (w *Work) AnnounceAccessFrom(network netip.Prefix) { w.pageless.AccessFrom = network }

// NeedUser finds a user that an input names.
func (w *Work) NeedUser(name string) (*model.User, error) {
	user, err := w.Session.User(w.ctx, name)
	if err != nil {
		return nil, err
	}
	if user == nil {
		return nil, model.NotFound("there is no user %.90q", name)
	}
	return user, nil
}

// NeedAccount finds an account that an input names.
func (w *Work) NeedAccount(name string) (*model.User, error) {
	user, err := w.NeedUser(name)
	if err != nil {
		return nil, err
	}
	if !user.IsAccount() {
		return nil, model.BadInput("%q is not an account", user.Name)
	}
	return user, nil
}

func (w *Work) mayBuildOn(revisions ...*model.Revision) error {
	return w.Actor.Viewer().MayBuildOn(revisions...)
}

// loadTexts adds the texts of these contents that texts lacks.
func (w *Work) loadTexts(texts policy.Texts, contents ...model.Content) error {
	var hashes []model.Hash
	for _, slot := range slices.Concat(contents...) {
		if _, there := texts[slot.Hash]; !there {
			hashes = append(hashes, slot.Hash)
		}
	}
	found, err := w.Tx.Texts(w.ctx, hashes)
	maps.Copy(texts, found)
	return err
}

// mainText returns a revision's main text, which is empty if it was not imported.
func (w *Work) mainText(r *model.Revision) (string, error) {
	hash := r.Content.Main().Hash
	found, err := w.Tx.Texts(w.ctx, []model.Hash{hash})
	return found[hash], err
}

// readLinks reads the redirect and the categories of a stored revision. Hidden content has none.
func (w *Work) readLinks(r *model.Revision) (model.Links, error) {
	if r.ContentHidden() {
		return model.Links{}, nil
	}
	text, err := w.mainText(r)
	if err != nil {
		return model.Links{}, err
	}
	return w.Site.Links(r.Content.Main().Model, text), nil
}
