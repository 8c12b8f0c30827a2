package server

import (
	"net/http"
	"runtime"
	"runtime/debug"
	"time"
)

const (
	// With a heap as small as Stet's, the collector would run every few requests. Ballast is never touched, so it
	// takes no memory itself, but it counts towards the heap's goal.
	ballastBytes = 12 << 20
	// restAfter is how long without a request until cached texts and garbage go back to the system.
	restAfter = 10 * time.Second
)

// thrifty trades memory for speed while there are requests, and gives it back when there are none.
func (s *Server) thrifty(doors http.Handler) (_ http.Handler, stop func()) {
	ballast := make([]byte, ballastBytes)
	rest := time.AfterFunc(restAfter, func() {
		s.store.ForgetTexts()
		// Pools let go at the second collection.
		runtime.GC()
		debug.FreeOSMemory()
	})
	serve := func(w http.ResponseWriter, r *http.Request) {
		// Probes come all the time, and make little garbage.
		if path := r.URL.Path; path != "/healthz" && path != "/readyz" && path != "/metrics" {
			rest.Reset(restAfter)
		}
		doors.ServeHTTP(w, r)
	}
	return http.HandlerFunc(serve), func() {
		rest.Stop()
		runtime.KeepAlive(ballast)
	}
}
