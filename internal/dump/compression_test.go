package dump

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

func compress(t testing.TB, format, text string) string {
	t.Helper()
	var out bytes.Buffer
	var w io.WriteCloser
	var err error
	switch format {
	case "gzip":
		w = gzip.NewWriter(&out)
	case "xz":
		w, err = xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&out)
	case "lzma":
		w, err = lzma.WriterConfig{DictCap: 1 << 16}.NewWriter(&out)
	case "zstd":
		w, err = zstd.NewWriter(&out, zstd.WithEncoderConcurrency(1))
	}
	must(t, err)
	_, err = io.WriteString(w, text)
	must(t, err)
	must(t, w.Close())
	return out.String()
}

func TestCompressions(t *testing.T) {
	files := map[string]string{"bzip2": fixture(t, "multistream.xml.bz2")}
	for _, format := range []string{"gzip", "xz", "lzma", "zstd"} {
		files[format] = compress(t, format, fixture(t, "garden.xml"))
	}
	for format, file := range files {
		t.Run(format+" reads", func(t *testing.T) { same(t, mustRead(t, file), garden()) })
		t.Run(format+" reads concatenated", func(t *testing.T) { same(t, mustRead(t, file+file), slices.Repeat(garden(), 2)) })
		t.Run(format+" reads inside gzip", func(t *testing.T) { same(t, mustRead(t, compress(t, "gzip", file)), garden()) })
		t.Run(format+" says when it is cut off", func(t *testing.T) {
			for size := len(file) - 1; size >= lzma.HeaderLen; size -= 7 {
				items, err := read(file[:size])
				fails(t, err, ErrCutOff, "in.xml")
				same(t, items, append([]Item(nil), garden()[:len(items)]...))
			}
		})
		t.Run(format+" says when it is damaged", func(t *testing.T) {
			damaged := []byte(file)
			damaged[len(damaged)/3] ^= 0x55
			_, err := read(string(damaged))
			fails(t, err, ErrCorrupt, format)
		})
	}
}

func TestKeepsThePagesBeforeACutInCompressedData(t *testing.T) {
	for _, format := range []string{"gzip", "lzma"} {
		file := compress(t, format, fixture(t, "garden.xml"))
		items, err := read(file[:len(file)-45])
		fails(t, err, ErrCutOff, format)
		if !slices.Contains(items, Item(PageEnd{})) {
			t.Errorf("%s lost the first page", format)
		}
	}
}

func TestBlockFormatsKeepTheBlocksBeforeACut(t *testing.T) {
	document := fixture(t, "garden.xml")
	for _, file := range []string{compress(t, "xz", document), compress(t, "zstd", document), fixture(t, "multistream.xml.bz2")} {
		for _, rest := range []int{12, 13, 24, 100} {
			items, err := read(file + file[:rest])
			fails(t, err, ErrCutOff, "ends early")
			same(t, items, garden())
		}
	}
}

func TestXzMayEndWithPadding(t *testing.T) {
	same(t, mustRead(t, compress(t, "xz", fixture(t, "garden.xml"))+"\x00\x00\x00\x00"), garden())
}

func TestZstdMayStartWithASkippableFrame(t *testing.T) {
	same(t, mustRead(t, "\x50\x2a\x4d\x18\x01\x00\x00\x00x"+compress(t, "zstd", fixture(t, "garden.xml"))), garden())
}

func TestStopsAtEndlessLayers(t *testing.T) {
	file := leek("")
	for range maxLayers + 1 {
		file = compress(t, "gzip", file)
	}
	_, err := read(file)
	fails(t, err, ErrNotExport, "times over")
}

func TestSpoolsAStreamed7zAndLeavesNothingBehind(t *testing.T) {
	directory := t.TempDir()
	t.Setenv("TMPDIR", directory)
	same(t, mustRead(t, fixture(t, "three.7z")), slices.Repeat(garden(), 3))
	left, err := os.ReadDir(directory)
	must(t, err)
	same(t, len(left), 0)
}

func TestFaultsIn7z(t *testing.T) {
	items, err := read(fixture(t, "second-cut.7z"))
	fails(t, err, ErrCutOff, `in.xml, member "b.xml", line 3, page "Kale": cut off`)
	same(t, items, []Item{&Site{}, &Page{Title: "Leek"}, PageEnd{}, &Site{}})

	stored := fixture(t, "stored.7z")
	_, err = read(strings.Replace(stored, "Leek", "Leak", 1))
	fails(t, err, ErrCorrupt, `member "a.xml"`)
	_, err = read(stored[:len(stored)-1])
	fails(t, err, ErrCutOff, "7z")
	_, err = read(stored[:10])
	fails(t, err, ErrCutOff, "7z")
	_, err = read(fixture(t, "encrypted.7z"))
	fails(t, err, ErrUnsupported, "encrypted")
}
