package mwapi

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stetwiki/stet/model"
)

// parameters reads a request's parameters by their names within a module. It keeps the first fault in err, so that
// a module can read them all and then check once.
type parameters struct {
	values   map[string]string
	inURL    url.Values
	module   *module
	err      error
	warnings []warning
}

type warning struct{ module, code, text string }

func (p *parameters) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *parameters) warn(code, format string, args ...any) {
	p.warnings = append(p.warnings, warning{p.module.name, code, fmt.Sprintf(format, args...)})
}

// invalid refuses a parameter's value. Expected completes "must be".
func (p *parameters) invalid(code, name, value, expected string) {
	p.fail(refuse(code, "%s must be %s, not %.60q", p.module.prefix+name, expected, value))
}

// has also reads a boolean, which is true with any value.
func (p *parameters) has(name string) bool {
	_, given := p.values[p.module.prefix+name]
	return given
}

func (p *parameters) text(name string) string { return p.values[p.module.prefix+name] }

func (p *parameters) optional(name string) *string {
	if !p.has(name) {
		return nil
	}
	return new(p.text(name))
}

func (p *parameters) required(name string) string {
	p.someOf(name)
	return p.text(name)
}

func (p *parameters) given(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !p.has(name) })
}

func (p *parameters) spell(names []string, conjunction string) string {
	return p.module.prefix + strings.Join(names, " "+conjunction+" "+p.module.prefix)
}

func (p *parameters) someOf(names ...string) {
	if len(p.given(names)) == 0 {
		p.fail(refuse("missingparam", "give the parameter %s", p.spell(names, "or")))
	}
}

func (p *parameters) atMostOneOf(names ...string) {
	if given := p.given(names); len(given) > 1 {
		p.fail(refuse("invalidparammix", "%s cannot go together", p.spell(given, "and")))
	}
}

func (p *parameters) oneOf(names ...string) {
	p.someOf(names...)
	p.atMostOneOf(names...)
}

// choice reads one of a few values. The first is the default.
func (p *parameters) choice(name string, allowed ...string) string {
	if !p.has(name) {
		return allowed[0]
	}
	value := p.text(name)
	if !slices.Contains(allowed, value) {
		p.invalid("badvalue", name, value, strings.TrimPrefix(strings.Join(allowed, " or "), " or "))
		return allowed[0]
	}
	return value
}

func (p *parameters) parseInteger(name, value string) int {
	number, err := strconv.Atoi(value)
	if err != nil {
		p.invalid("badinteger", name, value, "an integer")
	}
	return number
}

func (p *parameters) integer(name string) *int {
	if !p.has(name) {
		return nil
	}
	return new(p.parseInteger(name, p.text(name)))
}

// id returns 0 for a parameter that is left out.
func (p *parameters) id(name string) model.ID { return model.ID(model.Value(p.integer(name))) }

// list reads values between pipes, or between U+001F if that comes first. Each is returned once.
func (p *parameters) list(name string) (values []string) {
	text, separator := p.text(name), "|"
	if rest, found := strings.CutPrefix(text, "\x1f"); found {
		text, separator = rest, "\x1f"
	}
	if text == "" {
		return nil
	}
	if strings.Count(text, separator) >= model.MaxFirst {
		tooMany := refuse("toomanyvalues", "%s takes at most %d values", p.module.prefix+name, model.MaxFirst)
		tooMany.details = object{"limit": model.MaxFirst, "lowlimit": model.MaxFirst, "highlimit": model.MaxFirst}
		p.fail(tooMany)
		return nil
	}
	for value := range strings.SplitSeq(text, separator) {
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

func (p *parameters) ids(name string) (ids []model.ID) {
	for _, value := range p.list(name) {
		if id := model.ID(p.parseInteger(name, value)); !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// namespaces returns nil for all.
func (p *parameters) namespaces() (ids []int) {
	if p.text("namespace") == "*" {
		return nil
	}
	for _, value := range p.list("namespace") {
		ids = append(ids, p.parseInteger("namespace", value))
	}
	return ids
}

// set is the values of a parameter that picks the parts of an answer.
type set map[string]bool

// parts reads a set, and warns of values that are neither among the defaults nor among the others.
func (p *parameters) parts(name, defaults, others string) set {
	values, known, parts := strings.Fields(defaults), strings.Fields(defaults+" "+others), set{}
	if p.has(name) {
		values = p.list(name)
	}
	for _, value := range values {
		if slices.Contains(known, value) {
			parts[value] = true
		} else {
			p.warn("unrecognizedvalues", "%s=%.60s is not supported and was left out", p.module.prefix+name, value)
		}
	}
	return parts
}

var timeLayouts = []string{time.RFC3339, "20060102150405", "2006-01-02T15:04:05", time.DateTime, "20060102T150405Z"}

// second reads a timestamp, without any fraction. An empty one counts as left out.
func (p *parameters) second(name string, now time.Time) *time.Time {
	value := p.text(name)
	switch value {
	case "", "0":
		return nil
	case "now":
		return new(now.Truncate(time.Second))
	}
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, value); err == nil && at.UTC().Year() > 0 && at.UTC().Year() < 10_000 {
			return new(at.UTC().Truncate(time.Second))
		}
	}
	if unix, err := strconv.ParseUint(value, 10, 36); err == nil {
		return new(time.Unix(int64(unix), 0).UTC())
	}
	p.invalid("badtimestamp", name, value, "a time such as 2030-01-31T12:00:00Z or 20300131120000")
	return nil
}

var userPattern = regexp.MustCompile(`^(#\d{1,18}|[^#<\[\]|{}]*[^#<\[\]|{} _][ _]*)$`)

// checkUser refuses what is neither a name, an address nor "#" and an id.
func (p *parameters) checkUser(name, value string) string {
	if !userPattern.MatchString(value) {
		p.invalid("baduser", name, value, `a user's name, an address, or "#" and an id`)
	}
	return value
}
