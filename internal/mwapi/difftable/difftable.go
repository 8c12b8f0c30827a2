// Package difftable writes a diff as the rows of an HTML table, with the classes that MediaWiki's have.
package difftable

import (
	"fmt"
	"html"
	"strings"

	"github.com/stetwiki/stet/internal/diff"
)

// Rows writes the hunks side by side, the old text on the left.
func Rows(hunks []diff.Hunk) string {
	var t table
	for _, hunk := range hunks {
		fmt.Fprintf(&t.html, `<tr><td colspan="2" class="diff-lineno" id="mw-diff-left-l%d">Line %[1]d:</td>`+"\n"+
			`<td colspan="2" class="diff-lineno">Line %d:</td></tr>`+"\n", hunk.FromLine, hunk.ToLine)
		for _, span := range hunk.Spans {
			t.add(span)
		}
		t.from.endLastLine()
		t.to.endLastLine()
		t.flush()
	}
	return t.html.String()
}

// line is one line of either text.
type line struct {
	spans []diff.Span
	// shared is set if some of it is on the other side too.
	shared bool
}

func (l line) text() string {
	var text strings.Builder
	for _, span := range l.spans {
		text.WriteString(span.Text)
	}
	return text.String()
}

// side gathers one text's lines up to a line end that both texts have.
type side struct {
	ended   []line
	current line
}

func (s *side) add(kind diff.SpanKind, text string, endsLine bool) {
	isKept := kind == diff.Kept
	if text != "" {
		s.current.spans = append(s.current.spans, diff.Span{Kind: kind, Text: text})
	}
	if isKept && (text != "" || len(s.current.spans) == 0) {
		s.current.shared = true
	}
	if endsLine {
		s.ended = append(s.ended, s.current)
		s.current = line{}
	}
}

// endLastLine is for a text without a line feed at its end.
func (s *side) endLastLine() {
	if len(s.current.spans) > 0 {
		s.ended = append(s.ended, s.current)
	}
	s.current = line{}
}

type table struct {
	html     strings.Builder
	from, to side
}

func (t *table) add(span diff.Span) {
	for piece := range strings.Lines(span.Text) {
		text, endsLine := strings.CutSuffix(piece, "\n")
		if span.Kind != diff.Added {
			t.from.add(span.Kind, text, endsLine)
		}
		if span.Kind != diff.Removed {
			t.to.add(span.Kind, text, endsLine)
		}
		if span.Kind == diff.Kept && endsLine {
			t.flush()
		}
	}
}

// flush writes the lines that have ended. One that is wholly new or gone stands beside another such, or else alone.
func (t *table) flush() {
	from, to := t.from.ended, t.to.ended
	for len(from) > 0 || len(to) > 0 {
		switch {
		case len(to) == 0 || len(from) > 0 && !from[0].shared && to[0].shared:
			t.row(removed.cells(from[0]), `<td colspan="2" class="diff-side-added"></td>`)
			from = from[1:]
		case len(from) == 0 || from[0].shared && !to[0].shared:
			t.row(`<td colspan="2" class="diff-side-deleted"></td>`, added.cells(to[0]))
			to = to[1:]
		default:
			t.pair(from[0], to[0])
			from, to = from[1:], to[1:]
		}
	}
	t.from.ended, t.to.ended = nil, nil
}

func (t *table) pair(from, to line) {
	if text := from.text(); text == to.text() {
		t.row(removed.context(text), added.context(text))
	} else {
		t.row(removed.cells(from), added.cells(to))
	}
}

func (t *table) row(left, right string) { t.html.WriteString("<tr>" + left + right + "</tr>\n") }

// column is how one text's changes are marked.
type column struct{ name, marker, element string }

var (
	removed = column{name: "deleted", marker: "−", element: "del"}
	added   = column{name: "added", marker: "+", element: "ins"}
)

func (c column) context(text string) string {
	return `<td class="diff-marker"></td><td class="diff-context diff-side-` + c.name + `">` + block(html.EscapeString(text)) + `</td>`
}

func (c column) cells(l line) string {
	var content strings.Builder
	for _, span := range l.spans {
		if span.Kind == diff.Kept {
			content.WriteString(html.EscapeString(span.Text))
		} else {
			fmt.Fprintf(&content, `<%s class="diffchange diffchange-inline">%s</%[1]s>`, c.element, html.EscapeString(span.Text))
		}
	}
	return fmt.Sprintf(`<td class="diff-marker" data-marker="%s"></td><td class="diff-%sline diff-side-%[2]s">%s</td>`,
		c.marker, c.name, block(content.String()))
}

// block gives an empty line its height.
func block(content string) string {
	if content == "" {
		return "<br>"
	}
	return "<div>" + content + "</div>"
}
