package console

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func get(path, etag string) *httptest.ResponseRecorder {
	mux := http.NewServeMux()
	Mount(mux)
	request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
	request.Header.Set("If-None-Match", etag)
	mux.ServeHTTP(response, request)
	return response
}

func TestServerAndScriptKnowTheSameViews(t *testing.T) {
	source, _ := files.ReadFile("assets/routes.js")
	var routes []string
	for _, match := range regexp.MustCompile(`(?m)^  '(/.*)':`).FindAllStringSubmatch(string(source), -1) {
		routes = append(routes, regexp.MustCompile(`:(\w+)`).ReplaceAllString(match[1], "{$1}"))
	}
	routes[0] += "{$}"
	if !slices.Equal(routes, views) {
		t.Errorf("routes.js has %q, and the server %q", routes, views)
	}
}

func TestOtherPathsAreLeftAlone(t *testing.T) {
	for _, path := range []string{
		"/graphql", "/graphiql", "/api.php", "/w/api.php", "/page/A/rollback", "/metrics", "/healthz", "/readyz",
		"/nowhere", "/wiki/", "/wiki/A/B", "/assets/", "/assets/api", "/assets/none.js", "/index.html",
	} {
		if status := get(path, "").Code; status != http.StatusNotFound {
			t.Errorf("%s: status %d", path, status)
		}
	}
}

func TestFilesAreTypedGuardedAndRevalidated(t *testing.T) {
	paths := []string{"/", "/wiki/A%2F%2FB"}
	_ = fs.WalkDir(files, "assets", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			paths = append(paths, "/"+name)
		}
		return nil
	})
	for _, path := range paths {
		response := get(path, `"stale"`)
		header := response.Header()
		if response.Code != http.StatusOK || header.Get("Content-Type") == "" || header.Get("Cache-Control") != "no-cache" {
			t.Errorf("%s: status %d with %v", path, response.Code, header)
		}
		if csp := header.Get("Content-Security-Policy"); !strings.HasPrefix(csp, "default-src 'none'") || strings.Contains(csp, "unsafe") {
			t.Errorf("%s: the policy is %q", path, csp)
		}
		if status := get(path, header.Get("ETag")).Code; status != http.StatusNotModified {
			t.Errorf("%s: status %d for its own ETag", path, status)
		}
	}
}
