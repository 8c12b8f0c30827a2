package browser

import (
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

// raid has an administrator deal with everything from the console alone. The API only plays the raiders, and checks.
func raid(s *scene) {
	const phone = "555-0142"
	s.start()
	for _, title := range []string{"Harbour", "Talk:Harbour", "Category:Places", "Help:Editing"} {
		s.admin.Edit(title, "As it should be.")
	}
	b := s.open(s.admin, "/")
	b.click("#top nav a", "Changes")
	b.click("label", "Unpatrolled")
	b.sees(".state:not([hidden])", "Nothing matches")
	b.sees(".liveness", "Live")

	vandal, spammer, salesman := s.server.Address("192.0.2.66"), s.server.Address("192.0.2.77"), s.server.Account("Salesman")
	vandal.Edit("Harbour", "Rubbish.")
	vandal.Edit("Category:Places", "Rubbish.")
	vandal.Edit("Help:Editing", "Rubbish.")
	vandal.Do("edit", harness.Vars{"title": "Talk:Harbour", "text": "Rubbish.", "summary": "Ring " + phone})
	salesman.Edit("Cheap boats", "Buy one.")
	spammer.Edit("Talk:Cheap oars", "Buy two.")
	b.seesAll(titles, "Talk:Cheap oars", "Cheap boats", "Talk:Harbour", "Help:Editing", "Category:Places", "Harbour")

	// Each spam page goes in one step with its author, and the next edit opens.
	b.click(titles, "Talk:Cheap oars")
	for _, author := range []string{"192.0.2.77", "Salesman"} {
		b.sees(".work .revision", author)
		b.sees(".decide button", "Delete, and block the author")
		b.decide("d")
		b.sees("dialog label:has(:checked)", author)
		b.press(enter)
	}

	b.sees(".work .summary", phone)
	b.pick(".work .revision", "Hide or show")
	b.click("dialog label", "The summary")
	b.confirm("Changed what is hidden")
	b.sees(".work .badge", "Hidden: summary")
	b.decide("b")
	b.sees("dialog del", "Rubbish")
	b.press(enter)
	b.sees("h1", "Help:Editing")

	b.click(".work .revision a", "192.0.2.66")
	b.click(".tabs a", "Mass rollback")
	b.click("button", "Roll back 3 pages")
	b.sees(".notice", "Rolled back 3 of 3")
	b.click("button", "Block…")
	b.fill("reason", "Vandalism")
	b.confirm("Blocked 192.0.2.66")
	b.sees(".notice", "Vandalism")

	b.press("/")
	b.fill("find", "Harbour")
	b.press(enter)
	b.sees("pre", "As it should be.")
	b.pick(".heading", "Protect")
	b.confirm("Protected Harbour")
	b.sees(".facts", "Established accounts until")
	b.press("q")
	b.sees(".state:not([hidden])", "Nothing matches")

	reader := s.server.Address("192.0.2.200")
	left := reader.Must(`{ pages { nodes { title published { text } history { nodes { summary } } } } }`)
	harness.Equal(s.T, left.Get("nodes.#.[title,published.text]"), `[["Harbour", "As it should be."], ["Talk:Harbour", "As it should be."],
		["Help:Editing", "As it should be."], ["Category:Places", "As it should be."]]`)
	harness.Lacks(s.T, left.Raw+reader.Must(`{ log { nodes { reason details } } }`).Raw, phone)
	for _, raider := range []*harness.Client{vandal, spammer, salesman} {
		raider.Cannot(model.ErrorCodeForbidden, "edit", harness.Vars{"title": "Help:Editing", "text": "Again."})
	}
	reader.Cannot(model.ErrorCodeForbidden, "edit", harness.Vars{"title": "Harbour", "text": "Again."})
}

func protectionMode(s *scene) {
	s.start("[review]", `mode = "protection"`)
	s.admin.Edit("Ferry", "Daily.")
	b := s.open(s.admin, "/stabilize/Ferry")
	b.choose("restriction", "review")
	b.click("button", "Save")
	b.sees(".notice", "This is the accepted text")

	b.press("q")
	b.sees(".liveness", "Live")
	s.server.Address("192.0.2.1").Edit("Ferry", "Weekly.")
	b.click(titles, "Ferry")
	b.seesAll("ins", "Weekly")
	b.decide("a")
	b.sees(".state:not([hidden])", "Nothing is waiting")
	s.published("Ferry", "Weekly.", 0)

	s.server.Address("192.0.2.2").Edit("Ferry", "Never.")
	// The page's earlier row stays, struck out, while the pointer is on it.
	b.click("a.entry:not(.gone) strong", "Ferry")
	b.fill("comment", "It runs")
	b.press(enter)
	b.decide("r")
	b.sees("dialog del", "Never")
	b.press(enter)
	b.sees(".state:not([hidden])", "Nothing is waiting")
	s.published("Ferry", "Weekly.", 0)
	harness.Contains(s.T, s.admin.Page("Ferry", "latest { summary }").Raw, "Rejected 1 change by 192.0.2.2, restoring", ": It runs")

	// A page that is not protected is patrolled instead.
	open := s.server.Address("192.0.2.3").Edit("Quay", "New.")
	b.visit("/patrol/" + open.Revision)
	b.decide("a")
	b.sees("#toast", "Patrolled Quay")
	harness.Equal(s.T, s.admin.Revision(open.Revision, "patrolled"), `{"patrolled": true}`)
}
