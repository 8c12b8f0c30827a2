package dump

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// A parser would turn a literal CR into a line feed, and any literal white space in a value into a space.
var (
	textEscaper  = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	valueEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;", `"`, "&quot;", "\n", "&#10;", "\t", "&#9;")
)

func (w *Writer) begin(name string, attributes ...attribute) {
	w.startTag(name, attributes)
	w.put(">\n")
	w.depth++
}

func (w *Writer) end(name string) {
	w.depth--
	w.put(strings.Repeat("  ", w.depth), "</", name, ">\n")
}

func (w *Writer) element(name, text string, attributes ...attribute) {
	w.cleanElement(name, w.clean(text), attributes)
}

// cleanElement writes a text that has been through clean.
func (w *Writer) cleanElement(name, text string, attributes []attribute) {
	w.startTag(name, attributes)
	if text == "" {
		w.put(" />\n")
		return
	}
	w.put(">")
	_, _ = textEscaper.WriteString(w.out, text) // see status
	w.put("</", name, ">\n")
}

func (w *Writer) optional(name, text string) {
	if text != "" {
		w.element(name, text)
	}
}

func (w *Writer) id(name string, id int64) {
	if id != 0 {
		w.element(name, strconv.FormatInt(id, 10))
	}
}

func (w *Writer) startTag(name string, attributes []attribute) {
	w.put(strings.Repeat("  ", w.depth), "<", name)
	for _, a := range attributes {
		w.put(" ", a.name, `="`, valueEscaper.Replace(w.clean(a.value)), `"`)
	}
}

func (w *Writer) put(parts ...string) {
	for _, part := range parts {
		_, _ = w.out.WriteString(part) // see status
	}
}

// status returns the first error in writing, which the buffer keeps.
func (w *Writer) status() error {
	_, err := w.out.Write(nil)
	return err
}

// clean replaces what XML cannot hold, and counts it.
func (w *Writer) clean(text string) string {
	var cleaned strings.Builder
	copied := 0
	for i := 0; i < len(text); {
		if c := text[i]; ' ' <= c && c < utf8.RuneSelf {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if !isXMLChar(r) || r == utf8.RuneError && size == 1 {
			cleaned.WriteString(text[copied:i])
			cleaned.WriteRune(utf8.RuneError)
			copied = i + size
			w.replaced++
		}
		i += size
	}
	if copied == 0 {
		return text
	}
	return cleaned.String() + text[copied:]
}
