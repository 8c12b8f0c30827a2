package wikitext

import "strings"

const spaces = " \t\n\r\f\v"

// A treatment is what becomes of a tag and of what it encloses.
type treatment int

const (
	plain    treatment = iota // the tag is ordinary text
	dropped                   // the tag vanishes and its content stays
	skipped                   // both vanish
	verbatim                  // the content is not wikitext
	separate                  // the content is wikitext whose brackets pair only with each other
)

// tags gives each tag's treatment on a page viewed by itself, and on a transcluded one.
var tags = [...]struct {
	name                string
	viewed, transcluded treatment
}{
	{"ref", separate, separate},
	{"references", separate, separate},
	{"gallery", separate, separate},
	{"poem", separate, separate},
	{"indicator", separate, separate},
	{"noinclude", dropped, skipped},
	{"/noinclude", dropped, plain},
	{"includeonly", skipped, dropped},
	{"/includeonly", plain, dropped},
	{"onlyinclude", dropped, plain},
	{"/onlyinclude", dropped, plain},
	{"nowiki", verbatim, verbatim},
	{"pre", verbatim, verbatim},
	{"syntaxhighlight", verbatim, verbatim},
	{"source", verbatim, verbatim},
	{"math", verbatim, verbatim},
	{"chem", verbatim, verbatim},
	{"ce", verbatim, verbatim},
	{"score", verbatim, verbatim},
	{"hiero", verbatim, verbatim},
	{"timeline", verbatim, verbatim},
	{"templatedata", verbatim, verbatim},
}

const onlyStart, onlyEnd = "<onlyinclude>", "</onlyinclude>"

// source is a text, with what must be remembered so that no search of it fails twice.
type source struct {
	text        string
	transcluded bool
	onlyInclude bool // all that is outside <onlyinclude> vanishes
	lastAngle   int  // of the last ">"
	unclosed    [len(tags)]bool
}

// markup is what starts at a "<".
type markup struct {
	end      int
	vanishes bool
	wikitext string // the content of a separate tag
}

func newSource(text string, transcluded bool) source {
	s := source{text: text, transcluded: transcluded, lastAngle: -1}
	if strings.Contains(text, ">") { // far faster than the search backwards
		s.lastAngle = strings.LastIndexByte(text, '>')
		s.onlyInclude = transcluded && strings.Contains(text, onlyStart) && strings.Contains(text, onlyEnd)
	}
	return s
}

func (s *source) start() int {
	if s.onlyInclude {
		return s.after(0, onlyStart)
	}
	return 0
}

// after returns where the next needle ends, or else where the text does.
func (s *source) after(from int, needle string) int {
	if i := strings.Index(s.text[from:], needle); i >= 0 {
		return from + i + len(needle)
	}
	return len(s.text)
}

func (s *source) markupAt(at int) markup {
	rest := s.text[at:]
	if strings.HasPrefix(rest, "<!--") {
		return markup{end: s.after(at+len("<!--"), "-->"), vanishes: true}
	}
	if s.onlyInclude && strings.HasPrefix(rest, onlyEnd) {
		return markup{end: s.after(at, onlyStart), vanishes: true}
	}
	tag, treated := s.tagNamed(rest[1:])
	if treated == plain || at > s.lastAngle {
		return markup{end: at + 1}
	}
	content := s.after(at, ">")
	if treated == dropped || s.text[content-2] == '/' {
		return markup{end: content, vanishes: treated == dropped || treated == skipped}
	}
	contentEnd, end, closed := s.endTag(tag, content)
	switch {
	case treated == skipped:
		return markup{end: end, vanishes: true} // unclosed, it runs to the end
	case !closed:
		return markup{end: content}
	case treated == separate:
		return markup{end: end, wikitext: s.text[content:contentEnd]}
	}
	return markup{end: end}
}

// tagNamed returns the tag whose name the text starts with.
func (s *source) tagNamed(text string) (int, treatment) {
	if text == "" {
		return 0, plain
	}
	for i := range tags {
		tag := &tags[i]
		if text[0]|0x20 != tag.name[0] {
			continue
		}
		rest, ok := cutPrefixFold(text, tag.name)
		if !ok || rest == "" {
			continue
		}
		if rest[0] == '>' || strings.HasPrefix(rest, "/>") || strings.Contains(spaces, rest[:1]) {
			if s.transcluded {
				return i, tag.transcluded
			}
			return i, tag.viewed
		}
	}
	return 0, plain
}

// endTag returns where the next end tag starts and ends; without one, the text's end.
func (s *source) endTag(tag, from int) (start, end int, ok bool) {
	for !s.unclosed[tag] && from < len(s.text) {
		from = s.after(from, "</")
		if rest, named := cutPrefixFold(s.text[from:], tags[tag].name); named {
			if rest, ok = strings.CutPrefix(strings.TrimLeft(rest, spaces), ">"); ok {
				return from - len("</"), len(s.text) - len(rest), true
			}
		}
	}
	s.unclosed[tag] = true
	return len(s.text), len(s.text), false
}

var endsName = [256]bool{'|': true, '<': true, '>': true, '{': true, '}': true, '[': true, ']': true}

// nameAt reads a name up to a "|" or a pair of closing brackets. It returns "" if anything else
// that no title holds comes first, as in a computed name.
func (s *source) nameAt(at int, closing byte) (name string, hasArguments bool) {
	var earlier []byte // the parts before markup that vanishes
	for end := at; end < len(s.text); {
		switch c := s.text[end]; {
		case !endsName[c]:
			end++
		case c == '<':
			found := s.markupAt(end)
			if !found.vanishes {
				return "", false
			}
			earlier = append(earlier, s.text[at:end]...)
			at, end = found.end, found.end
		case c == '|' || c == closing && end+1 < len(s.text) && s.text[end+1] == closing:
			return string(earlier) + s.text[at:end], c == '|'
		default:
			return "", false
		}
	}
	return "", false
}

func cutPrefixFold(text, prefix string) (string, bool) {
	if len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix) {
		return text[len(prefix):], true
	}
	return text, false
}
