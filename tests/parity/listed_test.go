package parity

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

// listed is the manual's table of fields that differ. Each row has modules, fields, and what the difference is.
type listed struct {
	rows            []*listedRow
	withFlaggedRevs bool
}

type listedRow struct {
	// modules is empty for all.
	modules, fields []string
	// needsFlaggedRevs is set for a row that says so.
	needsFlaggedRevs bool
	seen             map[string]bool
}

var quoted = regexp.MustCompile("`([^`]+)`")

func quotedIn(cell string) (words []string) {
	for _, match := range quoted.FindAllStringSubmatch(cell, -1) {
		words = append(words, match[1])
	}
	return words
}

func readListed(t *testing.T) *listed {
	manual, err := os.ReadFile("../../docs/action-api.md")
	harness.Must(t, err)
	_, table, _ := strings.Cut(string(manual), "| Module | Fields | In Stet |\n|---|---|---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	l := &listed{}
	for line := range strings.Lines(table) {
		cells := strings.Split(line, "|")
		l.rows = append(l.rows, &listedRow{
			modules: quotedIn(cells[1]), fields: quotedIn(cells[2]), needsFlaggedRevs: strings.Contains(line, "FlaggedRevs"), seen: map[string]bool{},
		})
	}
	return l
}

// covers reports whether a row names a field on a difference's path. A field may be several keys, joined by dots,
// or a key with "=" and the one value of Stet's that is meant.
func (l *listed) covers(modules []string, d difference) (covered bool) {
	path := "." + strings.Join(d.path, ".") + "."
	for _, row := range l.rows {
		applies := len(row.modules) == 0 || slices.ContainsFunc(modules, func(name string) bool { return slices.Contains(row.modules, name) })
		for _, field := range row.fields {
			key, value, hasValue := strings.Cut(field, "=")
			if applies && strings.Contains(path, "."+key+".") && (!hasValue || value == d.stet) {
				row.seen[field] = true
				covered = true
			}
		}
	}
	return covered
}

func (l *listed) check(t *testing.T, modules []string, request string, found []difference) {
	t.Helper()
	var lines []string
	for _, d := range found {
		if !l.covers(modules, d) {
			lines = append(lines, fmt.Sprintf("%s: Stet has %.200s and MediaWiki %.200s", strings.Join(d.path, "."), spell(d.stet), spell(d.peer)))
		}
	}
	if lines != nil {
		t.Errorf("%s\n%s", request, strings.Join(slices.Compact(slices.Sorted(slices.Values(lines))), "\n"))
	}
}

func spell(value any) []byte {
	spelled, _ := json.Marshal(value)
	return spelled
}

// checkAllWereSeen keeps the manual from listing a difference that is gone. With FlaggedRevs it checks the rows that name
// it, and otherwise the rest.
func (l *listed) checkAllWereSeen(t *testing.T) {
	for _, row := range l.rows {
		for _, field := range row.fields {
			if !row.seen[field] && row.needsFlaggedRevs == l.withFlaggedRevs {
				t.Errorf("the manual lists %s of %v, which does not differ", field, row.modules)
			}
		}
	}
}
