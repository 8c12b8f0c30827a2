package mwapi

import (
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

// protectedActions are what a protection can restrict.
var protectedActions = []string{"edit", "move"}

// protectionLevels start with that of no protection.
var protectionLevels = []string{"", "autoconfirmed", "sysop"}

func protectModule() *module {
	return writeAction("protect", tokenCSRF, (*call).protect,
		param.String("protections").Multi().Required(), expiryParameter.Multi(), param.String("reason"), param.Boolean("watch"),
	).with(targetParameters).with(watchParameters).refusing("cascade tags")
}

// protect lifts the protection of an action that the request does not name.
func (c *call) protect() error {
	target := c.target()
	levels, described, until := c.readProtections()
	watch := c.watch(target.page, "watch")
	c.Fail(target.need())
	if c.Err != nil {
		return c.Err
	}
	_, err := c.session.ProtectPage(c.ctx, model.ProtectPageInput{
		PageID: target.page.ID, Edit: model.Optional(levels["edit"]), Move: model.Optional(levels["move"]),
		Expiry: until, Reason: c.summary("reason"),
	})
	if err != nil {
		return expiryCodes.rename(err)
	}
	c.alsoWatch(target.page.ID, watch)
	c.answer["protect"] = object{"title": target.spelled, "reason": c.reason(), "protections": described}
	return nil
}

// readProtections returns the levels by action, their entries for the answer, and the one expiry that they share.
func (c *call) readProtections() (levels map[string]string, described []object, until *model.Expiry) {
	protections, expiries := c.List("protections"), c.List("expiry")
	if len(expiries) <= 1 {
		expiries = slices.Repeat([]string{c.Text("expiry")}, len(protections))
	}
	if len(expiries) != len(protections) {
		c.Fail(refuse("toofewexpiries", "give one expiry, or one for each protection"))
		return nil, nil, nil
	}
	levels = map[string]string{}
	for i, protection := range protections {
		action, level := c.readProtection(protection)
		own := new(model.Expiry(expiries[i]))
		levels[action] = level
		described = append(described, object{action: level, "expiry": c.describeExpiry(own, neverInActions)})
		if level == "" {
			continue
		}
		if until != nil && *until != *own {
			c.Fail(refuse("unsupportedparam", "a page's protections have one expiry here, so nothing was done"))
		}
		until = own
	}
	return levels, described, until
}

func (c *call) readProtection(protection string) (action, level string) {
	action, level, _ = strings.Cut(protection, "=")
	if level == "all" {
		level = ""
	}
	if !slices.Contains(protectedActions, action) {
		c.Fail(refuse("protect-invalidaction", "%.40q cannot be protected; edit and move can, on a page that exists", action))
	}
	if !slices.Contains(protectionLevels, level) {
		c.Fail(refuse("protect-invalidlevel", "there is no protection level %.40q; write all, autoconfirmed or sysop", level))
	}
	return action, level
}
