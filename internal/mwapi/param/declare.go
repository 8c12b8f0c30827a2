// Package param declares the parameters of api.php's modules. One declaration both checks a request and describes
// itself to action=paraminfo, so that the two agree.
package param

import (
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/answer"
)

// Module is what a module takes.
type Module struct {
	// Path is the name of an action, or "query+" and that of a submodule.
	Path       string
	Prefix     string
	Parameters []Parameter
	// Unsupported are the parameters that mean something to MediaWiki, between spaces. They are refused, where any
	// other unknown one only gets a warning.
	Unsupported string
	// UnsupportedLists are refused too, unless they are empty.
	UnsupportedLists string
}

// Parameter declares one parameter, by its name without the module's prefix.
type Parameter struct {
	name string
	kind kind
	// choices are the values of a choice, and paths the modules that they stand for, if any.
	choices  []string
	paths    answer.Object
	fallback string
	token    string

	multi, required, secret bool
	// strict refuses an unknown one among several choices, which would otherwise be left out with a warning.
	strict bool
	// takesAll reads "*" as every value, and takesEmpty reads "" as no value.
	takesAll, takesEmpty bool
	// unprefixed is for a field of a form, which paraminfo does not list.
	unprefixed bool
}

// kind is MediaWiki's name for a type.
type kind string

const (
	kindString    kind = "string"
	kindText      kind = "text"
	kindPassword  kind = "password"
	kindBoolean   kind = "boolean"
	kindInteger   kind = "integer"
	kindLimit     kind = "limit"
	kindNamespace kind = "namespace"
	kindTimestamp kind = "timestamp"
	kindUser      kind = "user"
	kindExpiry    kind = "expiry"
	kindChoice    kind = "choice"
)

// String declares any text.
func String(name string) Parameter { return Parameter{name: name, kind: kindString} }

// Text declares a text that may be long.
func Text(name string) Parameter { return Parameter{name: name, kind: kindText} }

// Password declares a password.
func Password(name string) Parameter { return Parameter{name: name, kind: kindPassword, secret: true} }

// Boolean declares a parameter that is true with any value.
func Boolean(name string) Parameter { return Parameter{name: name, kind: kindBoolean} }

// Integer declares a whole number.
func Integer(name string) Parameter { return Parameter{name: name, kind: kindInteger} }

// Timestamp declares a time.
func Timestamp(name string) Parameter { return Parameter{name: name, kind: kindTimestamp} }

// Expiry declares a time or a span, which the wiki reads.
func Expiry(name string) Parameter { return Parameter{name: name, kind: kindExpiry} }

// User declares a name, an address, or "#" and an account's id.
func User(name string) Parameter { return Parameter{name: name, kind: kindUser} }

// Namespace declares "namespace", as one number.
func Namespace() Parameter { return Parameter{name: "namespace", kind: kindNamespace} }

// Namespaces declares "namespace", as several numbers or "*".
func Namespaces() Parameter { return Namespace().Multi().TakesAll() }

// Limit declares "limit", the size of a window.
func Limit() Parameter { return Parameter{name: "limit", kind: kindLimit, fallback: "10"} }

// Token declares the token that a write needs.
func Token(kind string) Parameter {
	return Parameter{name: "token", kind: kindString, token: kind, required: true, secret: true}
}

// Choice declares one of a few values.
func Choice(name string, choices ...string) Parameter {
	return Parameter{name: name, kind: kindChoice, choices: choices}
}

// Option declares a choice whose first value is the default.
func Option(name string, choices ...string) Parameter {
	return Choice(name, choices...).Default(choices[0])
}

// Parts declares the parts of an answer that can be picked, between spaces: the usual ones, and the others.
func Parts(name, usual, others string) Parameter {
	return Choice(name, strings.Fields(usual+" "+others)...).Multi().Default(strings.Join(strings.Fields(usual), "|"))
}

// Submodule declares a choice among modules.
func Submodule(name string, paths []string) Parameter {
	p := Parameter{name: name, kind: kindChoice, paths: answer.Object{}, strict: true}
	for _, path := range paths {
		choice := strings.TrimPrefix(path, "query+")
		p.choices = append(p.choices, choice)
		p.paths[choice] = path
	}
	return p
}

// Default gives the value of a parameter that is left out.
func (p Parameter) Default(value string) Parameter {
	p.fallback = value
	return p
}

// Multi takes several values.
func (p Parameter) Multi() Parameter {
	p.multi = true
	return p
}

// Required refuses a request without the parameter.
func (p Parameter) Required() Parameter {
	p.required = true
	return p
}

// Strict refuses an unknown one among several choices. A filter needs it, since it must not let more through than asked.
func (p Parameter) Strict() Parameter {
	p.strict = true
	return p
}

// Secret refuses the parameter in a URL, which proxies log.
func (p Parameter) Secret() Parameter {
	p.secret = true
	return p
}

// TakesAll reads "*" as every value.
func (p Parameter) TakesAll() Parameter {
	p.takesAll = true
	return p
}

// TakesEmpty reads an empty choice as none.
func (p Parameter) TakesEmpty() Parameter {
	p.takesEmpty = true
	return p
}

// Unprefixed declares a field of a form, which goes without the module's prefix.
func (p Parameter) Unprefixed() Parameter {
	p.unprefixed = true
	return p
}
