package param

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/model"
)

// all stands for every value.
const all = "*"

// check returns a parameter's values, or else those of its default.
func (v *Values) check(p Parameter) []string {
	name := p.spelled(v.prefix)
	sent, given := v.Sent[name]
	if p.required && (!given || sent == "" && p.kind == kindString) {
		v.Fail(answer.Refuse("missingparam", "give the parameter %s", name))
	}
	if !given || p.takesEmpty && sent == "" {
		return p.fallbacks()
	}
	if !p.multi {
		if !v.admits(p, sent) {
			return p.fallbacks()
		}
		return []string{sent}
	}
	if p.takesAll && sent == all {
		return p.choices
	}
	return slices.DeleteFunc(v.split(name, sent), func(value string) bool { return !v.admits(p, value) })
}

func (p Parameter) fallbacks() []string {
	if p.fallback == "" {
		return nil
	}
	return strings.Split(p.fallback, "|")
}

// split reads values between pipes, or between U+001F if that comes first. Each is returned once.
func (v *Values) split(name, text string) (values []string) {
	separator := "|"
	if rest, found := strings.CutPrefix(text, "\x1f"); found {
		text, separator = rest, "\x1f"
	}
	if text == "" {
		return nil
	}
	if strings.Count(text, separator) >= model.MaxFirst {
		tooMany := answer.Refuse("toomanyvalues", "%s takes at most %d values", name, model.MaxFirst)
		tooMany.Details = valueLimits()
		v.Fail(tooMany)
		return nil
	}
	for value := range strings.SplitSeq(text, separator) {
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

var userPattern = regexp.MustCompile(`^(#\d{1,18}|[^#<\[\]|{}]*[^#<\[\]|{} _][ _]*)$`)

// admits reports whether a value is of the parameter's kind, and tells the client if not.
func (v *Values) admits(p Parameter, value string) bool {
	invalid := func(code, expected string) bool {
		v.Fail(answer.Refuse(code, "%s must be %s, not %.60q", v.prefix+p.name, expected, value))
		return false
	}
	_, notInteger := strconv.Atoi(value)
	switch p.kind {
	case kindInteger, kindNamespace:
		return notInteger == nil || invalid("badinteger", "an integer")
	case kindLimit:
		return notInteger == nil || value == "max" || invalid("badinteger", `an integer or "max"`)
	case kindTimestamp:
		_, readable := parseTime(value, time.Time{})
		return readable || invalid("badtimestamp", "a time such as 2030-01-31T12:00:00Z or 20300131120000")
	case kindUser:
		return userPattern.MatchString(value) || invalid("baduser", `a user's name, an address, or "#" and an id`)
	case kindChoice:
		return slices.Contains(p.choices, value) || v.refuseChoice(p, value)
	}
	return true
}

// refuseChoice always reports false.
func (v *Values) refuseChoice(p Parameter, value string) bool {
	name := v.prefix + p.name
	if p.multi && !p.strict {
		v.Warn("unrecognizedvalues", "%s=%.60s is not supported and was left out", name, value)
	} else {
		v.Fail(answer.Refuse("badvalue", "%s=%.60s is not supported; %[1]s can be %[3]s", name, value, strings.Join(p.choices, ", ")))
	}
	return false
}

var timeLayouts = []string{time.RFC3339, "20060102150405", "2006-01-02T15:04:05", time.DateTime, "20060102T150405Z"}

// parseTime drops any fraction of a second. An empty value is no time.
func parseTime(value string, now time.Time) (at *time.Time, readable bool) {
	switch value {
	case "", "0":
		return nil, true
	case "now":
		return new(now.Truncate(time.Second)), true
	}
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, value); err == nil && at.UTC().Year() > 0 && at.UTC().Year() < 10_000 {
			return new(at.UTC().Truncate(time.Second)), true
		}
	}
	unix, err := strconv.ParseUint(value, 10, 36)
	return new(time.Unix(int64(unix), 0).UTC()), err == nil
}
