package dump

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

const rootName = "mediawiki"

// root moves into the next document's root element. It returns false if no document follows.
func (s *scanner) root(first bool) bool {
	s.room = maxElement
	if !first {
		s.epilog()
	}
	if !s.startDocument() && s.err == nil {
		if first {
			s.fail(because(ErrNotExport, "it is empty"))
		}
		return false
	}
	s.asides()
	if s.accept("<!DOCTYPE") || s.accept("<!doctype") {
		s.doctype()
		s.asides()
	}
	if !s.accept("<") {
		s.notXML(first)
	}
	// The name is judged before the rest of its tag, which in HTML need not be well-formed.
	name := s.readName()
	if first && errors.Is(s.err, ErrMalformed) {
		s.err = because(ErrNotExport, "it does not start as XML (%v)", s.err)
	}
	s.checkRoot(name)
	s.startTag(name)
	return s.err == nil
}

func (s *scanner) asides() {
	s.spaces()
	for s.aside() {
		s.spaces()
	}
}

// epilog passes over the comments and processing instructions that trail a document.
func (s *scanner) epilog() {
	for !s.atEnd() && (s.seesRaw("<!--") || s.seesRaw("<?") && !s.seesRaw("<?xml")) {
		s.aside()
	}
}

// startDocument settles the encoding, which each of several concatenated documents has for itself.
// It returns false at the end of the stream.
func (s *scanner) startDocument() bool {
	head, _ := s.raw.Peek(4)
	if string(head) == "\xff\xfe\x00\x00" || string(head) == "\x00\x00\xfe\xff" {
		s.fail(because(ErrUnsupported, "UTF-32: convert the file to UTF-8"))
	}
	sniffed, mark := sniffCharset(head)
	s.setCharset(nil)
	s.discard(mark)
	s.setCharset(sniffed)
	if s.atEnd() {
		return false
	}
	// What the bytes show outranks the declaration, which converters leave as it was.
	s.declaration(sniffed == nil && mark == 0)
	return s.err == nil
}

// atEnd passes over the white space around documents, and reports whether nothing follows.
func (s *scanner) atEnd() bool {
	for s.err == nil {
		if _, err := s.raw.Peek(1); err != nil {
			if !errors.Is(err, io.EOF) {
				s.fail(err)
			}
			break
		}
		if s.seesRaw("\n") {
			s.line++
		} else if !s.seesRaw(" ") && !s.seesRaw("\r") && !s.seesRaw("\t") {
			return false
		}
		_, _ = s.raw.Discard(len(s.charset.encode(" "))) // cannot fail: they were buffered
	}
	return true
}

// seesRaw is sees without decoding, for between documents, where the encoding may change.
func (s *scanner) seesRaw(ascii string) bool {
	encoded := s.charset.encode(ascii)
	next, _ := s.raw.Peek(len(encoded))
	return bytes.Equal(next, encoded)
}

func (s *scanner) setCharset(c *charset) {
	s.charset, s.in = c, s.raw
	if c != nil {
		s.in = bufio.NewReader(&transcoder{raw: s.raw, charset: c})
	}
}

// declaration reads the XML declaration, if one starts here, and may switch to its encoding.
func (s *scanner) declaration(obey bool) {
	if !s.sees("<?xml") {
		return
	}
	if next := s.need(len("<?xml ")); next == nil || !isSpace(rune(next[len("<?xml")])) {
		return
	}
	s.discard(len("<?xml"))
	s.readAttributes()
	s.expect("?>")
	if label, _ := s.attribute("encoding"); obey {
		declared, ok := declaredCharset(label)
		if !ok {
			s.fail(because(ErrUnsupported, "the declared encoding %.40q: convert the file to UTF-8", label))
		}
		s.setCharset(declared)
	}
}

func (s *scanner) doctype() {
	s.spaces()
	s.checkRoot(s.readName())
	for s.err == nil && !s.accept(">") {
		switch s.peek() {
		case '[':
			s.fail(because(ErrUnsupported, "a DOCTYPE with declarations of its own"))
		case '"', '\'':
			s.quoted()
		default:
			s.character()
		}
	}
}

func (s *scanner) checkRoot(name string) {
	switch {
	case strings.EqualFold(name, "html"):
		s.fail(because(ErrNotExport, "it is an HTML page"))
	case localName(name) != rootName:
		s.fail(because(ErrNotExport, "its root element is <%s>, not <%s>", name, rootName))
	}
}

// notXML says what stands where a document should start.
func (s *scanner) notXML(first bool) {
	head, _ := s.in.Peek(min(s.in.Buffered(), 512))
	control := func(r rune) bool { return !isXMLChar(r) }
	switch {
	case !first:
		s.malformed("%.20q after </%s>", head, rootName)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		s.fail(because(ErrNotExport, "it is a zip archive: unpack it first"))
	case bytes.HasPrefix(head, []byte(magic7z)):
		s.fail(because(ErrNotExport, "it holds a 7z archive: unpack it first"))
	case len(head) > 262 && string(head[257:262]) == "ustar":
		s.fail(because(ErrNotExport, "it is a tar archive: unpack it first"))
	case bytes.ContainsFunc(head, control):
		s.fail(because(ErrNotExport, "it is binary data"))
	default:
		s.fail(because(ErrNotExport, "it is not XML, and starts with %.20q", head))
	}
}
