package dump

import (
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
)

var (
	littleEndian = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

func declare(label string) string { return `<?xml version="1.0" encoding="` + label + `"?>` + "\n" }

func encode(t testing.TB, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	must(t, err)
	return encoded
}

func texts(items []Item) (texts []string) {
	for _, item := range items {
		if revision, ok := item.(*Revision); ok {
			texts = append(texts, revision.Slots[0].Text)
		}
	}
	return texts
}

func TestEncodingsAloneAndConcatenatedInAnyOrder(t *testing.T) {
	const wide = "mâche 㸾葱 🌱\ufffd"
	cases := []struct {
		encoding     encoding.Encoding
		prolog, text string
	}{
		{encoding.Nop, "", wide},
		{encoding.Nop, "\ufeff" + declare("ISO-8859-1"), wide},
		{encoding.Nop, declare("UTF-16"), wide},
		{littleEndian, "", wide},
		{bigEndian, declare("UTF-16"), wide},
		{littleEndian, "\ufeff" + declare("UTF-8"), wide},
		{bigEndian, "\ufeff" + declare("UTF-16LE"), wide},
		{charmap.ISO8859_1, declare("latin-1"), "mâche\u0085"},
		{charmap.Windows1252, declare("cp1252"), "“mâche” €"},
		{charmap.KOI8R, declare("KOI8-R"), "лук"},
		{japanese.ShiftJIS, declare("Shift_JIS"), "葱の表ゾ"},
		{japanese.ISO2022JP, declare("ISO-2022-JP"), "葱ぞ松"},
		{simplifiedchinese.GBK, declare("GB2312"), "大葱"},
		{simplifiedchinese.GB18030, declare("GB18030"), wide},
	}
	var files []string
	for _, c := range cases {
		file := encode(t, c.encoding, c.prolog+leek("<text>"+c.text+"</text>")+"\r\n<!--"+c.text+"-->\n")
		files = append(files, file)
		items, err := readStream(iotest.OneByteReader(strings.NewReader(file)))
		must(t, err)
		same(t, texts(items), []string{c.text})
	}
	for i, first := range cases {
		for j, second := range cases {
			same(t, texts(mustRead(t, files[i]+files[j])), []string{first.text, second.text})
		}
	}
}

func TestALongTextCrossesEveryBuffer(t *testing.T) {
	text := strings.Repeat("â葱🌱]]\n", 30_000)
	document := leek("<text>" + strings.ReplaceAll(text, "\n", "\r\n") + "</text>")
	for _, e := range []encoding.Encoding{encoding.Nop, littleEndian} {
		if !slices.Equal(texts(mustRead(t, encode(t, e, document))), []string{text}) {
			t.Errorf("%v changed the text", e)
		}
	}
}

func TestLineEndsAreNormalisedUnlessEscaped(t *testing.T) {
	same(t, mustRead(t, strings.ReplaceAll(fixture(t, "garden.xml"), "\n", "\r\n")), garden())
	same(t, texts(mustRead(t, leek("<text>a\rb&#13;\r\n<![CDATA[c\r\n]]></text>"))), []string{"a\nb\r\nc\n"})
}

func TestBytesOutsideTheEncodingAreNotGuessedAt(t *testing.T) {
	_, err := read(declare("windows-1252") + leek("<text>\n\x81</text>"))
	fails(t, err, ErrMalformed, `line 3, page "Leek", revision 5: malformed: invalid windows-1252`)
	start := encode(t, bigEndian, pageStart+"<text>")
	_, err = read(start + "\xd8\x3c" + encode(t, bigEndian, "</text>"+pageEnd))
	fails(t, err, ErrMalformed, "invalid UTF-16")
	_, err = read(start + "\x00")
	fails(t, err, ErrCutOff, "inside a character")
}

func TestSaysWhatItCannotRead(t *testing.T) {
	for content, words := range map[string]string{
		declare("runes") + leek(""):              `"runes"`,
		"\xff\xfe\x00\x00<\x00\x00\x00":          "UTF-32",
		`<!DOCTYPE mediawiki [<!ENTITY a "b">]>`: "DOCTYPE",
	} {
		_, err := read(content)
		fails(t, err, ErrUnsupported, words)
	}
}
