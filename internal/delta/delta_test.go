package delta

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// writer makes seeded text that compresses about as prose does.
type writer struct {
	*rand.Rand
	words []string
}

func newWriter(seed uint64) writer {
	w := writer{Rand: rand.New(rand.NewPCG(seed, 1))}
	for range 2000 {
		word := make([]byte, 2+w.IntN(8))
		for i := range word {
			word[i] = byte('a' + w.IntN(26))
		}
		w.words = append(w.words, string(word)+" ")
	}
	return w
}

func (w writer) text(size int) string {
	var text strings.Builder
	for text.Len() < size {
		text.WriteString(w.words[w.IntN(1+w.IntN(len(w.words)))])
	}
	return text.String()[:size]
}

// edit replaces 40 bytes.
func (w writer) edit(text string) string {
	at := w.IntN(len(text) - 40)
	return text[:at] + w.text(40) + text[at+40:]
}

func (w writer) history(text string, edits int) []string {
	texts := []string{text}
	for range edits {
		text = w.edit(text)
		texts = append(texts, text)
	}
	return texts
}

func mustExpandTo(t *testing.T, data []byte, keyframe, want string) {
	t.Helper()
	if got, err := Expand(data, keyframe); err != nil || got != want {
		t.Errorf("Expand gave %d bytes and %v, want the %d stored", len(got), err, len(want))
	}
}

// store runs texts through a Chain, reads each back, and returns the bytes and the keyframes' indexes.
func store(t *testing.T, texts []string) (size int, keyframes []int) {
	t.Helper()
	var chain Chain
	for i, text := range texts {
		data, isKeyframe := chain.Add(text)
		size += len(data)
		if isKeyframe {
			keyframes = append(keyframes, i)
			mustExpandTo(t, data, "", text)
		} else {
			mustExpandTo(t, data, texts[keyframes[len(keyframes)-1]], text)
		}
	}
	return size, keyframes
}

func TestAnyTextComesBackAgainstAnyKeyframe(t *testing.T) {
	long := newWriter(1).text(300 << 10)
	texts := []string{"", "a", "\x00\xff\xfe", "日本語", long[:255], long[:1025], long[:16<<10], long[:16<<10+1], long[:128<<10], long}
	for _, text := range texts {
		for _, keyframe := range texts {
			mustExpandTo(t, encode(text, keyframe), keyframe, text)
		}
	}
}

func TestTextsBeyondTheWindowComeBack(t *testing.T) {
	keyframe := strings.Repeat(newWriter(1).text(50_000), 90)
	text := "a" + keyframe + "z"
	mustExpandTo(t, encode(text, keyframe), keyframe, text)
}

func TestFramesAreStandard(t *testing.T) {
	texts := newWriter(2).history(newWriter(2).text(5000), 1)
	keyframe := Compress(texts[0])
	data, ok := Against(texts[1], texts[0], len(keyframe), 0, 0)
	if !ok || len(data) > 100 {
		t.Fatalf("a small edit took %d bytes, ok %v", len(data), ok)
	}
	for i, options := range [][]zstd.DOption{nil, {zstd.WithDecoderDictRaw(0, []byte(texts[0]))}} {
		decoder, err := zstd.NewReader(nil, options...)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decoder.DecodeAll([][]byte{keyframe, data}[i], nil); err != nil || string(got) != texts[i] {
			t.Errorf("frame %d: %d bytes, %v", i, len(got), err)
		}
		decoder.Close()
	}
}

func TestCorruptDataIsAnError(t *testing.T) {
	w := newWriter(3)
	base := w.text(600)
	text := w.edit(base)
	for _, keyframe := range []string{"", base} {
		data := encode(text, keyframe)
		for i := range data {
			if _, err := Expand(data[:i], keyframe); err == nil {
				t.Errorf("no error for the first %d of %d bytes", i, len(data))
			}
			for bit := range 8 {
				flipped := bytes.Clone(data)
				flipped[i] ^= 1 << bit
				// Some bits, such as the window's size, do not bear on the text.
				if got, err := Expand(flipped, keyframe); err == nil && got != text {
					t.Errorf("a flip in byte %d gave another text", i)
				}
			}
		}
		if _, err := Expand(append(data, 1, 2, 3, 4, 5), keyframe); err == nil {
			t.Error("no error for trailing bytes")
		}
	}
	data := encode(text, base)
	for _, wrong := range []string{"", base[1:] + "x", strings.ToUpper(base)} {
		mustExpandTo(t, data, base, text) // so that a pooled decoder has seen the right one
		if _, err := Expand(data, wrong); err == nil {
			t.Errorf("no error for the keyframe %.20q", wrong)
		}
	}
	if _, err := Expand([]byte("\x50\x2a\x4d\x18\x00\x00\x00\x00"), ""); err == nil {
		t.Error("no error for a skippable frame")
	}
}

func TestScatteredEditsStaySmallAtEverySize(t *testing.T) {
	w := newWriter(4)
	for _, size := range []int{16<<10 - 10, 256<<10 - 10, 2 << 20} {
		keyframe := w.text(size)
		text := "first " + keyframe[:size/3] + "middle " + w.history(keyframe[size/3:], 10)[10][:size*2/3-20]
		data, ok := Against(text, keyframe, size/3, 0, 0)
		if !ok || len(data) > 1200 {
			t.Errorf("13 edits in %d bytes took %d, ok %v", size, len(data), ok)
		}
		mustExpandTo(t, data, keyframe, text)
	}
}

func TestDriftBringsNewKeyframes(t *testing.T) {
	w := newWriter(5)
	texts := w.history(w.text(12_000), 200)
	size, keyframes := store(t, texts)
	if alone := len(texts) * len(Compress(texts[0])); size > alone/7 || len(keyframes) < 5 || len(keyframes) > 20 {
		t.Errorf("%d bytes with %d keyframes, against %d without deltas", size, len(keyframes), alone)
	}
}

func TestAgainstDoesAboutAsWellAsChain(t *testing.T) {
	w, vandal := newWriter(10), newWriter(11)
	var texts []string
	for i, text := range append(w.history(w.text(12_000), 150), w.history(w.text(5000), 150)...) {
		texts = append(texts, text)
		if i%20 == 0 {
			texts = append(texts, "", vandal.text(1+vandal.IntN(12_000)))
		}
	}
	chainSize, _ := store(t, texts)
	for counts, limit := range map[bool]int{true: chainSize * 11 / 10, false: chainSize * 3 / 2} {
		var keyframe string
		var size, keyframeBytes, uses, spent int
		for _, text := range texts {
			data, ok := Against(text, keyframe, keyframeBytes, uses, spent)
			if !ok {
				data = Compress(text)
				keyframe, keyframeBytes, uses, spent = text, len(data), 0, 0
			} else if counts {
				uses, spent = uses+1, spent+len(data)
			}
			size += len(data)
		}
		if size > limit {
			t.Errorf("counting uses %v: %d bytes, and a Chain takes %d", counts, size, chainSize)
		}
	}
}

func TestVandalismMakesNoKeyframe(t *testing.T) {
	w, vandal := newWriter(6), newWriter(7)
	good := w.history(w.text(12_000), 200)
	cleanSize, _ := store(t, good)
	for name, c := range map[string]struct {
		every int
		text  func() string
	}{
		"blanking":    {1, func() string { return "" }},
		"a few words": {1, func() string { return vandal.text(60) }},
		"a paragraph": {10, func() string { return vandal.text(2000) }},
		"a page":      {25, func() string { return vandal.text(12_000) }},
	} {
		var texts []string
		vandalSize := 0
		for i, text := range good {
			texts = append(texts, text)
			if i%c.every == 0 {
				texts = append(texts, c.text())
				vandalSize += len(Compress(texts[len(texts)-1]))
			}
		}
		size, keyframes := store(t, texts)
		for _, i := range keyframes {
			if !slices.Contains(good, texts[i]) {
				t.Errorf("%s: text %d became a keyframe", name, i)
			}
		}
		if limit := (cleanSize + vandalSize) * 11 / 10; size > limit {
			t.Errorf("%s: %d bytes, want at most %d", name, size, limit)
		}
	}
}

func TestALastingRewriteGetsAKeyframe(t *testing.T) {
	w, other := newWriter(8), newWriter(9)
	for _, sizes := range [][2]int{{12_000, 12_000}, {12_000, 3000}, {100, 12_000}, {0, 12_000}} {
		texts := append([]string{w.text(sizes[0])}, other.history(other.text(sizes[1]), 15)...)
		if _, keyframes := store(t, texts); len(keyframes) < 2 || len(keyframes) > 3 {
			t.Errorf("from %d to %d bytes: keyframes at %v", sizes[0], sizes[1], keyframes)
		}
	}
}

func TestConcurrentPagesDoNotMix(t *testing.T) {
	var group sync.WaitGroup
	for seed := range uint64(8) {
		group.Go(func() {
			w := newWriter(seed)
			store(t, w.history(w.text(3000), 30))
		})
	}
	group.Wait()
}

func Benchmark(b *testing.B) {
	for _, size := range []int{5000, 100_000, 2 << 20} {
		w := newWriter(1)
		// Two pages take turns, so that no keyframe is indexed already.
		pages := [2][]string{w.history(w.text(size), 3), w.history(w.text(size), 3)}
		keyframe := Compress(pages[0][0])
		data := encode(pages[0][3], pages[0][0])
		run := func(name string, work func(page []string)) {
			b.Run(fmt.Sprintf("%s/%d", name, size), func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					work(pages[i%2])
				}
			})
		}
		run("Compress", func(page []string) { Compress(page[0]) })
		run("Against", func(page []string) { Against(page[3], page[0], len(keyframe), 0, 0) })
		run("AgainstSameKeyframe", func([]string) { Against(pages[0][3], pages[0][0], len(keyframe), 0, 0) })
		run("ExpandKeyframe", func([]string) { _, _ = Expand(keyframe, "") })
		run("ExpandDelta", func([]string) { _, _ = Expand(data, pages[0][0]) })
	}
}
