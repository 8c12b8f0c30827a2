package dump

import (
	"errors"
	"fmt"
	"strings"
)

// The kinds of bad input, for [errors.Is].
var (
	ErrNotExport   = errors.New("not a MediaWiki export")
	ErrCutOff      = errors.New("cut off")
	ErrMalformed   = errors.New("malformed")
	ErrCorrupt     = errors.New("corrupt compression")
	ErrUnsupported = errors.New("not supported")
	ErrTooLarge    = errors.New("too large")
)

// Error says where reading stopped, and why.
type Error struct {
	File     string
	Member   string // of a 7z archive
	Line     int    // of the decompressed text; 0 if none was read
	Page     string // the title of the unfinished page, if any
	Revision int64  // the id of the unfinished revision, if known
	Err      error
}

func (e *Error) Error() string {
	place := []string{e.File}
	if e.Member != "" {
		place = append(place, fmt.Sprintf("member %q", e.Member))
	}
	if e.Line != 0 {
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Page != "" {
		place = append(place, fmt.Sprintf("page %.255q", e.Page))
	}
	if e.Revision != 0 {
		place = append(place, fmt.Sprintf("revision %d", e.Revision))
	}
	return strings.Join(place, ", ") + ": " + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// because gives one of the kinds of bad input its detail.
func because(kind error, format string, args ...any) error {
	return fmt.Errorf("%w: %s", kind, fmt.Sprintf(format, args...))
}
