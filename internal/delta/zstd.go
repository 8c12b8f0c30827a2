package delta

import (
	"bytes"
	"errors"
	"fmt"
	"sync"
	"unsafe"

	"github.com/klauspost/compress/zstd"
)

// A tier is how hard texts up to a size are compressed. A level's tables must be large enough to
// index the whole keyframe, but are cleared for each new one, which would dwarf a small text's work.
type tier struct {
	upTo   int
	level  zstd.EncoderLevel
	window int
	// An encoder is rebuilt when it gains or loses its dictionary, so the two kinds stay apart.
	keyframes, deltas sync.Pool
}

var tiers = [...]tier{
	{upTo: 16 << 10, level: zstd.SpeedFastest, window: 128 << 10},
	{upTo: 256 << 10, level: zstd.SpeedDefault, window: 512 << 10},
	{level: zstd.SpeedBetterCompression, window: 4 << 20},
}

func tierFor(size int) *tier {
	for i := range len(tiers) - 1 {
		if size <= tiers[i].upTo {
			return &tiers[i]
		}
	}
	return &tiers[len(tiers)-1]
}

// An encoder keeps the index of its last keyframe, which a page's next text will use again.
type encoder struct {
	zstd     *zstd.Encoder
	keyframe string
	out      bytes.Buffer
}

func (t *tier) newEncoder() *encoder {
	z, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(t.level), zstd.WithWindowSize(t.window),
		zstd.WithEncoderConcurrency(1), zstd.WithLowerEncoderMem(true), zstd.WithAllLitEntropyCompression(true))
	must(err)
	return &encoder{zstd: z}
}

func encode(text, keyframe string) []byte {
	t := tierFor(max(len(text), len(keyframe)))
	pool := &t.deltas
	if keyframe == "" {
		pool = &t.keyframes
	}
	e, ok := pool.Get().(*encoder)
	if !ok {
		e = t.newEncoder()
	}
	if e.keyframe != keyframe {
		must(e.zstd.ResetWithOptions(nil, zstd.WithEncoderDictRaw(0, readOnly(keyframe))))
		e.keyframe = keyframe
	}
	// EncodeAll would index the keyframe a second time, in tables of its own.
	e.out.Reset()
	e.zstd.ResetContentSize(&e.out, int64(len(text)))
	_, err := e.zstd.Write(readOnly(text))
	must(errors.Join(err, e.zstd.Close()))
	data := bytes.Clone(e.out.Bytes())
	pool.Put(e)
	return data
}

// maxText keeps a corrupt size from exhausting memory. PostgreSQL holds no larger value.
const maxText = 1 << 30

var decoders = sync.Pool{New: func() any {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxText))
	must(err)
	return decoder
}}

// Expand returns the text of a delta, or with keyframe "" of a keyframe. Frames carry a checksum,
// so corrupt data and the wrong keyframe are errors.
func Expand(data []byte, keyframe string) (string, error) {
	var header zstd.Header
	if err := header.Decode(data); err != nil || header.Skippable {
		return "", errors.New("expand stored text: not a zstd frame")
	}
	decoder := decoders.Get().(*zstd.Decoder)
	defer decoders.Put(decoder)
	dictionary := zstd.WithDecoderDictDelete()
	if keyframe != "" {
		dictionary = zstd.WithDecoderDictRaw(0, readOnly(keyframe))
	}
	must(decoder.ResetWithOptions(nil, dictionary))
	text, err := decoder.DecodeAll(data, nil)
	if err != nil {
		return "", fmt.Errorf("expand stored text: %w", err)
	}
	return unsafe.String(unsafe.SliceData(text), len(text)), nil // nothing else holds these bytes
}

// readOnly spares a copy of a text that zstd only reads.
func readOnly(text string) []byte {
	return unsafe.Slice(unsafe.StringData(text), len(text))
}

// must is for errors that only wrong options could cause, since the coders work in memory.
func must(err error) {
	if err != nil {
		panic(fmt.Errorf("delta: %w", err))
	}
}
