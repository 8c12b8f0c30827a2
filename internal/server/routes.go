package server

import (
	"context"
	"io"
	"net/http"

	"github.com/rs/cors"
)

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/graphql", s.crossOrigin().Handler(http.HandlerFunc(s.serveGraphQL)))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	mux.HandleFunc("GET /readyz", s.serveReady)
	mux.Handle("GET /metrics", s.metricsHandler())
	s.mountConsole(mux)
	s.mountGraphiQL(mux)
	return s.observed(s.mountMediaWiki(mux))
}

// crossOrigin lets pages of the allowed origins call the API. They send a token, never a cookie.
func (s *Server) crossOrigin() *cors.Cors {
	const preflightSeconds = 3600
	options := cors.Options{
		AllowedOrigins: s.settings.Server.AllowedOrigins,
		AllowedMethods: []string{http.MethodGet, http.MethodPost},
		AllowedHeaders: []string{"*"},
		ExposedHeaders: []string{requestIDHeader},
		MaxAge:         preflightSeconds,
	}
	// The library reads an empty list as every origin.
	if len(options.AllowedOrigins) == 0 {
		options.AllowOriginFunc = func(string) bool { return false }
	}
	return cors.New(options)
}

func (s *Server) serveReady(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), readyTimeout)
	defer cancel()
	switch {
	case s.draining.Err() != nil:
		http.Error(w, "shutting down", http.StatusServiceUnavailable)
	case s.store.Ping(ctx) != nil:
		http.Error(w, "the database cannot be reached", http.StatusServiceUnavailable)
	default:
		_, _ = io.WriteString(w, "ok\n")
	}
}
