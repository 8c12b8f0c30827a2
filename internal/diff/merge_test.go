package diff

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

type mergeCase struct {
	name                      string
	ancestor, wanted, current string
	want                      any // the merged text, or the conflicts
}

func (c mergeCase) check(t *testing.T, merge func(ancestor, wanted, current string) (string, []Conflict)) {
	t.Run(c.name, func(t *testing.T) {
		text, conflicts := merge(c.ancestor, c.wanted, c.current)
		wantText, _ := c.want.(string)
		wantConflicts, _ := c.want.([]Conflict)
		if text != wantText || !cmp.Equal(conflicts, wantConflicts) {
			t.Errorf("got %q, %#v\nwant %#v", text, conflicts, c.want)
		}
	})
}

func TestMergeLines(t *testing.T) {
	for _, c := range []mergeCase{
		{"apart", "a\nb\nc", "A\nb\nc", "a\nb\nC", "A\nb\nC"},
		{"neighbours", "a\nb\nc", "a\nB\nc", "a\nb\nC", []Conflict{{2, "b\nC", "B\nc"}}},
		{"equal changes", "a\nb\nc", "A\nb\nc", "A\nb\nC", "A\nb\nC"},
		{"appending leaves the last line alone", "a\nb", "A\nb", "a\nb\nc", "A\nb\nc"},
		{"both append", "a", "a\nb", "a\nc", []Conflict{{2, "c", "b"}}},
		{"changed and removed", "a\nb\nc", "a\nB\nc", "a\nc", []Conflict{{2, "", "B"}}},
		{"removed from the end", "a\nb", "a\nB", "a", []Conflict{{1, "", "B"}}},
		{"empty ancestor", "", "a", "b", []Conflict{{1, "b", "a"}}},
		{"nothing left", "a\n\nb", "\nb", "a\n", ""},
		{"lines count in current", "a\nb\nc\nd\ne", "a\nb\n1\nd\n3", "new\na\nb\n2\nd\n4", []Conflict{{4, "2", "1"}, {6, "4", "3"}}},
		{"a removal slides down", "a\nx\nx\nb", "a\nx\nb", "A\nx\nx\nb", "A\nx\nb"},
		{"even into a conflict", "a\nx\nx\nb", "a\nx\nb", "a\nx\nx\nB", []Conflict{{3, "x\nB", "b"}}},
		{"but not away from its own side's change", "a\nx\nx\nb", "A\nx\nb", "a\nx\nx\nB", "A\nx\nB"},
	} {
		c.check(t, func(a, w, c string) (string, []Conflict) { return Merge(a, w, c, Lines) })
	}
}

func TestMergeWords(t *testing.T) {
	const phrase = "the ferry runs twice a day"
	for _, c := range []mergeCase{
		{"one line", "the red door creaks", "the blue door creaks", "the red door sticks", "the blue door sticks"},
		{"neighbouring lines", "a\nb", "A\nb", "a\nB", "A\nB"},
		{"equal changes", "a b c d e", "A b c d e", "A b c d E", "A b c d E"},
		{"same word", "x\nthe red door", "X\nthe blue door", "x\nthe green door", []Conflict{{2, "green", "blue"}}},
		{"same word, other end", "unkind", "kind", "unkindly", []Conflict{{1, "unkindly", "kind"}}},
		{"adjoining words", "the red door", "the blue door", "the red gate", []Conflict{{1, "red gate", "blue door"}}},
		{"only a sign between", "well-known", "little-known", "well-liked", []Conflict{{1, "well-liked", "little-known"}}},
		{"insertions at one place", "a d", "a b d", "a c d", []Conflict{{1, "c ", "b "}}},
		{"change inside a removal", "a b c d e", "a e", "a b C d e", []Conflict{{1, "b C d ", ""}}},
		{"which repeat went is unknown", "a so so so b", "a so so b", "A so so b", []Conflict{{1, "A so so ", "a so so "}}},
		{"line removed above a change", "junk\na b", "a b", "junk\nA b", "A b"},
		{"line added above a change", "a b", "new\na b", "A b", "new\nA b"},
		{"line added above an addition", "a b", "x a b", "new\na b", "new\nx a b"},
		{"list item removed beside a new one", "* a\n* junk", "* a", "* a\n* junk\n* b", "* a\n* b"},
		{"lines added at one place", "a\nd", "a\nb\nd", "a\nc\nd", []Conflict{{2, "c", "b"}}},
		{"already put back elsewhere", "a b c", "a " + phrase + " b c", "a b c " + phrase,
			[]Conflict{{1, "a b c " + phrase, "a " + phrase + " b c"}}},
		{"short line already put back", "a b\nc", "note\na b\nc", "a B\nc\nnote", []Conflict{{1, "a B", "note\na b"}}},
		{"put back alike", "a b c", "a " + phrase + " b c", "a " + phrase + " b C", "a " + phrase + " b C"},
		{"Chinese", "猫在花园里睡觉", "狗在花园里睡觉", "猫在花园里玩耍", "狗在花园里玩耍"},
		{"Chinese, perhaps one word", "图书馆", "藏书馆", "图书室", []Conflict{{1, "图书室", "藏书馆"}}},
		{"Japanese", "猫はソファで寝る", "犬はソファで寝る", "猫はソファで遊ぶ", "犬はソファで遊ぶ"},
		{"Thai", "แมวนอนในสวน", "หมานอนในสวน", "แมวนอนในบ้าน", "หมานอนในบ้าน"},
		{"Thai, perhaps one word", "กลม", "ถลม", "กลบ", []Conflict{{1, "กลบ", "ถลม"}}},
		{"one emoji", "👩‍👩‍👧", "👨‍👩‍👧", "👩‍👩‍👦", []Conflict{{1, "👩‍👩‍👦", "👨‍👩‍👧"}}},
	} {
		c.check(t, func(a, w, c string) (string, []Conflict) { return Merge(a, w, c, Words) })
	}
}

func TestMergeJSON(t *testing.T) {
	for _, c := range []mergeCase{
		{"by line", "[\n1,\n2,\n3\n]", "[\n0,\n2,\n3\n]", "[\n1,\n2,\n4\n]", "[\n0,\n2,\n4\n]"},
		{"by key", `{"a":1,"b":2}`, `{"a":3,"b":2}`, `{"a":1,"b":4}`, `{"a":3,"b":4}`},
		{"nested", `{"o":{"a":1,"b":2}}`, `{"o":{"b":2}}`, `{"o":{"a":1,"b":3}}`, `{"o":{"b":3}}`},
		{"order and spelling", `{"a":1,"b":2}`, `{"a":1,"n":1.50e+3,"b":2}`, `{"b":12345678901234567890, "a":1}`,
			`{"b":12345678901234567890, "a":1, "n":1.50e+3}`},
		{"escapes are no change", `{"a":"<","b":1}`, `{"\u0061":"\u003c","b":2}`, `{"a":">","b":1}`, `{"a":">","b":2}`},
		{"current's indentation", `{"a":1}`, `{"n":{"x":[1],"y":{}},"a":1}`, "{\n\t\"a\": 2\n}\n",
			"{\n\t\"n\": {\n\t\t\"x\": [\n\t\t\t1\n\t\t],\n\t\t\"y\": {}\n\t},\n\t\"a\": 2\n}\n"},
		{"current is compact", `{"a":1}`, "{\n \"a\": 1,\n \"n\": [\n  1,\n  2\n ]\n}", `{"a":2}`, `{"a":2,"n":[1,2]}`},
		{"current is empty", "{\n \"a\": 1\n}", "{\n \"a\": 1,\n \"b\": 2\n}", "{}", "{\n \"b\": 2\n}"},
		{"lines would leave a comma", "{\n\"a\":1,\n\n\"b\":2\n}", "{\n\"a\":1,\n\n\"b\":2,\n\"c\":3\n}", "{\n\"a\":1\n}", "{\n\"a\":1,\n\"c\":3\n}"},
		{"nothing left", `{ "a":1, "b":2 }`, `{ "a":1 }`, `{ "b":2 }`, `{}`},
		{"lines would repeat a key", "{\n\"a\":1,\n\"b\":2\n}", "{\n\"n\":1,\n\"a\":1,\n\"b\":2\n}", "{\n\"a\":1,\n\"n\":2,\n\"b\":2\n}",
			[]Conflict{{3, `"n":2`, `"n":1`}}},
		{"arrays are single values", `[1,2,3]`, `[0,2,3]`, `[1,2,4]`, []Conflict{{1, `[1,2,4]`, `[0,2,3]`}}},
		{"removed and changed", `{"a":1,"b":1}`, `{"b":2}`, `{"a":2}`, []Conflict{{1, "", `"b":2`}, {1, `"a":2`, ""}}},
		{"null is not absent", `{"a":1}`, `{"a":null}`, `{}`, []Conflict{{1, "", `"a":null`}}},
		{"repeated keys", `{"a":1,"a":2}`, `{"a":3,"a":2}`, `{"a":1,"a":4}`, []Conflict{{1, `{"a":1,"a":4}`, `{"a":3,"a":2}`}}},
		{"invalid input", `{}`, `{`, `{}`, []Conflict{{1, `{}`, `{`}}},
	} {
		c.check(t, MergeJSON)
	}
}
