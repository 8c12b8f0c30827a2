package risk

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func unshared(old, text string) (added, removed string) {
	changeBetween(old, text).eachUnshared(
		func(t token) { added += " " + t.text },
		func(t token) { removed += " " + t.text })
	return strings.TrimSpace(added), strings.TrimSpace(removed)
}

func TestAChangeHasOnlyTheTokensThatDiffer(t *testing.T) {
	between := strings.Repeat("A line that stays as it is.\n", 5000)
	for _, c := range []struct{ name, old, text, added, removed string }{
		{"a new page", "", "Hi [[there]]!!!", "Hi [[ there ]] !!!", ""},
		{"within a word", "the colour red", "the color red", "color", "colour"},
		{"within a character", "один дом тут", "один дым тут", "дым", "дом"},
		{"capitals", "a quiet word", "a QUIET word", "QUIET", "quiet"},
		{"a repeated word", "very good", "very very good", "very", ""},
		{"no spaces", "東京は大都市", "東京は小都市", "小", "大"},
		{"moved lines", "one\ntwo\nthree\n", "three\none\nnot two\n", "not", ""},
		{"far apart", "top\n" + between + "end", "head\n" + between + "foot", "head foot", "top end"},
	} {
		if added, removed := unshared(c.old, c.text); added != c.added || removed != c.removed {
			t.Errorf("%s: added %.80q and removed %.80q, want %q and %q", c.name, added, removed, c.added, c.removed)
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
