package server

import "net/http"

// mountMediaWiki returns the handler that must stand in front of mux.
func (s *Server) mountMediaWiki(mux *http.ServeMux) http.Handler { return mux }
