package server

import (
	"net/http"

	"github.com/stetwiki/stet/internal/census"
	"github.com/stetwiki/stet/internal/exporter"
	"github.com/stetwiki/stet/internal/mwapi"
)

// mountMediaWiki returns the handler that must stand in front of mux, which would redirect a title that holds "//".
func (s *Server) mountMediaWiki(mux *http.ServeMux) http.Handler {
	services := mwapi.Services{
		Accounts: s.services.Accounts, Search: s.services.Search, Census: census.New(s.wiki), Export: exporter.New(s.wiki),
	}
	api := mwapi.New(s.wiki.Entrance(), services, s.log, s.client)
	mux.HandleFunc("/api.php", api.ServeAction)
	mux.HandleFunc("/w/api.php", api.ServeAction)
	return api.WithREST(mux)
}
