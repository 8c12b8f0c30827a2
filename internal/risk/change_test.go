package risk

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestAChangeHasOnlyTheWordsThatDiffer(t *testing.T) {
	between := strings.Repeat("A line that stays as it is.\n", 5000)
	for _, c := range []struct {
		name, old, text, added string
		removed                counts
	}{
		{"a new page", "", "Hi [[there]]!!!", "Hi there", counts{}},
		{"blanking", "See [[this]] of 1999 at http://x", "", "", counts{tokens: 11, words: 6, numbers: 1, markup: 2, links: 1, webLinks: 1}},
		{"within a word", "the colour red", "the color red", "color", counts{tokens: 1, words: 1}},
		{"within a character", "один дом тут", "один дым тут", "дым", counts{tokens: 1, words: 1}},
		{"capitals", "a quiet word", "a QUIET word", "QUIET", counts{tokens: 1, words: 1}},
		{"a repeated word", "very good", "very very good", "very", counts{}},
		{"no spaces", "東京は大都市", "東京は小都市", "小", counts{tokens: 1, words: 1}},
		{"moved lines", "one\ntwo\nthree\n", "three\none\nnot two\n", "not", counts{}},
		{"far apart", "top\n" + between + "end", "head\n" + between + "foot", "head foot", counts{tokens: 2, words: 2}},
	} {
		added, removed := changeBetween(c.old, c.text).unshared()
		var words []string
		for _, w := range added.distinct {
			words = append(words, w.text)
		}
		if got := strings.Join(words, " "); got != c.added || removed != c.removed {
			t.Errorf("%s: added %.80q and removed %+v, want %q and %+v", c.name, got, removed, c.added, c.removed)
		}
	}
}

func TestAChangeSplitsNoCharacter(t *testing.T) {
	texts := rapid.StringOfN(rapid.RuneFrom([]rune("aд語誤😀😁")), 0, 60, -1)
	rapid.Check(t, func(t *rapid.T) {
		before, after := texts.Draw(t, "before"), texts.Draw(t, "after")
		c := changeBetween(before+texts.Draw(t, "old")+after, before+texts.Draw(t, "new")+after)
		if !utf8.ValidString(c.added) || !utf8.ValidString(c.removed) {
			t.Fatalf("added %q and removed %q", c.added, c.removed)
		}
	})
}
