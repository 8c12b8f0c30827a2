package model

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// ID identifies a page, revision, user, token or log entry. Zero means none.
type ID int64

func (id ID) String() string { return strconv.FormatInt(int64(id), 10) }

// ParseID reads a decimal id.
func ParseID(text string) (ID, error) {
	id, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return 0, BadInput("%.40q is not an id; ids are decimal numbers", text)
	}
	return ID(id), nil
}

// Expiry is a time of lapsing as its user spelled it.
type Expiry string

// CheckString refuses what PostgreSQL cannot store as text.
func CheckString(text string) error {
	if at := strings.IndexByte(text, 0); at >= 0 {
		return BadInput("there is a NUL character at byte %d; remove it", at)
	}
	if !utf8.ValidString(text) {
		return BadInput("this is not valid UTF-8; convert it first")
	}
	return nil
}

// Value returns what p points to, or the zero value for nil.
func Value[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}

// Optional returns a pointer to value, or nil for the zero value.
func Optional[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
