package param

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/model"
)

// Values are one module's checked parameters, by their names without the prefix. Asking for one that the module has
// not declared is a fault of the program, and panics.
type Values struct {
	*Request
	module *Module
	prefix string
	values map[string][]string
}

// Spell gives a parameter's name as the client sends it.
func (v *Values) Spell(name string) string {
	for _, p := range v.module.Parameters {
		if p.name == name {
			return p.spelled(v.prefix)
		}
	}
	panic("the module " + v.module.Path + " has not declared the parameter " + name)
}

// Warn adds a warning of the module's.
func (v *Values) Warn(code, format string, args ...any) {
	v.Warnings = append(v.Warnings, answer.Warning{Module: v.module.Path, Code: code, Text: fmt.Sprintf(format, args...)})
}

// Has reports whether the client sent a parameter, which is also how a boolean is read.
func (v *Values) Has(name string) bool {
	_, given := v.Sent[v.Spell(name)]
	return given
}

// List returns a parameter's values, each once, or else those of its default.
func (v *Values) List(name string) []string {
	v.Spell(name)
	return v.values[name]
}

// Text returns a parameter's one value, or else its default.
func (v *Values) Text(name string) string {
	if values := v.List(name); len(values) > 0 {
		return values[0]
	}
	return ""
}

// Optional is Text, but nil for a parameter that is left out.
func (v *Values) Optional(name string) *string {
	if !v.Has(name) {
		return nil
	}
	return new(v.Text(name))
}

// Set is the values of a parameter that picks the parts of an answer.
type Set map[string]bool

// Set is List as a set.
func (v *Values) Set(name string) Set {
	set := Set{}
	for _, value := range v.List(name) {
		set[value] = true
	}
	return set
}

// Integers returns nil for no value, which for namespaces means all.
func (v *Values) Integers(name string) (numbers []int) {
	for _, value := range v.List(name) {
		number, _ := strconv.Atoi(value)
		if !slices.Contains(numbers, number) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// Integer returns nil for no value.
func (v *Values) Integer(name string) *int {
	if numbers := v.Integers(name); len(numbers) > 0 {
		return &numbers[0]
	}
	return nil
}

// ID returns 0 for no value.
func (v *Values) ID(name string) model.ID { return model.ID(model.Value(v.Integer(name))) }

// IDs is Integers for ids.
func (v *Values) IDs(name string) (ids []model.ID) {
	for _, number := range v.Integers(name) {
		ids = append(ids, model.ID(number))
	}
	return ids
}

// Second returns a timestamp without any fraction, or nil.
func (v *Values) Second(name string, now time.Time) *time.Time {
	at, _ := parseTime(v.Text(name), now)
	return at
}

// Limit returns the size of a window, and whether the client asked for the largest.
func (v *Values) Limit() (limit int, isMax bool) {
	const usual = 10
	switch v.Text("limit") {
	case "max":
		return model.MaxFirst, true
	case "":
		return usual, false
	}
	asked := *v.Integer("limit")
	limit = min(max(asked, 1), model.MaxFirst)
	if limit != asked {
		v.Warn("outofrange", "%s goes from 1 to %d, so it was taken as %d", v.Spell("limit"), model.MaxFirst, limit)
	}
	return limit, false
}

// Given picks the parameters that the client sent.
func (v *Values) Given(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !v.Has(name) })
}

// SomeOf refuses a request that has none of these parameters.
func (v *Values) SomeOf(names ...string) {
	if len(v.Given(names...)) == 0 {
		v.Fail(answer.Refuse("missingparam", "give the parameter %s", v.join(names, "or")))
	}
}

// AtMostOneOf refuses a request that has several of these parameters.
func (v *Values) AtMostOneOf(names ...string) {
	if given := v.Given(names...); len(given) > 1 {
		v.Fail(answer.Refuse("invalidparammix", "%s cannot go together", v.join(given, "and")))
	}
}

// OneOf refuses a request unless it has exactly one of these parameters.
func (v *Values) OneOf(names ...string) {
	v.SomeOf(names...)
	v.AtMostOneOf(names...)
}

func (v *Values) join(names []string, conjunction string) string {
	return v.prefix + strings.Join(names, " "+conjunction+" "+v.prefix)
}
