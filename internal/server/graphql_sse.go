package server

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
)

// streamEvents sends responses as server-sent events, in the distinct connections mode of graphql-sse.
// The headers go out once the subscription has its place in the feed.
func (s *Server) streamEvents(ctx context.Context, w http.ResponseWriter, next graphql.ResponseHandler) {
	w.Header().Set("Content-Type", "text/event-stream; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	stream := &eventStream{w: w, control: http.NewResponseController(w), interval: s.keepAlive()}
	stream.start()
	defer stream.stop()

	for response := next(ctx); response != nil; response = next(ctx) {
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

	mu      sync.Mutex
	quiet   *time.Timer
	stopped bool
}

func (e *eventStream) start() {
	ping := func() { e.send([]byte(":\n\n")) }
	e.mu.Lock()
	e.quiet = time.AfterFunc(e.interval, ping)
	e.mu.Unlock()
	ping()
}

func (e *eventStream) send(event []byte) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.stopped {
		return false
	}
	e.quiet.Reset(e.interval)
	_ = e.control.SetWriteDeadline(time.Now().Add(writeTimeout))
	_, err := e.w.Write(event)
	return err == nil && e.control.Flush() == nil
}

func (e *eventStream) stop() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.stopped = true
	e.quiet.Stop()
}
