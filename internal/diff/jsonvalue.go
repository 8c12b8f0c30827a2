package diff

import (
	"encoding/json"
	"slices"
	"strings"
	"unicode/utf8"
)

// value is a JSON value as it was written. The zero value stands for an absent one.
type value struct {
	raw string
	*parts
}

// parts is the inside of an array or an object.
type parts struct {
	start   int // offset of the opening bracket
	items   []value
	members []member
	index   map[string]int // of members by name, if there are many
	repeats bool           // a key, which leaves the index incomplete
	closing string         // white space before the closing bracket
}

// member is an object's key and value, with the white space around them.
type member struct {
	name                    string // the key, decoded
	lead, key, colon, trail string
	start                   int // offset of the key
	value                   value
}

func (m member) String() string { return m.key + m.colon + m.value.raw }

func (v value) isObject() bool { return strings.HasPrefix(v.raw, "{") }

// keyed reports whether v is an object whose keys are all different.
func (v value) keyed() bool { return v.isObject() && !v.repeats }

func (p *parts) find(name string) (int, bool) {
	if p.index != nil {
		i, ok := p.index[name]
		return i, ok
	}
	i := slices.IndexFunc(p.members, func(m member) bool { return m.name == name })
	return i, i >= 0
}

func (p *parts) add(m member) {
	const many = 16
	_, found := p.find(m.name)
	p.repeats = p.repeats || found
	p.members = append(p.members, m)
	if len(p.members) == many {
		p.index = map[string]int{}
	}
	if p.index != nil {
		for i := len(p.index); i < len(p.members) && !p.repeats; i++ {
			p.index[p.members[i].name] = i
		}
	}
}

// member returns an object's member, or the zero member.
func (v value) member(name string) member {
	if i, ok := v.find(name); ok {
		return v.members[i]
	}
	return member{}
}

// equal ignores white space, key order and how strings are escaped. Numbers are equal only if
// spelled alike, so that no digit of a long one is overlooked.
func (v value) equal(w value) bool {
	switch {
	case v.raw == "" || w.raw == "" || v.raw[0] != w.raw[0]:
		return v.raw == w.raw
	case v.raw[0] == '"':
		return v.raw == w.raw || unquote(v.raw) == unquote(w.raw)
	case v.raw[0] == '[':
		return slices.EqualFunc(v.items, w.items, value.equal)
	case v.keyed() && w.keyed():
		return len(v.members) == len(w.members) &&
			!slices.ContainsFunc(v.members, func(m member) bool { return !m.value.equal(w.member(m.name).value) })
	case v.isObject():
		return slices.EqualFunc(v.members, w.members, func(a, b member) bool {
			return a.name == b.name && a.value.equal(b.value)
		})
	}
	return v.raw == w.raw
}

// unquote decodes a valid JSON string. One that does not decode faithfully, such as half a
// surrogate pair, keeps its spelling so that it equals no other.
func unquote(raw string) string {
	if !strings.Contains(raw, `\`) {
		return raw[1 : len(raw)-1]
	}
	var s string
	if err := json.Unmarshal([]byte(raw), &s); err != nil || strings.ContainsRune(s, utf8.RuneError) {
		return "\xff" + raw
	}
	return s
}

// document is a JSON text, parsed.
type document struct {
	root          value
	lead, trail   string
	hasDuplicates bool // some object repeats a key
}

// parseJSON keeps the white space and spellings that encoding/json, which validates, would drop.
func parseJSON(text string) (document, bool) {
	if !json.Valid([]byte(text)) {
		return document{}, false
	}
	p := parser{text: text}
	lead, root, trail := p.space(), p.value(), p.space()
	return document{root, lead, trail, p.hasDuplicates}, true
}

// parser reads JSON that is known to be valid.
type parser struct {
	text          string
	offset        int
	hasDuplicates bool
}

func (p *parser) space() string {
	start := p.offset
	for p.offset < len(p.text) && p.text[p.offset] <= ' ' {
		p.offset++
	}
	return p.text[start:p.offset]
}

func (p *parser) value() value {
	start := p.offset
	var inside *parts
	switch p.text[start] {
	case '{', '[':
		inside = p.parts()
	case '"':
		for p.offset++; p.text[p.offset] != '"'; p.offset++ {
			if p.text[p.offset] == '\\' {
				p.offset++
			}
		}
		p.offset++
	default:
		for p.offset < len(p.text) && !strings.ContainsRune(",]} \t\r\n", rune(p.text[p.offset])) {
			p.offset++
		}
	}
	return value{p.text[start:p.offset], inside}
}

func (p *parser) parts() *parts {
	inside := &parts{start: p.offset}
	isObject := p.text[p.offset] == '{'
	for more := true; more; more = p.text[p.offset] == ',' {
		p.offset++
		lead := p.space()
		switch {
		case p.text[p.offset] == '}' || p.text[p.offset] == ']':
			inside.closing = lead
		case isObject:
			inside.add(p.member(lead))
		default:
			inside.items = append(inside.items, p.value())
			p.space()
		}
	}
	p.offset++
	if n := len(inside.members); n > 0 {
		inside.closing, inside.members[n-1].trail = inside.members[n-1].trail, ""
	}
	p.hasDuplicates = p.hasDuplicates || inside.repeats
	return inside
}

func (p *parser) member(lead string) member {
	m := member{lead: lead, start: p.offset}
	m.key = p.value().raw
	m.name = unquote(m.key)
	keyEnd := p.offset
	p.space()
	p.offset++
	p.space()
	m.colon = p.text[keyEnd:p.offset]
	m.value = p.value()
	m.trail = p.space()
	return m
}
