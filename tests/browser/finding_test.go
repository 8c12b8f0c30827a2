package browser

import (
	"fmt"

	"github.com/chromedp/chromedp/kb"

	"github.com/stetwiki/stet/tests/harness"
)

func searching(s *scene) {
	s.start()
	s.admin.Edit("Barley", "A grain.")
	s.pending("Mill", "It grinds barley.", "It grinds gravel.")
	s.server.AwaitIndex()

	b := s.open(s.admin, "/log")
	b.sees("h1", "Log")
	b.press("/barl")
	b.seesAll("#found :is(strong, mark)", "Barley", "Mill", "barley")
	b.press(kb.ArrowDown + kb.ArrowDown + enter)
	b.seesAll("h1", "Mill")

	b.press("/barl")
	b.sees("#found a", "Barley")
	b.press(kb.ArrowDown)
	b.fill("find", "grinds")
	b.press(enter)
	b.seesAll("h1, .rows strong", "Search", "Mill")
	b.fill("words", "gravel")
	b.sees(".state", "No page has these words")
	b.fill("words", "grai")
	b.seesAll(".rows strong", "Barley")
	b.until(`location.search === '?words=grai' && document.activeElement.name === 'words'`)
}

func historyFilters(s *scene) {
	s.start()
	first := s.admin.Edit("Mill", "start").Revision
	for i := range 55 {
		s.admin.Edit("Mill", fmt.Sprint(i))
	}
	last := s.server.Address("192.0.2.1").Edit("Mill", "end").Revision
	b := s.open(s.admin, "/history/Mill")
	const counts = `document.querySelectorAll('.revision').length === %s`
	b.until(counts, 50)
	b.click(`[data-revision="`+last+`"] input`, "")
	b.click("a", "Next 50")
	b.until(counts, 7)
	b.click(`[data-revision="`+first+`"] input`, "")
	b.click("a", "Previous 50")
	b.until(counts, 50)
	b.click("button", "Compare")
	b.seesAll("del, ins", "start", "end")

	for query, count := range map[string]int{
		"author=192.0.2.1": 1, "reviewed=no": 1, "tag=mw-undo": 0, "until=2001-01-01": 0, "since=2001-01-01": 50, "since=2999-01-01": 0,
	} {
		b.goTo("/history/Mill?" + query)
		b.until(counts, count)
	}
	b.goTo("/history/Mill?order=oldest")
	b.click(".revision .when", "")
	b.seesAll("ins", "start")
	b.press("j")
	b.seesAll("del, ins", "start", "0")
	b.press("k")
	b.seesAll("del, ins", "start")
}

func linksAndEditor(s *scene) {
	s.start()
	const text = "See [[Weir#Top|it]], {{Box}} and https://example.org/a. [[Category:Water]]"
	s.admin.Edit("Weir", "Low.")
	s.admin.Do("edit", harness.Vars{"title": "Mill", "text": text, "summary": "Link to [[Weir]]"})
	s.server.Address("192.0.2.1").Edit("Mill", "#REDIRECT [[Weir]] [[Category:Spam]]")

	b := s.open(s.admin, "/wiki/Mill")
	b.seesAll("pre", text)
	b.until(`[...document.querySelectorAll(':is(pre, .facts > :last-child) a')].map((a) => a.getAttribute('href')).join(' ') ===
		'/wiki/Weir /wiki/Template:Box https://example.org/a /pages?category=Water /pages?category=Water'`)
	b.seesAll(".notice.info")
	b.click(".tabs a", "History")
	b.click(".summary a", "Weir")

	b.click(".tabs a", "Edit")
	b.fill("text", "High.")
	b.click("button", "Show changes")
	b.seesAll("del, ins", "Low", "High")
	b.fill("text", "Deep.")
	b.seesAll("del, ins", "Low", "Deep")
	s.published("Weir", "Low.", 0)
}
