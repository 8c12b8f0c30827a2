package diff

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// randomText draws pieces until it has size bytes.
func randomText(seed uint64, size int, piece func(*rand.Rand) string) string {
	r := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	for text.Len() < size {
		text.WriteString(piece(r))
	}
	return text.String()
}

func word(r *rand.Rand) string { return fmt.Sprintf("w%x ", r.IntN(1+r.IntN(1<<14))) }

// article has lines of about 125 bytes.
func article(lines int) []string {
	text := make([]string, lines)
	for i := range text {
		text[i] = randomText(uint64(i), 122, word) + "\n"
	}
	return text
}

func withWordAdded(lines []string, at ...int) string {
	text := strings.Join(lines, "")
	for _, i := range at {
		text = strings.Replace(text, lines[i], strings.Replace(lines[i], " ", " new ", 1), 1)
	}
	return text
}

func BenchmarkTypical(b *testing.B) {
	lines := article(40)
	ancestor, both := withWordAdded(lines), withWordAdded(lines, 10, 30)
	first, second, neighbour := withWordAdded(lines, 10), withWordAdded(lines, 30), withWordAdded(lines, 11)
	for name, run := range map[string]func(){
		"Hunks":      func() { Compare(ancestor, both, 3).Hunks() },
		"MergeLines": func() { Merge(ancestor, first, second, Lines) },
		"MergeWords": func() { Merge(ancestor, first, neighbour, Words) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run()
			}
		})
	}
}

// hardShapes are kinds of text that are expensive to compare.
var hardShapes = []struct {
	name  string
	piece func(*rand.Rand) string
}{
	{"prose", func(r *rand.Rand) string { return randomText(r.Uint64(), 200, word) + "\n\n" }},
	{"one-character lines", func(r *rand.Rand) string { return string(rune('a'+r.IntN(26))) + "\n" }},
	{"short lines", func(r *rand.Rand) string { return fmt.Sprintf("%x\n", r.IntN(1<<20)) }},
	{"alternating lines", func(r *rand.Rand) string { return fmt.Sprintf("%x\n\n", r.Uint32()) }},
	{"one line", word},
	{"one line of signs", func(r *rand.Rand) string { return string(rune('!' + r.IntN(14))) }},
	{"one line of Chinese", func(r *rand.Rand) string { return string(rune(0x4E00 + r.IntN(5000))) }},
	{"one line of emoji", func(r *rand.Rand) string { return string(rune(0x1F600 + r.IntN(64))) }},
	{"one word of Hindi", func(r *rand.Rand) string { return string(rune(0x0915 + r.IntN(32))) }},
}

func BenchmarkUnrelated2MiB(b *testing.B) {
	for _, shape := range hardShapes {
		x, y, z := randomText(1, 2<<20, shape.piece), randomText(2, 2<<20, shape.piece), randomText(3, 2<<20, shape.piece)
		versions := []string{x, y, z, x + "\n1", y + "\n2", z + "\n3"}
		b.Run("Hunks/"+shape.name, func(b *testing.B) {
			for b.Loop() {
				Compare(x, y, 3).Hunks()
			}
		})
		b.Run("Merge/"+shape.name, func(b *testing.B) {
			for b.Loop() {
				Merge(x, y, z, Words)
			}
		})
		b.Run("Attribute/"+shape.name, func(b *testing.B) {
			for b.Loop() {
				Attribute(versions, 3).Hunks()
			}
		})
	}
}

func BenchmarkMovedParagraph(b *testing.B) {
	lines := article(40)
	from, to := withWordAdded(lines), withWordAdded(slices.Concat(lines[:10], lines[11:], lines[10:11]), 39)
	for b.Loop() {
		Compare(from, to, 3).Hunks()
	}
}

// BenchmarkShuffled2MiB moves every line of a text, and then edits every line too.
func BenchmarkShuffled2MiB(b *testing.B) {
	for name, line := range map[string]func(*rand.Rand) string{
		"prose":       func(r *rand.Rand) string { return randomText(r.Uint64(), 200, word) + "\n" },
		"short lines": func(r *rand.Rand) string { return randomText(r.Uint64(), 30, word) + "\n" },
		"long lines":  func(r *rand.Rand) string { return randomText(r.Uint64(), 100<<10, word) + "\n" },
		"alike lines": func(r *rand.Rand) string { return strings.Repeat("so it goes ", 9) + word(r) + word(r) + "\n" },
		"two words":   func(r *rand.Rand) string { return randomText(r.Uint64(), 4<<10, yesOrNo) + "\n" },
	} {
		from := randomText(1, 2<<20, line)
		lines := slices.Collect(strings.Lines(from))
		rand.New(rand.NewPCG(2, 0)).Shuffle(len(lines), reflect.Swapper(lines))
		moved := strings.Join(lines, "")
		edited := strings.ReplaceAll(moved, "\n", "not\n")
		for kind, versions := range map[string][]string{"Moved": {from, moved}, "Edited": {from, edited}} {
			b.Run(kind+"/"+name, func(b *testing.B) {
				for b.Loop() {
					Compare(versions[0], versions[1], 3).Hunks()
				}
			})
		}
		b.Run("Attribute/"+name, func(b *testing.B) {
			for b.Loop() {
				Attribute([]string{from, moved, from + "1", moved + "2", edited}, 3).Hunks()
			}
		})
	}
}

func yesOrNo(r *rand.Rand) string { return []string{"yes ", "no "}[r.IntN(2)] }

func BenchmarkMergeWordsAdding2MiB(b *testing.B) {
	added := randomText(1, 2<<20, func(r *rand.Rand) string { return string(rune(0x4E00 + r.IntN(5000))) })
	for b.Loop() {
		Merge("a b c", added+" b c", "a b C", Words)
	}
}

func BenchmarkAttribute500Versions(b *testing.B) {
	lines := article(800)
	versions := make([]string, 500)
	for i := range versions {
		lines[i*37%len(lines)] = "new " + lines[i*37%len(lines)]
		versions[i] = strings.Join(lines, "")
	}
	for b.Loop() {
		Attribute(versions, 3).Hunks()
	}
}

func BenchmarkMergeJSON2MiB(b *testing.B) {
	items := strings.Repeat(`{"k":1},`, 1<<18)
	text := func(x, y int) string { return fmt.Sprintf(`{"x":%d,"items":[%s0],"y":%d}`, x, items, y) }
	ancestor, wanted, current := text(0, 0), text(1, 0), text(0, 1)
	for b.Loop() {
		MergeJSON(ancestor, wanted, current)
	}
}
