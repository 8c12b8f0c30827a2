package mwapi

import (
	"net/http"
	"net/url"
	"strconv"
	"time"
)

// anyOrigin is the value of origin by which a page of any site may read. Its cookies then count for nothing.
const anyOrigin = "*"

func allowAnyOrigin(w http.ResponseWriter) {
	w.Header().Set("Access-Control-Allow-Origin", anyOrigin)
	w.Header().Set("Access-Control-Expose-Headers", "MediaWiki-API-Error")
}

func answerPreflight(w http.ResponseWriter) {
	allowAnyOrigin(w)
	w.Header().Set("Access-Control-Allow-Methods", "GET, HEAD, POST")
	w.Header().Set("Access-Control-Allow-Headers", "Api-User-Agent, Content-Type")
	w.WriteHeader(http.StatusNoContent)
}

func (a *API) checkOrigin(r *http.Request) error {
	if a.origins.Check(r) != nil {
		return refuse("crossorigin", "a page of another origin cannot write through this API; use /graphql")
	}
	return nil
}

func isSecure(r *http.Request) bool {
	return r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https"
}

// server is the start of the wiki's URLs, as the client reached it.
func (c *call) server() string {
	if isSecure(c.r) {
		return "https://" + c.r.Host
	}
	return "http://" + c.r.Host
}

// The console's views of a page, which its title follows.
const (
	readPath = "/wiki/"
	editPath = "/edit/"
)

func (c *call) url(view, title string) string {
	return c.server() + view + url.PathEscape(asKey(title))
}

func send(w http.ResponseWriter, status int, body []byte, mediaType string) {
	w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.Header().Set("Cache-Control", "no-store")
	// A client that stops reading is dropped, but a large answer gets time for a slow link.
	const patienceSeconds, slowestBytesPerSecond = 30, 32 << 10
	patience := time.Duration(patienceSeconds+len(body)/slowestBytesPerSecond) * time.Second
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(patience))
	w.WriteHeader(status)
	_, _ = w.Write(body)
}
