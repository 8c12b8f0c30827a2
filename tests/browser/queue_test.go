package browser

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"

	"github.com/stetwiki/stet/tests/harness"
)

const titles = "a.entry strong"

// gate gives the browser one address while the servers behind it come and go.
type gate struct {
	*httptest.Server
	behind        atomic.Value
	refuseSockets atomic.Bool
	posts         atomic.Int64
}

func newGate(s *scene, behind string) *gate {
	g := &gate{}
	g.behind.Store(behind)
	proxy := &httputil.ReverseProxy{
		Rewrite: func(r *httputil.ProxyRequest) {
			target, _ := url.Parse(g.behind.Load().(string))
			r.SetURL(target)
			r.Out.Host = r.In.Host
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
		Transport:    &http.Transport{DisableKeepAlives: true},
	}
	g.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			g.posts.Add(1)
		}
		if r.Header.Get("Upgrade") != "" && g.refuseSockets.Load() {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	s.Cleanup(g.Close)
	return g
}

func (s *scene) accept(by *harness.Client, title string) {
	s.Helper()
	by.Do("review", harness.Vars{"revisionId": by.Page(title, "latest { id }").Get("latest.id").Str})
}

func reconnect(s *scene) {
	s.start()
	s.pending("Before", "one", "two")
	gate := newGate(s, s.server.URL)
	b := s.openAt(gate.URL, s.admin, "/")
	b.tolerated = "WebSocket connection"
	b.sees(".liveness", "Live")
	b.seesAll(titles, "Before")
	queries := gate.posts.Load()

	s.server.Stop()
	b.sees(".liveness", "Offline")
	s.server = s.server.Twin()
	s.admin = s.admin.On(s.server.Site)
	s.accept(s.admin, "Before")
	s.pending("Meanwhile", "one", "two")
	gate.behind.Store(s.server.URL)
	b.sees(".liveness", "Live")
	b.seesAll(titles, "Meanwhile")
	s.pending("After", "one", "two")
	b.seesAll(titles, "Meanwhile", "After")
	if more := gate.posts.Load() - queries; more != 0 {
		s.Errorf("the queue sent %d more queries, and should have resumed by its cursor", more)
	}
}

// expiredCursor swaps the database for one with a shorter feed, as restoring a backup does.
func expiredCursor(s *scene) {
	s.start()
	s.pending("Lost", "one", "two", "three", "four", "five", "six")
	gate := newGate(s, s.server.URL)
	b := s.openAt(gate.URL, nil, "/")
	b.tolerated = "WebSocket connection"
	b.sees(".liveness", "Live")
	b.seesAll(titles, "Lost")

	old := s.server
	s.start()
	s.pending("Restored", "one", "two")
	gate.behind.Store(s.server.URL)
	old.Stop()
	b.seesAll(titles, "Restored")
}

func steadyRows(s *scene) {
	const pages = 105 // More than the first batch.
	s.start()
	for i := range pages {
		s.pending(fmt.Sprintf("Page %03d", i), "one", "two")
	}
	b := s.open(s.admin, "/")
	b.sees(".length", "105 pages")
	b.until(`document.querySelectorAll('a.entry').length < 40`)

	x, y := b.point(titles, "Page 002")
	s.accept(s.admin, "Page 000")
	b.sees("a.gone", "Page 000")
	if under := b.eval(`document.elementFromPoint(%s, %s).textContent`, x, y); under != "Page 002" {
		s.Fatalf("%q is under the pointer now", under)
	}
	b.point("h1", "")
	b.seesAll("a.gone")
	b.sees("a.entry:first-child", "Page 001")

	// Scrolled down, the rows in sight stay put when one above them leaves.
	b.eval(`document.querySelector('.entries').scrollTop = 50.5 * document.querySelector('a.entry').offsetHeight`)
	b.sees(titles, "Page 060")
	const place = `[...document.querySelectorAll('a.entry')].find((e) => e.textContent.includes('Page 055'))?.getBoundingClientRect().y`
	before := b.eval(place)
	s.accept(s.admin, "Page 001")
	b.sees("a.entry:first-child", "Page 002")
	if after := b.eval(place); after != before {
		s.Errorf("a row moved from %s to %s", before, after)
	}
	b.eval(`dispatchEvent(new KeyboardEvent('keydown', { key: 'End' }))`)
	b.sees("a.entry:focus", "Page 104")
}

func filtersAndLists(s *scene) {
	s.start()
	s.admin.Do("saveRule", harness.Vars{"name": "Spam", "condition": `edit.addedText contains "spam"`, "tag": "spam"}, "name")
	review := s.pending("Pear", "[[Category:Fruit]]", "Ripe. [[Category:Fruit]]")
	s.pending("Template:Box", "one", "two")
	b := s.open(s.admin, "/?namespace=10")
	b.seesAll(titles, "Template:Box")
	b.visit("/")
	b.fill("category", "Fruit")
	b.press(enter)
	b.seesAll(titles, "Pear")
	b.until(`location.search === '?category=Fruit' && document.activeElement.name === 'category'`)

	b.visit(review)
	b.click("button", "Watch")
	b.sees("button", "Watching")
	b.press("q")
	b.seesAll(titles, "Pear", "Template:Box")
	b.click("label", "My watchlist")
	b.seesAll(titles, "Pear")

	b.click(".tabs a", "Problem pages")
	b.sees(".state:not([hidden])", "Nothing matches")
	b.click("label", "My watchlist")
	b.sees(".state:not([hidden])", "Nothing is waiting")
	s.server.Address("192.0.2.5").Edit("Template:Box", "spam")
	b.seesAll("a.entry :is(strong, .tags bdi)", "Template:Box", "spam")

	b.click(".tabs a", "Never reviewed")
	b.sees(".heads", "Edited")
	s.server.Address("192.0.2.5").Edit("Fresh", "All new.")
	b.click(titles, "Fresh")
	b.seesAll("ins", "All new.")
	b.decide("a")
	b.until(`location.pathname === '/unreviewed'`)
	s.published("Fresh", "All new.", 0)
}
