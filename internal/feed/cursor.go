package feed

import (
	"strconv"
	"strings"

	"github.com/stetwiki/stet/model"
)

// ErrCursorExpired refuses a cursor whose successors are no longer kept.
var ErrCursorExpired = model.Errorf(model.ErrorCodeCursorExpired,
	"the events after this cursor are no longer kept; query afresh and subscribe after a new eventCursor")

// Cursor is a place in the feed: after the change at Position, and the first Events events of the next.
type Cursor struct {
	Position int64
	Events   int
}

func (c Cursor) String() string {
	return strconv.FormatInt(c.Position, 10) + "-" + strconv.Itoa(c.Events)
}

// ParseCursor reads what String wrote.
func ParseCursor(text string) (Cursor, error) {
	first, second, _ := strings.Cut(text, "-")
	position, badPosition := strconv.ParseUint(first, 10, 62)
	events, badEvents := strconv.ParseUint(second, 10, 31)
	if badPosition != nil || badEvents != nil {
		return Cursor{}, model.BadInput("after is not a cursor of the feed; pass an event's cursor or eventCursor unchanged")
	}
	return Cursor{Position: int64(position), Events: int(events)}, nil
}
