package server

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stetwiki/stet/graph"
	"github.com/stetwiki/stet/model"
)

// badRequest is a request that is not GraphQL over HTTP at all.
type badRequest struct {
	status  int
	refusal *model.Error
}

func malformed(format string, args ...any) *badRequest {
	return &badRequest{http.StatusBadRequest, model.BadInput(format, args...)}
}

type parameters struct {
	Query         string         `json:"query"`
	OperationName string         `json:"operationName"`
	Variables     map[string]any `json:"variables"`
	Extensions    map[string]any `json:"extensions"`
}

func (p *parameters) raw() *graphql.RawParams {
	return &graphql.RawParams{Query: p.Query, OperationName: p.OperationName, Variables: p.Variables, Extensions: p.Extensions}
}

func (s *Server) readParameters(w http.ResponseWriter, r *http.Request) (*graphql.RawParams, *badRequest) {
	var p parameters
	var bad *badRequest
	switch r.Method {
	case http.MethodGet:
		bad = s.readURL(r, &p)
	case http.MethodPost:
		bad = s.readBody(w, r, &p)
	default:
		w.Header().Set("Allow", "GET, POST")
		bad = &badRequest{http.StatusMethodNotAllowed, model.BadInput("send GraphQL by GET or POST")}
	}
	if bad == nil && p.Query == "" && p.Extensions["persistedQuery"] == nil {
		bad = malformed("the request has no query; /graphiql is the place to try some")
	}
	return p.raw(), bad
}

func (s *Server) readURL(r *http.Request, p *parameters) *badRequest {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return malformed("the URL's parameters cannot be read: %v", err)
	}
	p.Query, p.OperationName = values.Get("query"), values.Get("operationName")
	if !utf8.ValidString(p.Query) {
		return malformed("the query is not valid UTF-8; convert it first")
	}
	for name, into := range map[string]*map[string]any{"variables": &p.Variables, "extensions": &p.Extensions} {
		if text := values.Get(name); text != "" {
			if bad := s.decodeJSON(name, []byte(text), into); bad != nil {
				return bad
			}
		}
	}
	return nil
}

// readBody takes only JSON. A browser cannot send that to another origin without asking first, as it can a form.
func (s *Server) readBody(w http.ResponseWriter, r *http.Request, p *parameters) *badRequest {
	mediaType, options, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if charset := strings.ToLower(options["charset"]); mediaType != "application/json" || charset != "" && charset != "utf-8" && charset != "utf8" {
		return &badRequest{http.StatusUnsupportedMediaType, model.BadInput("send the request in UTF-8 with Content-Type: application/json")}
	}
	limit := int64(s.settings.Limits.BodyBytes)
	tooLarge := func() *badRequest {
		return &badRequest{http.StatusRequestEntityTooLarge,
			model.Errorf(model.ErrorCodeLimitExceeded, "the body is over %d bytes (limits.body_bytes)", limit)}
	}
	if r.ContentLength > limit {
		return tooLarge()
	}
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(s.requestTime()))
	const trustedLength = 64 << 10
	body := bytes.NewBuffer(make([]byte, 0, min(max(r.ContentLength, 0), trustedLength)+bytes.MinRead))
	if _, err := body.ReadFrom(http.MaxBytesReader(w, r.Body, limit)); err != nil {
		if _, over := errors.AsType[*http.MaxBytesError](err); over {
			return tooLarge()
		}
		return malformed("the body did not arrive whole within %d s (limits.request_seconds)", s.settings.Limits.RequestSeconds)
	}
	// A subscription's connection stays open, and the deadline would end it.
	_ = control.SetReadDeadline(time.Time{})
	return s.decodeJSON("the body", bytes.TrimPrefix(body.Bytes(), []byte("\uFEFF")), p)
}

func (s *Server) decodeJSON(what string, data []byte, into any) *badRequest {
	if !utf8.Valid(data) || graph.EscapesHalfAPair(data) {
		return malformed("%s is not valid UTF-8, or holds half a surrogate pair; convert it first", what)
	}
	if refusal := s.checkJSONShape(what, data); refusal != nil {
		return &badRequest{http.StatusBadRequest, refusal}
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err := decoder.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return malformed("%s must be a JSON object in which query and operationName are strings, and variables and extensions objects; found a JSON %s", what, wrong.Value)
	}
	if err != nil {
		return malformed("%s is not valid JSON: %v", what, err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return malformed("%s goes on after its JSON object", what)
	}
	return nil
}

// checkJSONShape counts values before they are decoded, since each takes many times the memory of its text.
func (s *Server) checkJSONShape(what string, data []byte) *model.Error {
	// The request's own object, and that of its variables.
	const envelope = 2
	limits, values, depth := s.settings.Limits, 0, -envelope
	for at := 0; at < len(data); at++ {
		switch data[at] {
		case '"':
			for at++; at < len(data) && data[at] != '"'; at++ {
				if data[at] == '\\' {
					at++
				}
			}
		case '{', '[':
			values, depth = values+1, depth+1
		case '}', ']':
			depth--
		case ',':
			values++
		}
		if values > limits.ParserTokens {
			return model.Errorf(model.ErrorCodeLimitExceeded, "%s holds more than %d values (limits.parser_tokens)", what, limits.ParserTokens)
		}
		if depth > limits.Depth {
			return model.Errorf(model.ErrorCodeLimitExceeded, "a value in %s is nested more than %d deep (limits.depth)", what, limits.Depth)
		}
	}
	return nil
}
