package mwapi

import (
	"fmt"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

var watchParameters = []param.Parameter{
	param.Option("watchlist", "preferences", "nochange", "watch", "unwatch"), param.Expiry("watchlistexpiry"),
}

// watch reads watchlist and its older spellings. There are no preferences to follow, and an address has no watchlist.
func (c *call) watch(page *wiki.Page, spellings ...string) *model.WatchInput {
	action := c.Text("watchlist")
	if given := c.Given(spellings...); len(given) > 0 {
		action = given[0]
	}
	until := c.watchExpiry("watchlistexpiry")
	switch {
	case !c.session.Actor().IsAccount():
	case action == "watch":
		return &model.WatchInput{Action: model.WatchActionWatch, Expiry: until}
	case action == "unwatch":
		return &model.WatchInput{Action: model.WatchActionUnwatch}
	case until != nil && page != nil:
		// An expiry alone renews a watch that is there.
		watches, err := c.session.Watches(c.ctx, []model.ID{page.ID})
		c.Fail(err)
		if watches[page.ID] != nil {
			return &model.WatchInput{Action: model.WatchActionWatch, Expiry: until}
		}
	}
	return nil
}

func (c *call) watchExpiry(name string) *model.Expiry {
	until := (*model.Expiry)(c.Optional(name))
	if _, err := until.At(c.session.Now()); err != nil {
		own := causes{model.CauseExpiryUnreadable: "badexpiry", model.CauseExpiryPast: "badexpiry-past"}
		c.Fail(own.rename(fmt.Errorf("%s: %w", name, err)))
	}
	return until
}

// alsoWatch is for an operation that takes no watch. A failure is only a warning, since the operation is not undone.
func (c *call) alsoWatch(pageID model.ID, watch *model.WatchInput) {
	if watch == nil {
		return
	}
	if _, err := c.session.Watch(c.ctx, pageID, *watch); err != nil {
		refused := c.api.explain(c.ctx, err)
		c.Warn(refused.Code, "the watchlist was not changed: %s", refused.Info)
	}
}

// describeWatch takes nil for a page that is not watched.
func describeWatch(entry object, watch *model.Watch) {
	entry.Flag("watched", watch != nil)
	if watch != nil && watch.ExpiresAt != nil {
		entry["watchlistexpiry"] = timestamp(*watch.ExpiresAt)
	}
}

func watchModule() *module {
	return writeAction("watch", tokenWatch, (*call).changeWatches,
		param.String("title"), param.Boolean("unwatch"), param.Expiry("expiry")).with(pageSetParameters).refusing("generator")
}

func (c *call) changeWatches() error {
	if !c.session.Actor().IsAccount() {
		return refuse("notloggedin", "only an account has a watchlist; log in")
	}
	input := model.WatchInput{Action: model.WatchActionWatch, Expiry: c.watchExpiry("expiry")}
	if c.Has("unwatch") {
		input = model.WatchInput{Action: model.WatchActionUnwatch}
	}
	q := c.newQuery()
	c.OneOf("title", "titles", "pageids", "revids")
	// The answer to title is one entry, and redirects that go round in a circle lead to none.
	c.AtMostOneOf("title", "redirects")
	if c.Has("title") {
		c.Fail(q.gather(nil, []model.Title{c.title("title")}))
	} else {
		c.Fail(q.findNamedPages())
	}
	if c.Err != nil {
		return c.Err
	}
	for _, page := range q.pages {
		if _, err := c.session.Watch(c.ctx, page.ID, input); err != nil {
			return err
		}
		delete(q.byID[page.ID], "pageid")
	}
	q.describeWatchChanges(input)
	c.answer.Add(q.result).Add(object{"batchcomplete": true, "watch": append([]object{}, q.entries...)})
	if c.Has("title") {
		c.answer["watch"] = q.entries[0]
	}
	return nil
}

func (q *query) describeWatchChanges(input model.WatchInput) {
	for title, entry := range q.byTitle {
		switch {
		case input.Action == model.WatchActionUnwatch:
			entry["unwatched"] = true
		case entry["missing"] != nil:
			entry["watched"] = false
			q.Warn("missingtitle", "%q has no page, so it cannot be watched", q.session.Site().Format(title))
		case input.Expiry != nil:
			entry.Add(object{"watched": true, "expiry": q.describeExpiry(input.Expiry, neverInLists)})
		default:
			entry["watched"] = true
		}
	}
}
