package mwapi

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/internal/wikitext"
	"github.com/stetwiki/stet/model"
)

func timestamp(at time.Time) string { return answer.Timestamp(at) }

// MediaWiki's lists and most of its actions have different words for an expiry that never comes.
const (
	neverInLists   = "infinity"
	neverInActions = "infinite"
)

func expiry(at *time.Time, never string) string {
	if at == nil {
		return never
	}
	return timestamp(*at)
}

// asKey spells a title as MediaWiki stores and sorts it.
func asKey(title string) string { return strings.ReplaceAll(title, " ", "_") }

func (c *call) titled(title model.Title) object {
	return object{"ns": title.Namespace, "title": c.session.Site().Format(title)}
}

func (c *call) identified(page *wiki.Page) object {
	return c.titled(page.Title).Add(object{"pageid": page.ID})
}

func withoutFragment(link string) string {
	name, _ := wikitext.CutFragment(link)
	return name
}

// readLinkTitles drops fragments and decodes entities, except where an imported page has that very spelling.
func (c *call) readLinkTitles(spellings []string) ([]wiki.ReadTitle, error) {
	both := slices.Clone(spellings)
	for _, raw := range spellings {
		both = append(both, withoutFragment(raw))
	}
	read, err := c.session.ReadTitles(c.ctx, both)
	if err != nil {
		return nil, err
	}
	exact, plain := read[:len(spellings)], read[len(spellings):]
	for i := range exact {
		if exact[i].Err != nil {
			exact[i] = plain[i]
		}
	}
	return exact, nil
}

// title reads a parameter that holds one.
func (c *call) title(name string) model.Title {
	read, err := c.readLinkTitles([]string{c.Text(name)})
	if err != nil {
		c.Fail(err)
		return model.Title{}
	}
	title, err := read[0].Title, read[0].Err
	if model.CodeOf(err) == model.ErrorCodeBadInput {
		err = refuse(cmp.Or(causeCodes[model.CauseOf(err)], "invalidtitle"), "%v", err)
	}
	c.Fail(err)
	return title
}

// target is the page that a request names.
type target struct {
	title model.Title
	// spelled is the title with its namespace's name.
	spelled string
	// page is nil for a title that has none.
	page *wiki.Page
	byID bool
}

var targetParameters = []param.Parameter{param.String("title"), param.Integer("pageid")}

func (c *call) target() target { return c.targetIn("title", "pageid") }

// targetIn reads the one of two parameters that names a page.
func (c *call) targetIn(titleName, idName string) target {
	c.OneOf(titleName, idName)
	if c.Err != nil {
		return target{}
	}
	if c.Has(titleName) {
		return c.targetAt(c.title(titleName))
	}
	id := c.ID(idName)
	page, err := c.session.Page(c.ctx, &id, nil)
	c.Fail(err)
	if page == nil {
		c.Fail(refuse("nosuchpageid", "there is no page with the id %d", id))
		return target{}
	}
	return target{title: page.Title, spelled: c.session.Site().Format(page.Title), page: page, byID: true}
}

func (c *call) targetAt(title model.Title) target {
	pages, err := c.session.PagesByTitle(c.ctx, []model.Title{title})
	c.Fail(err)
	return target{title: title, spelled: c.session.Site().Format(title), page: pages[title]}
}

// need refuses a title that has no page.
func (t target) need() error {
	if t.page == nil {
		return refuse("missingtitle", "there is no page %q", t.spelled)
	}
	return nil
}

// locator names the target to the wiki as the client named it.
func (t target) locator() (*model.ID, *string) {
	if t.byID {
		return &t.page.ID, nil
	}
	return nil, &t.spelled
}

func isTalk(title model.Title) bool { return title.Namespace%2 == 1 }

// associated is a title's talk page, or a talk page's subject.
func associated(title model.Title) model.Title {
	return model.Title{Namespace: title.Namespace ^ 1, Name: title.Name}
}

// userName reads a parameter that names a user.
func (c *call) userName(name string) string { return c.withoutUserPrefix(c.Text(name)) }

// withoutUserPrefix takes the title of a user's page for their name.
func (c *call) withoutUserPrefix(value string) string {
	prefix, name, found := strings.Cut(value, ":")
	if namespace, known := c.session.Site().Named(prefix); found && known && namespace == model.NamespaceUser {
		return name
	}
	return value
}

// optionalUser returns nil for a parameter that is left out.
func (c *call) optionalUser(name string) *string {
	if !c.Has(name) {
		return nil
	}
	return new(c.userName(name))
}

// user returns nil for a parameter that is left out.
func (c *call) user(name string) *model.User {
	if !c.Has(name) {
		return nil
	}
	return c.findUser(c.Text(name))
}

// findUser gives the id 0 for a name that nobody has.
func (c *call) findUser(value string) *model.User {
	user, err := c.session.User(c.ctx, c.withoutUserPrefix(value))
	c.Fail(err)
	return new(model.Value(user))
}

// accountID is 0 for a user who is not an account.
func accountID(user *model.User) model.ID {
	if !user.IsAccount() {
		return 0
	}
	return user.ID
}

func distinct[T any](items []T, id func(T) model.ID) []model.ID {
	ids := make(map[model.ID]bool, len(items))
	for _, item := range items {
		ids[id(item)] = true
	}
	return slices.Sorted(maps.Keys(ids))
}
