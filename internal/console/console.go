// Package console serves the review console, a single-page app that uses only the public GraphQL API.
package console

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"time"
)

//go:embed index.html assets
var files embed.FS

// views are the paths that assets/routes.js shows a view for.
var views = []string{
	"/{$}", "/problems", "/unreviewed", "/review/{id}", "/changes", "/patrol/{id}",
	"/pages", "/stabilized", "/deleted", "/search",
	"/wiki/{title}", "/edit/{title}", "/history/{title}", "/stabilize/{title}",
	"/revision/{id}", "/compare/{from}/{to}", "/undo/{id}", "/restore/{id}",
	"/users", "/blocks", "/user/{name}", "/rollback/{name}", "/watchlist", "/account",
	"/rules", "/tags", "/notes", "/statistics", "/log", "/register", "/login", "/login/{provider}",
}

// policy allows the console's own files and API, and no way of turning a string into markup or script.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// contentTypes stands in for the system's table, which is wrong about scripts on some machines.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Mount adds the console's views and assets to mux, and leaves every other path alone.
func Mount(mux *http.ServeMux) {
	index := serve("index.html")
	for _, view := range views {
		mux.Handle("GET "+view, index)
	}
	// Embedded files cannot fail to be read.
	_ = fs.WalkDir(files, "assets", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			mux.Handle("GET /"+name, serve(name))
		}
		return nil
	})
}

// serve has browsers ask again on every load, so that they never mix the modules of two releases.
func serve(name string) http.HandlerFunc {
	content, _ := files.ReadFile(name)
	sum := sha256.Sum256(content)
	etag := fmt.Sprintf(`"%x"`, sum[:12])
	return func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Type", contentTypes[path.Ext(name)])
		header.Set("Content-Security-Policy", policy)
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", etag)
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	}
}
