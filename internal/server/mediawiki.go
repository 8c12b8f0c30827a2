package server

import "net/http"

func (s *Server) mountMediaWiki(*http.ServeMux) {}
