package store

import (
	"encoding/base64"
	"strconv"
	"strings"
	"time"

	"github.com/stetwiki/stet/model"
)

// A cursor is a row's place in one kind of order. Each kind uses the fields that it sorts by.
type cursor struct {
	kind cursorKind
	// number is a namespace, a sequence number, a risk, or a time in microseconds.
	number int64
	id     model.ID
	name   string
}

type cursorKind string

const (
	byTitle    cursorKind = "title"
	byWait     cursorKind = "wait"
	byTime     cursorKind = "time"
	bySequence cursorKind = "seq"
	byID       cursorKind = "id"
	byRisk     cursorKind = "risk"
	byName     cursorKind = "name"
)

func (c cursor) time() time.Time { return time.UnixMicro(c.number).UTC() }

func (c cursor) String() string {
	text := string(c.kind) + ":" + strconv.FormatInt(c.number, 10) + ":" + c.id.String() + ":" + c.name
	return base64.RawURLEncoding.EncodeToString([]byte(text))
}

// parseCursor also refuses values that PostgreSQL would refuse.
func parseCursor(encoded string, kind cursorKind) (cursor, bool) {
	text, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		return cursor{}, false
	}
	parts := strings.SplitN(string(text), ":", 4)
	if len(parts) != 4 || cursorKind(parts[0]) != kind {
		return cursor{}, false
	}
	isTime := kind == byWait || kind == byTime
	bits := 31
	if isTime {
		bits = 64
	}
	number, err := strconv.ParseInt(parts[1], 10, bits)
	if err != nil {
		return cursor{}, false
	}
	id, err := model.ParseID(parts[2])
	if err != nil {
		return cursor{}, false
	}
	c := cursor{kind: kind, number: number, id: id, name: parts[3]}
	if model.CheckString(c.name) != nil {
		return cursor{}, false
	}
	if isTime && (c.time().Year() < 1 || c.time().Year() > 9999) {
		return cursor{}, false
	}
	return c, true
}
