package dump

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// input is the file as given, before decompression. It counts the bytes that were read.
type input struct {
	stream io.Reader
	file   *os.File // set if the stream is a whole regular file
	size   int64    // of that file
	read   atomic.Int64
	stop   chan struct{} // closed by Reader.Close
}

func newInput(stream io.Reader) *input {
	in := &input{stream: stream, stop: make(chan struct{})}
	if file, ok := stream.(*os.File); ok {
		info, statErr := file.Stat()
		offset, seekErr := file.Seek(0, io.SeekCurrent)
		if statErr == nil && seekErr == nil && info.Mode().IsRegular() && offset == 0 {
			in.file, in.size = file, info.Size()
		}
	}
	return in
}

// readError marks a failure of the file itself, so that it is not blamed on the compression.
type readError struct{ error }

func (e readError) Unwrap() error { return e.error }

func (in *input) Read(p []byte) (int, error) {
	select {
	case <-in.stop:
		return 0, readError{fs.ErrClosed}
	default:
		return in.count(in.stream.Read(p))
	}
}

func (in *input) ReadAt(p []byte, offset int64) (int, error) {
	return in.count(in.file.ReadAt(p, offset))
}

func (in *input) count(n int, err error) (int, error) {
	in.read.Add(int64(n))
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, io.EOF):
		return n, io.EOF
	}
	return n, readError{err}
}
