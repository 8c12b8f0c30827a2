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
	order  order
	number int64
	id     model.ID
	name   string
}

type order string

const (
	byTitle    order = "title"
	byWait     order = "wait"
	byTime     order = "time"
	bySequence order = "seq"
	byID       order = "id"
)

func (c cursor) time() time.Time { return time.UnixMicro(c.number).UTC() }

func (c cursor) String() string {
	text := string(c.order) + ":" + strconv.FormatInt(c.number, 10) + ":" + c.id.String() + ":" + c.name
	return base64.RawURLEncoding.EncodeToString([]byte(text))
}

// after checks a window and reads its cursor, which is nil at the start of a list.
func after(window model.Window, want order) (*cursor, error) {
	if err := window.Check(); err != nil || window.After == "" {
		return nil, err
	}
	malformed := model.BadInput("after is not a cursor of this list; pass its pageInfo.endCursor unchanged")
	text, err := base64.RawURLEncoding.DecodeString(window.After)
	parts := strings.SplitN(string(text), ":", 4)
	if err != nil || len(parts) != 4 || order(parts[0]) != want || model.CheckString(parts[3]) != nil {
		return nil, malformed
	}
	c := &cursor{order: want, name: parts[3]}
	timed, bits := want == byWait || want == byTime, 31
	if timed {
		bits = 64
	}
	if c.number, err = strconv.ParseInt(parts[1], 10, bits); err != nil {
		return nil, malformed
	}
	if c.id, err = model.ParseID(parts[2]); err != nil || timed && (c.time().Year() < 1 || c.time().Year() > 9999) {
		return nil, malformed
	}
	return c, nil
}

// fetch is how many rows to read for a window: one more tells whether the list goes on.
func fetch(window model.Window) int64 { return int64(window.First) + 1 }

// connect makes a page of a list from the rows that were fetched for it.
func connect[T any](rows []T, window model.Window, cursorOf func(T) cursor) model.Connection[T] {
	size := min(len(rows), window.First)
	connection := model.Connection[T]{Nodes: rows[:size:size]}
	connection.PageInfo.HasNextPage = len(rows) > size
	if size > 0 {
		connection.PageInfo.EndCursor = new(cursorOf(rows[size-1]).String())
	}
	return connection
}

// direction gives the comparison that leads on from a cursor, and the keyword that sorts that way.
func direction(o model.Order) (beyond, sort string) {
	if o == model.OrderOldestFirst {
		return ">", "ASC"
	}
	return "<", "DESC"
}
