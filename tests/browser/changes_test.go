package browser

import (
	"fmt"

	"github.com/stetwiki/stet/tests/harness"
)

func recentChanges(s *scene) {
	s.start()
	s.admin.Do("saveTag", harness.Vars{"name": "typo"})
	watched := s.admin.Edit("Talk:Mill", "The mill grinds corn.")
	s.admin.Must(`mutation($id: ID!) { watch(pageId: $id) { page { id } } }`, harness.Vars{"id": watched.Page})
	s.admin.Edit("Help:Mill", "The mill grinds corn.")

	tabs := map[string][]string{
		"":               {"Category:Mills", "Help:Mill", "Talk:Mill", "Help:Mill", "Talk:Mill"},
		"?anonymous=1":   {"Category:Mills", "Talk:Mill"},
		"?namespace=14":  {"Category:Mills"},
		"?tag=typo":      {"Help:Mill"},
		"?watched=1":     {"Talk:Mill", "Talk:Mill"},
		"?risk=0.7":      {"Talk:Mill"},
		"?unpatrolled=1": {"Category:Mills", "Help:Mill", "Talk:Mill"},
	}
	// One tab follows every filter's list live, and the view then has to agree with it.
	b := s.open(s.admin, "/changes")
	b.sees(".liveness", "Live")
	b.eval(`Promise.all([import('/assets/changes/list.js'), import('/assets/queue/queue.js')]).then(([{ changeList }, { Queue }]) => {
		window.live = Object.fromEntries(Object.keys(%s).map((query) => [query, new Queue(changeList(new URLSearchParams(query)))]));
		return Promise.all(Object.values(live).map(({ ready }) => ready));
	})`, tabs)
	s.server.Address("192.0.2.1").Edit("Talk:Mill", "AAAAAAAA!!!")
	s.server.Account("Plain").Do("edit", harness.Vars{"title": "Help:Mill", "text": "The mill grinds corn, too.", "summary": "More", "tags": []string{"typo"}})
	s.server.Address("192.0.2.2").Edit("Category:Mills", "Mills.")
	for query, want := range tabs {
		b.until(`JSON.stringify(live[%s].sorted.map(({ page }) => page.title)) === JSON.stringify(%s)`, query, want)
		b.goTo("/changes" + query)
		b.seesAll(titles, want...)
	}

	b.goTo("/changes?unpatrolled=1")
	b.sees(titles, "Category:Mills")
	b.press("j" + enter)
	b.seesAll("ins", "Mills.")
	b.decide("a")
	b.sees("h1", "Help:Mill")
	b.seesAll(titles, "Help:Mill", "Talk:Mill")

	// What is hidden or deleted leaves the screen of those who may not see it.
	reader := s.open(nil, "/changes")
	reader.sees(".summary", "More")
	reader.sees(".liveness", "Live")
	help := s.admin.Page("Help:Mill", "latest { id }").Get("latest.id").Str
	s.admin.Do("setRevisionVisibility", harness.Vars{"revisionId": help, "hide": []string{"SUMMARY", "AUTHOR"}})
	s.admin.Must(`mutation($id: ID!) { deletePage(pageId: $id) }`, harness.Vars{"id": watched.Page})
	reader.seesAll(titles, "Category:Mills", "Help:Mill", "Help:Mill")
	reader.seesAll("a.entry i", "summary hidden", "name hidden")
}

func longList(s *scene) {
	const edits = 150 // More than is loaded unasked.
	s.start()
	for i := range edits {
		s.admin.Edit(fmt.Sprintf("Page %03d", i), "one")
	}
	b := s.open(s.admin, "/changes")
	b.seesAll(".length", "More than 100 edits")

	// An arrival does not move the row under the pointer.
	x, y := b.point(titles, "Page 147")
	s.admin.Edit("Newest", "one")
	b.sees(".arrivals button:not([hidden])", "1 new")
	harness.Same(s.T, b.eval(`document.elementFromPoint(%s, %s).textContent`, x, y), "Page 147")
	b.click(".arrivals button", "")
	b.sees("a.entry:first-child", "Newest")

	b.eval(`document.querySelector('.entries').scrollTop = 1e6`)
	b.seesAll(".length", "151 edits")
	b.eval(`dispatchEvent(new KeyboardEvent('keydown', { key: 'End' }))`)
	b.sees("a.entry:focus", "Page 000")
}

func queueByRisk(s *scene) {
	s.start()
	const text = "The mill grinds corn."
	s.pending("Mild", text, "The [[mill]] grinds corn.")
	s.admin.Edit("Worst", text)
	s.server.Address("192.0.2.9").Edit("Worst", "AAAAAAAA!!!")
	s.admin.Edit("Calm", text)
	s.server.Account("Plain").Do("edit", harness.Vars{"title": "Calm", "text": "The [[mill]] grinds [[corn]].", "summary": "Links"})

	b := s.open(s.admin, "/")
	b.seesAll(titles, "Mild", "Worst", "Calm")
	b.choose("order", "newest")
	b.seesAll(titles, "Calm", "Worst", "Mild")
	b.choose("order", "risk")
	b.seesAll(titles, "Worst", "Mild", "Calm")
	b.sees("a.entry:first-child .reasons", "The author has no account")
	b.choose("risk", "0.7")
	b.seesAll(titles, "Worst")
	b.until(`location.search === '?order=risk&risk=0.7'`)
	b.click(titles, "Worst")
	b.sees(".reading > .risk", "%The author has no account")
	b.seesAll(titles, "Worst")

	// A link with a risk in it works for those who may not see one.
	reader := s.open(nil, "/?order=risk&risk=0.7")
	reader.seesAll(titles, "Mild", "Worst", "Calm")
	reader.seesAll(".risk .badge, [name=risk]")
}

func patrolAfterHidden(s *scene) {
	s.start()
	s.admin.Do("saveTag", harness.Vars{"name": "typo"})
	first := s.server.Address("192.0.2.1").Edit("Talk:Mill", "Ring 555")
	second := s.server.Address("192.0.2.2").Edit("Talk:Mill", "Rubbish")
	b := s.open(s.server.Account("Patroller", "reviewer"), "/patrol/"+second.Revision+"?tag=typo")
	b.sees("del", "Ring 555")

	// With nothing to compare it with, the text is shown whole.
	s.admin.Do("setRevisionVisibility", harness.Vars{"revisionId": first.Revision, "hide": []string{"CONTENT"}})
	b.seesAll(".diff h2", "The whole text")
	b.seesAll("ins, del", "Rubbish")

	// An edit joins the list when it comes to match, however old it is.
	s.admin.Do("changeTags", harness.Vars{"revisionId": first.Revision, "add": []string{"typo"}})
	b.seesAll(titles, "Talk:Mill")
}
