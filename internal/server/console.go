package server

import "net/http"

func (s *Server) mountConsole(*http.ServeMux) {}
