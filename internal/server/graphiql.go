package server

import "net/http"

func (s *Server) mountGraphiQL(*http.ServeMux) {}
