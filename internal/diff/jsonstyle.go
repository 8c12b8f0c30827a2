package diff

import "strings"

// style is how a JSON document is laid out, judging by its outermost value.
type style struct {
	multiline bool
	indent    string // one level of it
	colon     string // with the space around it
}

func styleOf(root value) style {
	s := style{colon: ":"}
	if root.parts == nil {
		return s
	}
	inside := root.raw[1:]
	lead := inside[:len(inside)-len(strings.TrimLeft(inside, " \t\r\n"))]
	if s.multiline = strings.Contains(lead, "\n"); s.multiline {
		s.indent, s.colon = lead[lineStart(lead, len(lead)):], ": "
	}
	if len(root.members) > 0 {
		s.colon = root.members[0].colon
	}
	return s
}

// maxLayout is the size of output past which no more white space is made up. Indenting deep
// nesting would otherwise multiply a text's size.
const maxLayout = 8 << 20

// jsonWriter writes values in a style.
type jsonWriter struct {
	strings.Builder
	style
}

func (w *jsonWriter) space(s string) {
	if w.Len() < maxLayout {
		w.WriteString(s)
	}
}

// breakLine writes what goes before an item at some depth, or before a closing bracket.
func (w *jsonWriter) breakLine(depth int, afterComma bool) {
	if !w.multiline {
		if afterComma && strings.HasSuffix(w.colon, " ") {
			w.space(" ")
		}
		return
	}
	w.space("\n")
	for ; depth > 0 && w.indent != "" && w.Len() < maxLayout; depth-- {
		w.WriteString(w.indent)
	}
}

func (w *jsonWriter) key(key string) {
	w.WriteString(key)
	if w.Len() < maxLayout {
		w.WriteString(w.colon)
	} else {
		w.WriteByte(':')
	}
}

// restyle writes a value that was laid out in another style.
func (w *jsonWriter) restyle(v value, depth int) {
	if v.parts == nil {
		w.WriteString(v.raw)
		return
	}
	w.WriteByte(v.raw[0])
	n := len(v.items) + len(v.members)
	for i := range n {
		if i > 0 {
			w.WriteByte(',')
		}
		w.breakLine(depth+1, i > 0)
		if v.isObject() {
			w.key(v.members[i].key)
			w.restyle(v.members[i].value, depth+1)
		} else {
			w.restyle(v.items[i], depth+1)
		}
	}
	if n > 0 {
		w.breakLine(depth, false)
	}
	w.WriteByte(v.raw[len(v.raw)-1])
}
