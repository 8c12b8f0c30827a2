package diff

import (
	"strconv"
	"strings"
)

// Unified returns the changes as a patch that patch(1) applies; "" if the texts are equal.
func (d *Diff) Unified() string {
	if len(d.edits) == 0 {
		return ""
	}
	var patch strings.Builder
	patch.WriteString("--- a\n+++ b\n")
	for _, g := range d.groups() {
		writeRange(&patch, "@@ -", g.fromLine, countLines(g.from.of(d.from)))
		writeRange(&patch, " +", g.toLine, countLines(g.to.of(d.to)))
		patch.WriteString(" @@\n")
		done := g.from.start
		for _, e := range g.edits {
			writeLines(&patch, ' ', d.from[done:e.from.start])
			writeLines(&patch, '-', e.from.of(d.from))
			writeLines(&patch, '+', e.to.of(d.to))
			done = e.from.end
		}
		writeLines(&patch, ' ', d.from[done:g.from.end])
	}
	return patch.String()
}

func writeRange(patch *strings.Builder, prefix string, first, count int) {
	if count == 0 {
		first-- // an empty range is named by the line before it
	}
	patch.WriteString(prefix)
	patch.WriteString(strconv.Itoa(first))
	if count != 1 {
		patch.WriteByte(',')
		patch.WriteString(strconv.Itoa(count))
	}
}

func writeLines(patch *strings.Builder, mark byte, text string) {
	for line := range strings.Lines(text) {
		patch.WriteByte(mark)
		patch.WriteString(line)
	}
	if !startsLine(text, len(text)) {
		patch.WriteString("\n\\ No newline at end of file\n")
	}
}
