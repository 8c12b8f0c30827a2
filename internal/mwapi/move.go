package mwapi

import (
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// maxSubpages is how many subpages one request moves, as in MediaWiki.
const maxSubpages = 100

func moveModule() *module {
	return writeAction("move", tokenCSRF, (*call).move,
		param.String("from"), param.Integer("fromid"), param.String("to").Required(), param.String("reason"),
		param.Boolean("movetalk"), param.Boolean("movesubpages"), param.Boolean("noredirect"), param.Boolean("ignorewarnings"),
	).with(watchParameters).refusing("tags")
}

// move moves the page, and then its talk page and its subpages, each in a change of its own.
func (c *call) move() error {
	from, to := c.targetIn("from", "fromid"), c.title("to")
	watch := c.watch(from.page)
	c.Fail(from.need())
	if c.Err != nil {
		return c.Err
	}
	overRedirect, err := c.movePage(from.page, to)
	if err != nil {
		return err
	}
	result := c.answer.Child("move").Add(object{
		"from": from.spelled, "to": c.session.Site().Format(to), "reason": c.reason(),
		"redirectcreated": !c.Has("noredirect"), "moveoverredirect": overRedirect,
	})
	movesTalk := c.Has("movetalk") && !isTalk(from.title) && !isTalk(to)
	if movesTalk {
		result.Add(c.moveTalk(associated(from.title), associated(to)))
	}
	if c.Has("movesubpages") {
		result["subpages"] = c.moveSubpages(from.title, to)
		if movesTalk {
			result["subpages-talk"] = c.moveSubpages(associated(from.title), associated(to))
		}
	}
	c.alsoWatch(from.page.ID, watch)
	return nil
}

func (c *call) movePage(page *wiki.Page, to model.Title) (overRedirect bool, err error) {
	if !c.session.Actor().IsAccount() {
		return false, refuse("cantmove-anon", "only an account can move pages; log in")
	}
	if to == page.Title {
		return false, refuse("selfmove", "the page has this title already")
	}
	holders, err := c.session.PagesByTitle(c.ctx, []model.Title{to})
	if err != nil {
		return false, err
	}
	_, err = c.session.MovePage(c.ctx, model.MovePageInput{
		PageID: page.ID, NewTitle: c.session.Site().Format(to), LeaveRedirect: !c.Has("noredirect"), Reason: c.summary("reason"),
	})
	return holders[to] != nil, err
}

func (c *call) moveTalk(from, to model.Title) object {
	pages, err := c.session.PagesByTitle(c.ctx, []model.Title{from})
	if err != nil {
		return object{"talkmove-errors": c.describeErrors(err)}
	}
	if pages[from] == nil {
		return nil
	}
	site := c.session.Site()
	if !site.Has(to.Namespace) {
		return object{"talkmove-errors": c.describeErrors(refuse("invalidtitle", "the new title's namespace has no talk pages"))}
	}
	overRedirect, err := c.movePage(pages[from], to)
	if err != nil {
		return object{"talkmove-errors": c.describeErrors(err)}
	}
	return object{"talkfrom": site.Format(from), "talkto": site.Format(to), "talkmoveoverredirect": overRedirect}
}

// moveSubpages returns a list with what became of each, or else an object with the reason that none was tried.
func (c *call) moveSubpages(from, to model.Title) any {
	site := c.session.Site()
	if !site.HasSubpages(from.Namespace) || !site.HasSubpages(to.Namespace) {
		return object{"errors": c.describeErrors(refuse("namespace-nosubpages", "the namespace has no subpages"))}
	}
	list, err := c.session.AllPages(model.PageFilter{Namespaces: []int{from.Namespace}, TitlePrefix: new(site.Format(from) + "/")})
	if err != nil {
		return object{"errors": c.describeErrors(err)}
	}
	subpages, err := list.Read(c.ctx, model.Window{First: maxSubpages})
	if err != nil {
		return object{"errors": c.describeErrors(err)}
	}
	if subpages.PageInfo.HasNextPage {
		c.Warn("movepage-max-pages", "only the first %d subpages of %q were moved", maxSubpages, site.Format(from))
	}
	results := []object{}
	for _, page := range subpages.Nodes {
		// The page itself is among them if it has become its own subpage. For an imported title in an odd spelling,
		// they are those of its normal twin.
		if suffix, isOwn := strings.CutPrefix(page.Title.Name, from.Name); isOwn && page.Title != to {
			results = append(results, c.moveSubpage(page, to, suffix))
		}
	}
	return results
}

func (c *call) moveSubpage(page *wiki.Page, parent model.Title, suffix string) object {
	site := c.session.Site()
	to := model.Title{Namespace: parent.Namespace, Name: parent.Name + suffix}
	if _, err := c.movePage(page, to); err != nil {
		return object{"from": site.Format(page.Title), "errors": c.describeErrors(err)}
	}
	return object{"from": site.Format(page.Title), "to": site.Format(to)}
}
