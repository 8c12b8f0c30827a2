package server

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"net/http"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/stetwiki/stet/graph"
)

const requestIDHeader = "X-Request-Id"

// observed gives every door's requests an id, a line in the log and a place in the metrics.
func (s *Server) observed(doors http.Handler) http.Handler {
	count := promauto.With(s.metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "stet_http_requests_total", Help: "Requests that have ended.",
	}, []string{"route", "status"})
	latency := promauto.With(s.metrics).NewHistogramVec(prometheus.HistogramOpts{
		Name: "stet_http_request_seconds", Help: "Time to answer a request, but for streams and WebSockets.", Buckets: graph.LatencyBuckets,
	}, []string{"route"})

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id, start, answer := s.requestID(r), time.Now(), &recorder{ResponseWriter: w}
		w.Header().Set(requestIDHeader, id)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		r = r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id))
		defer func() {
			route, status, took := routeOf(r), cmp.Or(answer.status, http.StatusOK), time.Since(start)
			count.WithLabelValues(route, strconv.Itoa(status)).Inc()
			if !answer.streamed {
				latency.WithLabelValues(route).Observe(took.Seconds())
			}
			s.logRequest(r, status, took)
		}()
		defer s.survive(answer, r)
		doors.ServeHTTP(answer, r)
	})
}

// routeOf gives one of a few labels, once the request has been served.
func routeOf(r *http.Request) string {
	switch {
	// For CONNECT the mux may report the client's path as the pattern.
	case r.Pattern != "" && r.Method != http.MethodConnect:
		return r.Pattern
	// The REST route is served ahead of the mux.
	case strings.HasPrefix(r.URL.Path, "/page/"):
		return "/page/"
	}
	return "none"
}

// survive logs a handler's panic with its request's id, and answers if it is not too late.
func (s *Server) survive(answer *recorder, r *http.Request) {
	value := recover()
	if value == nil {
		return
	}
	aborted := value == any(http.ErrAbortHandler)
	if !aborted {
		s.log.ErrorContext(r.Context(), "a request failed", "error", fmt.Sprintf("panic: %v\n%s", value, debug.Stack()))
	}
	if aborted || answer.status != 0 {
		panic(http.ErrAbortHandler)
	}
	http.Error(answer, "something went wrong in the server; its log has the cause", http.StatusInternalServerError)
}

// logRequest leaves out the URL's parameters, which can hold passwords.
func (s *Server) logRequest(r *http.Request, status int, took time.Duration) {
	if s.log.Enabled(r.Context(), slog.LevelDebug) {
		s.log.LogAttrs(r.Context(), slog.LevelDebug, "request",
			slog.String("method", fmt.Sprintf("%.20s", r.Method)), slog.String("path", fmt.Sprintf("%.300s", r.URL.Path)),
			slog.Int("status", status), slog.Float64("ms", float64(took.Microseconds())/1000),
			slog.String("address", clientAddress(r, s.settings.Server.TrustedProxies).String()))
	}
}

var usableRequestID = regexp.MustCompile(`^[\w.=-]{1,64}$`)

// requestID keeps the id that a trusted proxy gave, so that the two logs can be joined.
func (s *Server) requestID(r *http.Request) string {
	if id := r.Header.Get(requestIDHeader); id != "" {
		if peer, _ := parseHop(r.RemoteAddr); trusted(peer, s.settings.Server.TrustedProxies) && usableRequestID.MatchString(id) {
			return id
		}
	}
	return hex.EncodeToString(binary.BigEndian.AppendUint64(make([]byte, 0, 8), rand.Uint64()))
}

type requestIDKey struct{}

// withRequestID adds the id to whatever is logged under a request's context.
type withRequestID struct{ slog.Handler }

func (h withRequestID) Handle(ctx context.Context, record slog.Record) error {
	if id, ok := ctx.Value(requestIDKey{}).(string); ok {
		record.AddAttrs(slog.String("request_id", id))
	}
	return h.Handler.Handle(ctx, record)
}

func (h withRequestID) WithAttrs(attrs []slog.Attr) slog.Handler {
	return withRequestID{h.Handler.WithAttrs(attrs)}
}

func (h withRequestID) WithGroup(name string) slog.Handler {
	return withRequestID{h.Handler.WithGroup(name)}
}

// recorder notes how a request was answered. It can do all that the writer within it can.
type recorder struct {
	http.ResponseWriter
	status   int
	streamed bool
}

func (r *recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

func (r *recorder) WriteHeader(status int) {
	r.status = status
	r.ResponseWriter.WriteHeader(status)
}

func (r *recorder) Write(data []byte) (int, error) {
	r.status = cmp.Or(r.status, http.StatusOK)
	return r.ResponseWriter.Write(data)
}

func (r *recorder) Flush() { _ = r.FlushError() }

func (r *recorder) FlushError() error {
	r.streamed = true
	return http.NewResponseController(r.ResponseWriter).Flush()
}

func (r *recorder) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	r.streamed = true
	return http.NewResponseController(r.ResponseWriter).Hijack()
}
