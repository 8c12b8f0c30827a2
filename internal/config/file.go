package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/pelletier/go-toml/v2/unstable"
)

// file knows the line of every key in a settings file, and collects the mistakes in it.
// Keys are written in full, as in "review.flag.levels[0]".
type file struct {
	name     string
	lines    map[string]int
	mistakes []mistake
}

type mistake struct {
	line int
	text string
}

// newFile indexes data, which must be valid TOML.
func newFile(name string, data []byte) *file {
	index := indexer{lines: map[string]int{}, tables: map[string]int{}}
	index.parser.Reset(data)
	table := ""
	for index.parser.NextExpression() {
		if node := index.parser.Expression(); node.Kind == unstable.KeyValue {
			index.value(index.key(table, node), node.Value())
		} else {
			table = index.key("", node)
		}
	}
	return &file{name: name, lines: index.lines}
}

type indexer struct {
	parser unstable.Parser
	lines  map[string]int
	// tables counts the [[headers]] so far of each list of tables.
	tables map[string]int
}

// key records each part of a header's or an assignment's dotted key, and returns the full key.
func (x *indexer) key(key string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next(); {
		key = child(key, string(parts.Node().Data))
		x.record(key, parts.Node())
		if node.Kind == unstable.ArrayTable && parts.IsLast() {
			x.tables[key]++
		}
		if count := x.tables[key]; count > 0 {
			key = item(key, count-1)
			x.record(key, parts.Node())
		}
	}
	return key
}

func (x *indexer) value(key string, node *unstable.Node) {
	x.record(key, node)
	for i, children := 0, node.Children(); children.Next(); i++ {
		if inner := children.Node(); node.Kind == unstable.InlineTable {
			x.value(x.key(key, inner), inner.Value())
		} else {
			x.value(item(key, i), inner)
		}
	}
}

func (x *indexer) record(key string, node *unstable.Node) {
	if _, seen := x.lines[key]; !seen && node.Raw.Length > 0 {
		x.lines[key] = x.parser.Shape(node.Raw).Start.Line
	}
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// child returns the full key of an entry in a table.
func child(table, name string) string {
	if !bareKey.MatchString(name) {
		name = strconv.Quote(name)
	}
	if table == "" {
		return name
	}
	return table + "." + name
}

// item returns the full key of an entry in a list.
func item(list string, i int) string { return list + "[" + strconv.Itoa(i) + "]" }

func (f *file) has(key string) bool { return f.lines[key] > 0 }

// refuse records a mistake at key's line or, if the file leaves key out, at that of its table.
func (f *file) refuse(key, format string, args ...any) {
	at := key
	for at != "" && !f.has(at) {
		at = at[:max(strings.LastIndexAny(at, ".["), 0)]
	}
	f.mistakes = append(f.mistakes, mistake{max(f.lines[at], 1), key + ": " + fmt.Sprintf(format, args...)})
}

// err returns the mistakes in the file's order, or nil.
func (f *file) err() error {
	slices.SortFunc(f.mistakes, func(a, b mistake) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.text, b.text))
	})
	var all []error
	for _, m := range f.mistakes {
		all = append(all, fmt.Errorf("%s:%d: %s", f.name, m.line, m.text))
	}
	return errors.Join(all...)
}

// advise names the allowed word that was probably meant, or else all of them.
func advise[T ~string](given T, allowed []T) string {
	nearest, least := "", min(len(given)/3, 3)+1
	quoted := make([]string, len(allowed))
	for i, word := range allowed {
		quoted[i] = strconv.Quote(string(word))
		distance := levenshtein.ComputeDistance(strings.ToLower(string(given)), strings.ToLower(string(word)))
		if distance < least {
			nearest, least = quoted[i], distance
		}
	}
	if nearest != "" {
		return "did you mean " + nearest + "?"
	}
	return "use one of " + strings.Join(quoted, ", ")
}
