package dump

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

// A token is a start tag with its values, or an end tag with the text before it.
type token struct {
	Text, Name string
	Values     []string
}

// encoding/xml leaves white space in values as it is, where XML makes spaces of it.
var spaced = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

func ourTokens(stream io.Reader) (tokens []token, err error) {
	s := newScanner(stream)
	s.root(true)
	for s.err == nil && len(s.open) > 0 {
		var next token
		if s.nextTag(true) {
			next.Name = s.name
			for _, a := range s.attributes {
				next.Values = append(next.Values, spaced.Replace(a.value))
			}
		} else {
			next.Text = string(s.kept)
		}
		tokens = append(tokens, next)
	}
	return tokens, s.err
}

func standardTokens(document string) (tokens []token, err error) {
	decoder := xml.NewDecoder(strings.NewReader(document))
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	text := ""
	for depth := 1; depth > 0; {
		next, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		switch next := next.(type) {
		case xml.CharData:
			text += string(next)
		case xml.StartElement:
			start := token{Name: next.Name.Local}
			for _, a := range next.Attr {
				start.Values = append(start.Values, spaced.Replace(a.Value))
			}
			tokens, text, depth = append(tokens, start), "", depth+1
		case xml.EndElement:
			tokens, text, depth = append(tokens, token{Text: text}), "", depth-1
		}
	}
	return tokens, nil
}

// agreeWithStandard checks that whatever the scanner accepts, encoding/xml reads the same, and that
// the scanner's fast and slow paths agree. It returns the scanner's verdict.
func agreeWithStandard(t fataler, content string) error {
	document := "<mediawiki>" + content + "</mediawiki>"
	ours, err := ourTokens(strings.NewReader(document))
	slowly, slowErr := ourTokens(iotest.OneByteReader(strings.NewReader(document)))
	same(t, slowErr == nil, err == nil)
	if err != nil {
		return err
	}
	same(t, slowly, ours)
	standard, err := standardTokens(document)
	if err != nil && strings.Contains(err.Error(), "invalid XML name") && !isASCII(content) {
		return nil // its letters are those of Unicode 2
	}
	must(t, err)
	same(t, ours, standard)
	return nil
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > 127 })
}

var wellFormedPieces = []string{
	"leek", " ", "\n", "\r\n", "\r", "\t", "â", "葱", "🌱", "\ufffd", "]", "]]", " >", "'", `"`, "-", "?",
	"&lt;", "&gt;", "&amp;", "&quot;", "&apos;", "&#13;", "&#x1F331;", "&#0065;", "&amp;lt;",
	"<![CDATA[<a>&amp;\r\n]]]>", "<![CDATA[]]>", "<!-- a - <b> -->", "<!---->", "<?note a?b ?>",
	"<a/>", "<n:a-1.b\n/>", "<é>a</é >", "<a b='\"&lt;>\r\n' n:c = \"'&#10;]\"></a>",
}

func TestScannerAcceptsWellFormedXML(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SliceOfN(rapid.SampledFrom(wellFormedPieces), 5, 60).Draw(t, "pieces")
		must(t, agreeWithStandard(t, strings.Join(pieces, "")))
	})
}

func FuzzScanner(f *testing.F) {
	for _, piece := range wellFormedPieces {
		f.Add(piece)
	}
	f.Fuzz(func(t *testing.T, content string) { _ = agreeWithStandard(t, content) })
}

// FuzzReader checks that any input gives a located error or a clean end, and that a document
// which was read can be exported, imported and exported again to the same file.
func FuzzReader(f *testing.F) {
	document := fixture(f, "garden.xml")
	f.Add(document)
	f.Add(leek("<text>a<![CDATA[b]]>&#13;</text>") + "<!-- c --><mediawiki/>")
	f.Add(declare("Shift_JIS") + leek("<text>\x94\x4b</text>"))
	f.Add(encode(f, littleEndian, leek("<text>🌱</text>")))
	f.Add(compress(f, "gzip", document))
	f.Add(fixture(f, "multistream.xml.bz2"))
	f.Fuzz(func(t *testing.T, content string) {
		items, err := read(content)
		if err != nil {
			if !errors.As(err, new(*Error)) {
				t.Fatalf("no place in %v", err)
			}
			return
		}
		first, replaced := write(t, items)
		same(t, replaced, 0)
		second, _ := write(t, mustRead(t, first))
		same(t, second, first)
	})
}
