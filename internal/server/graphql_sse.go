package server

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
)

const lastWriteTimeout = 2 * time.Second

// streamEvents sends responses as server-sent events, in the distinct connections mode of graphql-sse.
// The headers go out once the subscription has its place in the feed.
func (s *Server) streamEvents(ctx context.Context, w http.ResponseWriter, next func() *graphql.Response) {
	w.Header().Set("Content-Type", "text/event-stream; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	stream := &eventStream{w: w, control: http.NewResponseController(w), interval: s.keepAlive()}
	stream.start()
	defer stream.stop()
	defer context.AfterFunc(ctx, stream.hurry)()

	for response := next(); response != nil; response = next() {
		if !stream.send(append(appendResponse([]byte("event: next\ndata: "), response), "\n\n"...)) {
			return
		}
	}
	// A stream that a shutdown ends is not complete, and its client should come back.
	if ctx.Err() == nil {
		stream.send([]byte("event: complete\ndata:\n\n"))
	}
}

// eventStream writes events, and a comment whenever there has been none for a while.
type eventStream struct {
	w        http.ResponseWriter
	control  *http.ResponseController
	interval time.Duration

	// writing is held through a write, which may block, and mu only for a moment.
	writing, mu sync.Mutex
	quiet       *time.Timer
	stopped     bool
}

func (e *eventStream) start() {
	ping := func() { e.send([]byte(":\n\n")) }
	e.mu.Lock()
	e.quiet = time.AfterFunc(e.interval, ping)
	e.mu.Unlock()
	ping()
}

func (e *eventStream) send(event []byte) bool {
	e.writing.Lock()
	defer e.writing.Unlock()
	if !e.extend() {
		return false
	}
	_, err := e.w.Write(event)
	return err == nil && e.control.Flush() == nil
}

// extend allows time for a write, unless the stream has stopped.
func (e *eventStream) extend() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.stopped {
		e.quiet.Reset(e.interval)
		_ = e.control.SetWriteDeadline(time.Now().Add(writeTimeout))
	}
	return !e.stopped
}

// hurry allows no more writes and cuts short the one under way, so that a client that has stopped reading does not
// hold up a shutdown.
func (e *eventStream) hurry() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.stopped {
		e.stopped = true
		e.quiet.Stop()
		_ = e.control.SetWriteDeadline(time.Now().Add(lastWriteTimeout))
	}
}

func (e *eventStream) stop() {
	e.writing.Lock()
	defer e.writing.Unlock()
	e.hurry()
}
