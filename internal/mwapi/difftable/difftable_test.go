package difftable_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/internal/mwapi/difftable"
)

// sketch writes each row as "left|right", with "." for no line, and brackets around what changed.
func sketch(rows string) string {
	rows = regexp.MustCompile(`<tr><td colspan="2" class="diff-lineno"(?s:.*?)</tr>\n`).ReplaceAllString(rows, "")
	rows = regexp.MustCompile(`<td colspan="2" class="diff-side-deleted">`).ReplaceAllString(rows, ".")
	rows = regexp.MustCompile(`<td colspan="2" class="diff-side-added">`).ReplaceAllString(rows, "|.")
	rows = regexp.MustCompile(`<td class="[^"]*diff-side-added">`).ReplaceAllString(rows, "|")
	rows = regexp.MustCompile(`<(ins|del) [^>]*>`).ReplaceAllString(rows, "[")
	rows = regexp.MustCompile(`</(ins|del)>`).ReplaceAllString(rows, "]")
	return strings.Join(strings.Split(strings.TrimSpace(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(rows, "")), "\n"), " / ")
}

func TestRows(t *testing.T) {
	for _, row := range []struct{ name, from, to, want string }{
		{"a changed word stands beside the old one", "a\nthe old mill\nz", "a\nthe new mill\nz", "a|a / the [old] mill|the [new] mill / z|z"},
		{"an appended line leaves the last one unchanged", "a", "a\nb", "a|a / .|[b]"},
		{"a removed line stands alone, also before a blank one", "a\ngone\n\nz", "a\n\nz", "a|a / [gone]|. / | / z|z"},
		{"a new text has only a right side", "", "<b>", ".|[&lt;b&gt;]"},
		{"equal texts have no rows", "a", "a", ""},
	} {
		t.Run(row.name, func(t *testing.T) {
			if got := sketch(difftable.Rows(diff.Compare(row.from, row.to, 2).Hunks())); got != row.want {
				t.Errorf("got %q, want %q", got, row.want)
			}
		})
	}
}
