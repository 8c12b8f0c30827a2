package server

import (
	"net/http"

	"github.com/stetwiki/stet/internal/console"
)

func (s *Server) mountConsole(mux *http.ServeMux) { console.Mount(mux) }
