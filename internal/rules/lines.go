package rules

import "strings"

// changedLines are the lines that one text has more often than the other, in order and without
// line feeds. A line that only moved is in neither list, and a changed one is in both.
type changedLines struct {
	added, removed []string
}

func compareLines(oldText, newText string) changedLines {
	oldText, newText = trimCommonLines(oldText, newText)
	oldLines, newLines := splitLines(oldText), splitLines(newText)
	if len(oldLines) == 0 || len(newLines) == 0 {
		return changedLines{added: newLines, removed: oldLines}
	}
	unmatched := map[string]int{}
	for _, line := range oldLines {
		unmatched[line]++
	}
	changed := changedLines{added: newLines[:0], removed: oldLines[:0]}
	for _, line := range newLines {
		if unmatched[line] > 0 {
			unmatched[line]--
		} else {
			changed.added = append(changed.added, line)
		}
	}
	for _, line := range oldLines {
		if unmatched[line] > 0 {
			unmatched[line]--
			changed.removed = append(changed.removed, line)
		}
	}
	return changed
}

func splitLines(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
}

// trimCommonLines drops the whole lines that both texts start with, and that both end with.
func trimCommonLines(a, b string) (string, string) {
	same := longest(min(len(a), len(b)), func(from, to int) bool { return a[from:to] == b[from:to] })
	start := strings.LastIndexByte(a[:same], '\n') + 1
	a, b = a[start:], b[start:]

	same = longest(min(len(a), len(b)), func(from, to int) bool {
		return a[len(a)-to:len(a)-from] == b[len(b)-to:len(b)-from]
	})
	_, tail, _ := strings.Cut(a[len(a)-same:], "\n")
	return a[:len(a)-len(tail)], b[:len(b)-len(tail)]
}

// longest returns how far, up to limit, two texts agree. It asks about blocks, which compare fast.
func longest(limit int, agree func(from, to int) bool) int {
	n := 0
	for _, block := range [...]int{256, 16, 1} {
		for n+block <= limit && agree(n, n+block) {
			n += block
		}
	}
	return n
}
