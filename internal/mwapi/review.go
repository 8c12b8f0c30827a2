package mwapi

import (
	"strconv"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// flagPrefix and the flag's name make the parameter that holds a review's level.
const flagPrefix = "flag_"

func reviewModule(w wiki.Entrance) *module {
	flag := flagPrefix + w.Settings().Review.Flag.Name
	var levels []string
	for level := range w.Policy().TopLevel() + 1 {
		levels = append(levels, strconv.Itoa(level))
	}
	level := param.Choice(flag, levels...).Default("1")
	// In protection mode a review has no level to choose.
	if w.Policy().ProtectionMode() {
		level = param.String(flag)
	}
	return writeAction("review", tokenCSRF, (*call).review,
		param.Integer("revid").Required(), param.String("comment"), param.Boolean("unapprove"), level)
}

func (c *call) review() (err error) {
	flag := flagPrefix + c.session.Settings().Review.Flag.Name
	for name := range c.Sent {
		if strings.HasPrefix(name, flagPrefix) && name != flag {
			return refuse("unsupportedparam", "the parameter %.60s names no flag of this wiki; give %s", name, flag)
		}
	}
	id, comment, level := c.ID("revid"), c.summary("comment"), new(1)
	if !c.session.Policy().ProtectionMode() {
		level = c.Integer(flag)
	}
	if c.Has("unapprove") {
		_, err = c.session.Unreview(c.ctx, model.UnreviewInput{RevisionID: id, Comment: comment})
	} else {
		_, err = c.session.Review(c.ctx, model.ReviewInput{RevisionID: id, Level: level, Comment: comment})
	}
	c.answer["review"] = object{"result": "Success", "revid": id}
	return codes{
		model.ErrorCodeForbidden: "permissiondenied", model.ErrorCodeNotFound: "notarget",
		model.ErrorCodeRevisionHidden: "notarget", model.ErrorCodeNotReviewed: "notarget",
	}.rename(err)
}

func stabilizeModule(w wiki.Entrance) *module {
	m := writeAction("stabilize", tokenCSRF, (*call).stabilize,
		expiryParameter, param.String("reason"), param.Boolean("review"), param.Boolean("watch")).with(targetParameters).with(watchParameters)
	if w.Policy().ProtectionMode() {
		return m.with([]param.Parameter{param.Option("protectlevel", restrictions(w)...)}).refusing("default autoreview")
	}
	return m.with([]param.Parameter{
		param.Choice("default", "stable", "latest").Required(), param.Option("autoreview", restrictions(w)...),
	}).refusing("protectlevel")
}

func (c *call) stabilize() error {
	target := c.target()
	input := model.StabilizeInput{
		Reason: c.summary("reason"), Review: c.Has("review"), Watch: c.watch(target.page, "watch"), Expiry: c.expiry(),
	}
	if c.Err != nil {
		return c.Err
	}
	input.PageID, input.Title = target.locator()
	result := c.answer.Child("stabilize").Add(object{"title": target.spelled, "expiry": c.describeExpiry(input.Expiry, neverInLists)})
	restriction := "protectlevel"
	if !c.session.Policy().ProtectionMode() {
		restriction = "autoreview"
		result["default"] = c.Text("default")
		input.DefaultVersion = new(model.Version(strings.ToUpper(c.Text("default"))))
	}
	result[restriction] = c.Text(restriction)
	if c.Text(restriction) != noRestriction {
		input.AutoreviewRestriction = c.Optional(restriction)
	}
	_, err := c.session.Stabilize(c.ctx, input)
	err = causes{model.CauseExpiryUnreadable: "stabilize_expiry_invalid", model.CauseExpiryPast: "stabilize_expiry_old"}.rename(err)
	return codes{model.ErrorCodeNotFound: "stabilize_page_notexists", model.ErrorCodeNotReviewable: "stabilize_page_unreviewable"}.rename(err)
}

func flagConfigModule() *module { return readAction("flagconfig", (*call).flagConfig) }

func (c *call) flagConfig() error {
	c.answer["flagconfig"] = []object{{"name": c.session.Settings().Review.Flag.Name, "levels": c.session.Policy().TopLevel(), "tier1": 1}}
	return nil
}

func patrolModule() *module {
	return writeAction("patrol", tokenPatrol, (*call).patrol, param.Integer("rcid"), param.Integer("revid")).refusing("tags")
}

// patrol takes rcid and revid alike, since a recent change has its revision's id.
func (c *call) patrol() error {
	c.OneOf("rcid", "revid")
	if c.Err != nil {
		return c.Err
	}
	name := c.Given("rcid", "revid")[0]
	done, err := c.session.Patrol(c.ctx, c.ID(name))
	if model.CauseOf(err) != "" {
		return err
	}
	if err != nil {
		return codes{model.ErrorCodeNotFound: "nosuch" + name, model.ErrorCodeBadInput: "notpatrollable"}.rename(err)
	}
	page, err := c.session.Page(c.ctx, &done.PageID, nil)
	c.answer["patrol"] = c.titled(model.Value(page).Title).Add(object{"rcid": c.ID(name)})
	return err
}
