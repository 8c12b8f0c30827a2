package wikitext

import (
	"html"
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"
)

// includedName returns the page that a pair of braces includes, or "".
func (s *Syntax) includedName(name string, hasArguments bool) string {
	name = strings.Trim(name, spaces)
	name = strings.TrimLeft(withoutPrefix(name, s.safeSubst), spaces)
	if !hasArguments && s.variables.has(name) {
		return ""
	}
	// "msg:" may stand before "raw:".
	name = withoutPrefix(withoutPrefix(name, s.modifiers), s.modifiers)
	if prefix, argument, ok := strings.Cut(name, ":"); ok {
		if word, isFunction := strings.CutPrefix(prefix, "#"); isFunction && isOneOf(word, s.invoke) {
			return moduleName(argument)
		}
		if isOneOf(prefix, s.subst) || s.functions.has(prefix) || s.variables.has(prefix) {
			return ""
		}
	}
	return pageName(name) // which is "" for {{#if:}} and its kind, all fragment
}

// moduleName has a leading colon, so that a wiki without that namespace looks for no template.
func moduleName(argument string) string {
	if name := pageName(strings.Trim(argument, spaces)); name != "" {
		return ":Module:" + name
	}
	return ""
}

// categoryName returns the category that a link puts its page in, or "".
func categoryName(target string, isCategory func(prefix string) bool) string {
	prefix, name, ok := strings.Cut(decodePercents(target), ":")
	if !ok {
		return ""
	}
	if prefix = strings.Trim(prefix, " _"); prefix == "" || !isCategory(prefix) {
		return ""
	}
	return pageName(name)
}

// pageName decodes a name and drops its fragment. It returns "" if no title could be so written.
func pageName(name string) string {
	name, _ = CutFragment(name)
	for i := range len(name) {
		if c := name[i]; c < ' ' || c == 0x7f || endsName[c] {
			return ""
		}
	}
	if strings.Trim(name, " _:") == "" {
		return ""
	}
	return strings.Trim(name, " ")
}

// CutFragment splits a link at its "#". It decodes entities first, since those can have one too.
func CutFragment(link string) (name, fragment string) {
	name, fragment, _ = strings.Cut(decodeEntities(link), "#")
	return name, fragment
}

var entity = regexp.MustCompile(`&#?[0-9A-Za-z]+;`)

func decodeEntities(name string) string {
	if !strings.Contains(name, "&") {
		return name
	}
	return entity.ReplaceAllStringFunc(name, func(written string) string {
		decoded := html.UnescapeString(written)
		if len(decoded) > 1 && strings.HasSuffix(decoded, ";") {
			return written // HTML alone reads "&notes;" as "&not" and "es;"
		}
		return decoded
	})
}

var percentEscape = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)

// decodePercents reads a link that was pasted from an address bar.
func decodePercents(target string) string {
	if !strings.Contains(target, "%") {
		return target
	}
	decoded := percentEscape.ReplaceAllStringFunc(target, func(written string) string {
		decoded, _ := url.PathUnescape(written) // the pattern admits only valid escapes
		return decoded
	})
	if !utf8.ValidString(decoded) {
		return ""
	}
	return decoded
}
