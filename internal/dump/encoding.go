package dump

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"
)

// A charset is an encoding other than UTF-8, which nil stands for.
type charset struct {
	name    string
	order   binary.ByteOrder // set for UTF-16
	decoder transform.Transformer
}

func utf16Charset(order binary.ByteOrder) *charset {
	return &charset{name: "UTF-16", order: order, decoder: utf16Decoder{order: order}}
}

// encode spells ASCII text in the charset.
func (c *charset) encode(ascii string) []byte {
	if c == nil || c.order == nil {
		return []byte(ascii)
	}
	encoded := make([]byte, 2*len(ascii))
	for i := range len(ascii) {
		c.order.PutUint16(encoded[2*i:], uint16(ascii[i]))
	}
	return encoded
}

// sniffCharset tells what the first bytes of a document show, and how long its byte-order mark is.
func sniffCharset(head []byte) (c *charset, mark int) {
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		return nil, 3
	case len(head) < 2:
		return nil, 0
	case head[0] == 0xff && head[1] == 0xfe:
		return utf16Charset(binary.LittleEndian), 2
	case head[0] == 0xfe && head[1] == 0xff:
		return utf16Charset(binary.BigEndian), 2
	case head[0] != 0 && head[1] == 0:
		return utf16Charset(binary.LittleEndian), 0
	case head[0] == 0 && head[1] != 0:
		return utf16Charset(binary.BigEndian), 0
	}
	return nil, 0
}

// declaredCharset looks up the label from a declaration that was readable as ASCII.
func declaredCharset(label string) (*charset, bool) {
	bare := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(label))
	switch bare {
	case "", "utf8", "ascii", "usascii":
		return nil, true
	case "utf16", "utf16le", "utf16be", "ucs2", "unicode":
		return nil, true // converted since, or the declaration could not have been read
	}
	for _, name := range []string{label, bare} {
		// IANA goes first, because browsers take ISO-8859-1 to mean windows-1252.
		found, _ := ianaindex.IANA.Encoding(name)
		if found == nil {
			found, _ = htmlindex.Get(name)
		}
		if found != nil {
			return &charset{name: label, decoder: found.NewDecoder()}, true
		}
	}
	return nil, false
}

// transcoder turns a charset into UTF-8. No read goes past a ">", so none takes bytes from the
// next document, which may be in another encoding.
type transcoder struct {
	raw     *bufio.Reader
	charset *charset
	err     error
}

func (t *transcoder) Read(p []byte) (int, error) {
	for need := 1; t.err == nil; {
		if rest, err := t.raw.Peek(need); err != nil {
			if errors.Is(err, io.EOF) && len(rest) > 0 {
				err = because(ErrCutOff, "the file ends inside a character")
			}
			t.err = err
			break
		}
		source, _ := t.raw.Peek(t.raw.Buffered())
		if end := bytes.IndexByte(source, '>'); end >= 0 {
			source = source[:max(end+1, need)]
		}
		n, used, err := t.charset.decoder.Transform(p, source, false)
		if err != nil && !errors.Is(err, transform.ErrShortSrc) && !errors.Is(err, transform.ErrShortDst) {
			t.err = t.invalid()
		} else if bad := t.substitute(p[:n], source[:used]); bad >= 0 {
			n, t.err = bad, t.invalid()
		}
		_, _ = t.raw.Discard(used) // cannot fail: they were buffered
		switch {
		case n > 0:
			return n, nil
		case errors.Is(err, transform.ErrShortDst):
			return 0, io.ErrShortBuffer
		case used == 0:
			need = len(source) + 1
		default:
			need = 1
		}
	}
	return 0, t.err
}

// substitute finds the U+FFFD that a legacy decoder puts for bytes it cannot read, or returns -1.
// Of those encodings only GB18030 can spell that character itself.
func (t *transcoder) substitute(text, source []byte) int {
	replacement := []byte("\uFFFD")
	if t.charset.order != nil || bytes.Count(text, replacement) <= bytes.Count(source, []byte("\x84\x31\xa4\x37")) {
		return -1
	}
	return bytes.Index(text, replacement)
}

func (t *transcoder) invalid() error {
	return because(ErrMalformed, "invalid %s", t.charset.name)
}

// utf16Decoder fails on half a surrogate pair, which the library's would silently replace.
type utf16Decoder struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (d utf16Decoder) Transform(dst, src []byte, _ bool) (written, used int, err error) {
	for used < len(src) {
		if len(src)-used < 2 {
			return written, used, transform.ErrShortSrc
		}
		r, size := rune(d.order.Uint16(src[used:])), 2
		if utf16.IsSurrogate(r) {
			if len(src)-used < 4 {
				return written, used, transform.ErrShortSrc
			}
			if r, size = utf16.DecodeRune(r, rune(d.order.Uint16(src[used+2:]))), 4; r == utf8.RuneError {
				return written, used, ErrMalformed
			}
		}
		if len(dst)-written < utf8.RuneLen(r) {
			return written, used, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		used += size
	}
	return written, used, nil
}
