package dump

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// maxLayers allows for a file that was compressed again on its way, and stops one that contains itself.
const maxLayers = 3

// plainStream reads what lies under some layers of compression.
type plainStream struct {
	io.Reader
	layers []io.Reader
}

// open tells compression by content.
func (p *plainStream) open(stream io.Reader) error {
	for {
		source := bufio.NewReaderSize(stream, bufferSize)
		p.Reader = source
		head, err := source.Peek(lzma.HeaderLen)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		format, open := compressionOf(head)
		if open == nil {
			return nil
		}
		if len(p.layers) == maxLayers {
			return because(ErrNotExport, "it is compressed more than %d times over", maxLayers)
		}
		layer, err := open(source)
		if err != nil {
			return compressionError(format, err)
		}
		p.layers = append(p.layers, layer)
		stream = &blamingReader{format: format, stream: layer}
	}
}

func (p *plainStream) Close() {
	for _, layer := range p.layers {
		if decoder, ok := layer.(*zstd.Decoder); ok {
			decoder.Close()
		}
	}
}

func compressionOf(head []byte) (format string, open func(*bufio.Reader) (io.Reader, error)) {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	// Parallel zstd compressors start with a skippable frame.
	skippable := len(head) >= 4 && binary.LittleEndian.Uint32(head)&^0xf == 0x184d2a50
	switch {
	case starts("\x1f\x8b"):
		return "gzip", func(r *bufio.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case starts("BZh"):
		return "bzip2", func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	case starts("\xfd7zXZ\x00"):
		return "xz", func(r *bufio.Reader) (io.Reader, error) {
			source := &xzSource{stream: r}
			stream, err := xz.NewReader(source)
			return &xzReader{source: source, stream: stream}, err
		}
	case starts("\x28\xb5\x2f\xfd") || skippable:
		return "zstd", func(r *bufio.Reader) (io.Reader, error) {
			// The window is that of zstd --long=31, which suits page histories.
			return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
		}
	case isLZMA(head):
		return "lzma", func(r *bufio.Reader) (io.Reader, error) {
			stream, err := lzma.NewReader(r)
			return &lzmaReader{source: r, stream: stream}, err
		}
	}
	return "", nil
}

// isLZMA looks for a plausible header, since legacy lzma has no magic number.
func isLZMA(head []byte) bool {
	if len(head) < lzma.HeaderLen {
		return false
	}
	properties := head[0]
	dictionary := binary.LittleEndian.Uint32(head[1:])
	size := int64(binary.LittleEndian.Uint64(head[5:]))
	// Encoders round the dictionary to 2^n or 2^n + 2^(n-1), or to whole mebibytes.
	odd := dictionary >> bits.TrailingZeros32(dictionary)
	round := odd == 1 || odd == 3 || dictionary%(1<<20) == 0
	return properties < 9*5*5 && dictionary >= lzma.MinDictCap && round && -1 <= size && size < 1<<48
}

// lzmaReader adds two things to the library's reader: it goes on into a concatenated stream, and
// it hands out what was decoded before a cut, which can be a whole dictionary of text.
type lzmaReader struct {
	source *bufio.Reader
	stream *lzma.Reader
	cut    bool
}

func (r *lzmaReader) Read(p []byte) (int, error) {
	n, err := r.stream.Read(p)
	switch {
	case r.cut && err != nil:
		return n, io.ErrUnexpectedEOF
	case errors.Is(err, io.ErrUnexpectedEOF):
		r.cut, err = true, nil
	case errors.Is(err, io.EOF):
		if head, _ := r.source.Peek(lzma.HeaderLen); isLZMA(head) {
			r.stream, err = lzma.NewReader(r.source)
		}
	}
	return n, err
}

// xzReader insists on the footer, because the library takes a cut between blocks for a clean end.
type xzReader struct {
	source *xzSource
	stream io.Reader
}

func (r *xzReader) Read(p []byte) (int, error) {
	n, err := r.stream.Read(p)
	if errors.Is(err, io.EOF) && string(r.source.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// xzSource remembers its last two bytes, not counting the zeros that may pad a stream.
type xzSource struct {
	stream io.Reader
	last   [2]byte
}

func (s *xzSource) Read(p []byte) (int, error) {
	n, err := s.stream.Read(p)
	for _, c := range p[:n] {
		if c != 0 {
			s.last = [2]byte{s.last[1], c}
		}
	}
	return n, err
}

// blamingReader names the format in its stream's first error, and keeps returning that error.
type blamingReader struct {
	format string
	stream io.Reader
	err    error
}

func (r *blamingReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.stream.Read(p)
		if r.err != nil && !errors.Is(r.err, io.EOF) {
			r.err = compressionError(r.format, r.err)
		}
	}
	return n, r.err
}

func compressionError(format string, err error) error {
	switch {
	case errors.As(err, new(readError)), errors.Is(err, ErrCutOff), errors.Is(err, ErrCorrupt), errors.Is(err, ErrUnsupported):
		return err
	case errors.Is(err, io.EOF), strings.HasSuffix(err.Error(), io.ErrUnexpectedEOF.Error()): // xz has its own such errors
		return because(ErrCutOff, "the %s data ends early", format)
	}
	return because(ErrCorrupt, "%s: %s", format, strings.TrimPrefix(err.Error(), format+": "))
}
