package server

import (
	"net/http"

	"github.com/stetwiki/stet/internal/graphiql"
)

func (s *Server) mountGraphiQL(mux *http.ServeMux) {
	handler, err := graphiql.Handler(s.settings.Server.GraphiQLAssets)
	if err != nil {
		s.log.Error("GraphiQL is not served", "error", err)
		return
	}
	mux.Handle("GET /graphiql", handler)
	mux.Handle("GET /graphiql/", handler)
}
