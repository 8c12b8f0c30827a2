package param

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/answer"
)

// Request is all the parameters of one request. It keeps the first fault in Err, so that a module can read them all and
// then check once.
type Request struct {
	// Sent has the values by their whole names.
	Sent     map[string]string
	Err      error
	Warnings []answer.Warning

	inURL url.Values
	// known are the names that some module of the request has.
	known map[string]bool
}

// Fail keeps an error, unless it is nil or there is an earlier one.
func (q *Request) Fail(err error) {
	if q.Err == nil {
		q.Err = err
	}
}

// Enter checks a module's parameters, which go by this prefix, and returns them.
func (q *Request) Enter(m *Module, prefix string) *Values {
	q.Skip(m, prefix)
	v := &Values{Request: q, module: m, prefix: prefix, values: map[string][]string{}}
	for name := range strings.FieldsSeq(m.Unsupported) {
		if _, given := q.Sent[prefix+name]; given {
			q.Fail(Unsupported(prefix + name))
		}
	}
	for name := range strings.FieldsSeq(m.UnsupportedLists) {
		q.known[prefix+name] = true
		if q.Sent[prefix+name] != "" {
			q.Fail(Unsupported(prefix + name))
		}
	}
	for _, p := range m.Parameters {
		v.values[p.name] = v.check(p)
	}
	return v
}

// Skip notes the parameters of a module that need not run, so that they are not unknown.
func (q *Request) Skip(m *Module, prefix string) {
	if q.known == nil {
		q.known = map[string]bool{}
	}
	for _, p := range m.Parameters {
		q.known[p.spelled(prefix)] = true
	}
}

// CheckSecrets refuses a module's token or password in the URL.
func (q *Request) CheckSecrets(m *Module) {
	for _, p := range m.Parameters {
		if name := p.spelled(m.Prefix); p.secret && q.inURL.Has(name) {
			q.Fail(answer.Refuse("mustpostparams", "send %s in the body, not in the URL", name))
		}
	}
}

// WarnOfUnknown names the parameters that no module of the request has.
func (q *Request) WarnOfUnknown() {
	unknown := slices.DeleteFunc(slices.Sorted(maps.Keys(q.Sent)), func(name string) bool { return q.known[name] })
	if len(unknown) > 0 {
		text := fmt.Sprintf("these parameters are unknown and had no effect: %.500s", strings.Join(unknown, ", "))
		q.Warnings = append(q.Warnings, answer.Warning{Module: "main", Code: "unrecognizedparams", Text: text})
	}
}

// Unsupported refuses a parameter, or a value of one, that MediaWiki would honour.
func Unsupported(parameter string) *answer.Refusal {
	return answer.Refuse("unsupportedparam", "the parameter %.60s is not supported here, so nothing was done", parameter)
}

func (p Parameter) spelled(prefix string) string {
	if p.unprefixed {
		return p.name
	}
	return prefix + p.name
}
