package mwapi

import (
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// summary reads a summary, a reason or a comment. MediaWiki cuts a long one, where the wiki would refuse it.
func (c *call) summary(name string) *string {
	if !c.Has(name) {
		return nil
	}
	return new(policy.Shorten(c.Text(name)))
}

// reason is the parameter reason, as the answer repeats it.
func (c *call) reason() string { return model.Value(c.summary("reason")) }

var expiryParameter = param.String("expiry").Default(neverInActions)

func (c *call) expiry() *model.Expiry { return new(model.Expiry(c.Text("expiry"))) }

// describeExpiry is for one that the wiki checks.
func (c *call) describeExpiry(asked *model.Expiry, never string) string {
	at, _ := asked.At(c.session.Now())
	return expiry(at, never)
}

// expiryCodes are what most modules call a bad expiry.
var expiryCodes = causes{model.CauseExpiryUnreadable: "invalidexpiry", model.CauseExpiryPast: "pastexpiry"}

var tagsParameter = param.String("tags").Multi()

// manualTags reads a parameter that names tags to apply or to remove.
func (c *call) manualTags(name string) []string {
	var bad []string
	for _, tag := range c.List(name) {
		if _, err := c.session.Site().ManualTag(tag); err != nil {
			bad = append(bad, tag)
		}
	}
	if bad != nil {
		refused := refuse("badtags", "the tag %.60q does not exist, or only the server applies it", bad[0])
		refused.Details = object{"disallowedtags": bad}
		c.Fail(refused)
	}
	return c.List(name)
}
