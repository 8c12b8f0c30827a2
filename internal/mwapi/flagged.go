package mwapi

import (
	"cmp"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// FlaggedRevs reports a quality tier, not the review's level, and has only one tier left.
const (
	tier     = 0
	tierName = "stable"
)

// noRestriction is how a parameter names the empty level.
const noRestriction = "none"

func flaggedModule() *module { return submodule(groupProp, "flagged", "", (*query).flagged) }

func (q *query) flagged() error {
	for _, page := range q.pages {
		flagged := object{}
		if page.Stable.ID != 0 {
			flagged.Add(object{"stable_revid": page.Stable.ID, "level": tier, "level_text": tierName})
		}
		if page.Pending {
			flagged["pending_since"] = timestamp(*page.PendingSince)
		}
		if own := page.Stabilization; own.Default != "" {
			flagged.Add(object{"protection_level": own.Restriction, "protection_expiry": expiry(own.ExpiresAt, neverInLists)})
		}
		if len(flagged) > 0 {
			q.byID[page.ID]["flagged"] = flagged
		}
	}
	return nil
}

// describeFlag writes a revision's review. The reviewer is nil if hidden, or if a rule accepted it.
func (q *query) describeFlag(flag model.Flag, reviewer *model.User) object {
	return object{
		"user": model.Value(reviewer).Name, "timestamp": timestamp(model.Value(flag.ReviewedAt)),
		"level": tier, "level_text": tierName, "tags": object{q.session.Settings().Review.Flag.Name: flag.Level},
	}
}

// reviewNamespaces reads namespace, whose default is the first one that is reviewed.
func (q *query) reviewNamespaces() []int {
	if reviewed := q.session.Settings().Review.Namespaces; !q.Has("namespace") && len(reviewed) > 0 {
		return reviewed[:1]
	}
	return q.Integers("namespace")
}

// readWithStart reads a window, and also goes on by start, as FlaggedRevs does. The value of that is the next page's,
// and need not be its alone, so the cursor goes with it. StartOf gives nil for a page that no value stands for.
func (q *query) readWithStart(read reader[*wiki.Page], narrow sieve[*wiki.Page], startOf func(*wiki.Page) any) ([]*wiki.Page, error) {
	pages, err := readWindow(q, read, narrow)
	if err != nil {
		return nil, err
	}
	cursor, goesOn := q.next[q.Spell("continue")].(string)
	if !goesOn || startOf == nil {
		return pages, nil
	}
	next, err := read(model.Window{First: 1, After: cursor})
	if len(next.Nodes) == 0 {
		return pages, err
	}
	if start := startOf(next.Nodes[0]); start != nil {
		q.goOn("start", start)
	}
	return pages, err
}

func unreviewedPagesModule() *module {
	describe := func(q *query, page *wiki.Page) object { return q.identified(page).Add(object{"revid": page.Latest.ID}) }
	return pageListModule("unreviewedpages", "ur", (*query).findUnreviewed, describe,
		param.String("start"), param.String("end"), directionParameter, param.Namespaces(), redirectParameter, param.Integer("filterlevel").Default("0"))
}

func (q *query) findUnreviewed() ([]*wiki.Page, error) {
	filter := model.PageFilter{Namespaces: q.reviewNamespaces(), Redirect: q.redirectFilter()}
	filter.FromTitle, filter.ToTitle = inOrder(q, q.Optional("start"), q.Optional("end"))
	list, err := q.session.UnreviewedPages(model.Value(q.Integer("filterlevel"))+1, filter)
	q.Fail(err)
	// Over several namespaces, a title as the start would cut the later ones too.
	var startOf func(*wiki.Page) any
	if len(filter.Namespaces) == 1 {
		startOf = q.titleAsStart
	}
	return q.readWithStart(q.inDirection(q.pagesIn(list.Arranged(byKey))), nil, startOf)
}

// titleAsStart gives nil for an imported title that would be read as another, and so cut the list elsewhere.
func (q *query) titleAsStart(page *wiki.Page) any {
	key := asKey(q.session.Site().Format(page.Title))
	if read, _ := q.session.Site().Prefix(key, model.NamespaceMain); read != page.Title {
		return nil
	}
	return key
}

func oldReviewedPagesModule() *module {
	describe := func(q *query, page *wiki.Page) object {
		return q.identified(page).Add(object{
			"revid": page.Latest.ID, "stable_revid": page.Stable.ID, "pending_since": pendingSince(page),
			"flagged_level": tier, "flagged_level_text": tierName, "diff_size": page.Latest.Size - page.Stable.Size,
		})
	}
	return pageListModule("oldreviewedpages", "or", (*query).findPending, describe,
		param.Integer("maxsize"), param.Option("filterwatched", "all", "watched"), param.Namespaces(), param.String("category"), redirectParameter,
	).with(periodParameters("newer"))
}

func pendingSince(page *wiki.Page) any { return timestamp(model.Value(page.PendingSince)) }

func (q *query) findPending() ([]*wiki.Page, error) {
	period, watchedOnly := q.period(), q.Text("filterwatched") == "watched"
	if watchedOnly && !q.session.Actor().IsAccount() {
		return nil, refuse("notloggedin", "only an account has a watchlist; log in")
	}
	list, err := q.session.PendingPages(q.ctx, model.PendingFilter{
		Namespaces: q.reviewNamespaces(), Redirect: q.redirectFilter(), Category: model.Optional(q.Text("category")),
		Watched: model.Optional(watchedOnly), Since: period.Since, Until: period.Until, MaxSizeDelta: q.Integer("maxsize"),
	}, period.Order)
	q.Fail(err)
	return q.readWithStart(q.pagesIn(list), nil, pendingSince)
}

// restrictions are the values of a parameter that names one.
func restrictions(w wiki.Entrance) []string {
	return append([]string{noRestriction}, w.Settings().Review.RestrictionLevels...)
}

func configuredPagesModule(w wiki.Entrance) *module {
	describe := func(q *query, page *wiki.Page) object {
		own := page.Stabilization
		return q.identified(page).Add(object{
			"last_revid": page.Latest.ID, "stable_revid": page.Stable.ID, "stable_is_default": overrides(own.Default),
			"autoreview": own.Restriction, "expiry": expiry(own.ExpiresAt, neverInLists),
		})
	}
	return pageListModule("configuredpages", "cp", (*query).findConfigured, describe,
		param.Integer("start"), param.Integer("end"), param.Option("dir", "newer", "older"), param.Namespaces(),
		param.Choice("default", "latest", "stable"), param.Choice("autoreview", restrictions(w)...))
}

// overrides is FlaggedRevs' number for the version that readers get.
func overrides(version model.Version) int {
	if version == model.VersionStable {
		return 1
	}
	return 0
}

func (q *query) findConfigured() ([]*wiki.Page, error) {
	bound := func(name string) *model.ID {
		if !q.Has(name) {
			return nil
		}
		return new(q.ID(name))
	}
	byID := model.Arrangement{By: model.SortByID}
	byID.FirstID, byID.LastID = inOrder(q, bound("start"), bound("end"))
	list, err := q.session.StabilizedPages(model.PageFilter{Namespaces: q.Integers("namespace")})
	q.Fail(err)
	keep := func(page *wiki.Page) bool {
		own := page.Stabilization
		return (!q.Has("default") || strings.EqualFold(q.Text("default"), string(own.Default))) &&
			(!q.Has("autoreview") || q.Text("autoreview") == cmp.Or(own.Restriction, noRestriction))
	}
	return q.readWithStart(q.inDirection(q.pagesIn(list.Arranged(byID))), keeping(keep), func(page *wiki.Page) any { return page.ID.String() })
}
