package graphiql

import (
	"crypto/sha512"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func get(t *testing.T, folder, path string) *httptest.ResponseRecorder {
	t.Helper()
	handler, err := Handler(folder)
	if err != nil {
		t.Fatal(err)
	}
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	return response
}

func TestThePageRunsOnlyPinnedScripts(t *testing.T) {
	response := get(t, "", "/graphiql")
	policy := regexp.MustCompile(`script-src [^;]*`).FindString(response.Header().Get("Content-Security-Policy"))
	if strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
	scripts := regexp.MustCompile(`<script[^>]* src="([^"]+)"([^>]*)></script>`).FindAllStringSubmatch(response.Body.String(), -1)
	if len(scripts) != 4 || strings.Count(response.Body.String(), "<script") != 4 {
		t.Fatalf("want four scripts, none inline:\n%s", response.Body)
	}
	for _, script := range scripts[:3] {
		if !slices.Contains(strings.Fields(policy), script[1]) || !strings.Contains(script[2], `integrity="sha384-`) {
			t.Errorf("%s is not pinned under %q", script[0], policy)
		}
	}
	if start := get(t, "", "/"+scripts[3][1]); !strings.Contains(start.Body.String(), "createFetcher") {
		t.Errorf("the start script is %q", start.Body)
	}
}

func TestAFolderServesOnlyTheAssets(t *testing.T) {
	folder := t.TempDir()
	write := func(name string) {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(name), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	refused := func(want string) {
		t.Helper()
		if _, err := Handler(folder); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "npm install") {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	refused("graphiql.min.css: no such file")
	write("react/package.json")
	for _, a := range assets {
		write(a.name + "/" + a.file)
	}
	refused("is not that of version 4.1.2")

	pinned := slices.Clone(assets)
	t.Cleanup(func() { assets = pinned })
	for i, a := range assets {
		sum := sha512.Sum384([]byte(a.name + "/" + a.file))
		assets[i].Integrity = "sha384-" + base64.StdEncoding.EncodeToString(sum[:])
	}
	if page := get(t, folder, "/graphiql"); strings.Contains(page.Body.String()+page.Header().Get("Content-Security-Policy"), "https:") {
		t.Errorf("the page names another host:\n%s", page.Body)
	}
	if got := get(t, folder, "/graphiql/react@18.2.0/umd/react.production.min.js").Body.String(); got != "react/umd/react.production.min.js" {
		t.Errorf("the asset is %q", got)
	}
	if got := get(t, folder, "/graphiql/react@18.2.0/package.json").Code; got != http.StatusNotFound {
		t.Errorf("another file of the folder got status %d", got)
	}
}
