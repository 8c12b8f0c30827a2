package browser

import "github.com/stetwiki/stet/tests/harness"

func acceptByKeyboard(s *scene) {
	s.start()
	s.admin.Edit("Harbour", "Boats moor here.")
	b := s.open(s.admin, "/")
	b.sees(".liveness", "Live")
	b.sees(".state:not([hidden])", "Nothing is waiting")

	s.server.Address("192.0.2.7").Edit("Harbour", "Small boats moor here.")
	b.seesAll("a.entry :is(strong, .who, .size)", "Harbour", "192.0.2.7", "+6")
	b.press("j" + enter)
	b.sees("ins", "Small boats")
	b.sees(".authors", "192.0.2.7")
	b.press("l")
	b.decide("a")
	b.sees(".state:not([hidden])", "Nothing is waiting")
	s.published("Harbour", "Small boats moor here.", 0)
	harness.Equal(s.T, s.admin.Page("Harbour", "stable { flag { level } }").Get("stable.flag.level"), "2")
}

func doublePress(s *scene) {
	s.start()
	first := s.pending("First", "one", "two")
	s.pending("Second", "one", "two")
	b := s.open(s.admin, first)
	// The second press lands at the worst moment: as the next page appears.
	b.eval(`addEventListener('viewshown', () => location.pathname !== %s &&
		dispatchEvent(new KeyboardEvent('keydown', { key: 'a' })))`, first)
	b.decide("a")
	b.sees("h1", "Second")

	b.sees(".decide button[aria-disabled=false]", "Accept")
	b.hold("a", "a")
	// Had either press counted, there would be nothing left to reject.
	b.decide("r")
	b.sees("dialog del", "two")
	b.hold("Enter", enter)
	if b.eval(`document.querySelector('dialog form')?.ariaBusy`) != "null" {
		s.Fatal("a held Enter confirmed the rejection")
	}
	b.press(enter)
	b.sees("h1", "Review queue")
	s.published("First", "two", 0)
	s.published("Second", "one", 0)
}

func partialRejection(s *scene) {
	s.start()
	b := s.open(s.admin, s.pending("Tower", "It has steps. It is old.",
		"It has 112 steps. It is old.", "It has 112 steps. It is rubbish.", "It has 112 steps. It is rubbish.\n\nIt is open."))
	b.seesAll(".authors bdi", "192.0.2.1", "192.0.2.2", "192.0.2.3", "192.0.2.3", "192.0.2.3")
	b.sees(`ins[title="192.0.2.2"]`, "rubbish")
	b.press("2")
	b.decide("t")
	b.seesAll("dialog :is(del, ins)", "rubbish", "old")
	s.published("Tower", "It has steps. It is old.", 3)
	b.press(enter)
	b.sees("h1", "Review queue")
	s.published("Tower", "It has 112 steps. It is old.\n\nIt is open.", 0)
}

func twoReviewers(s *scene) {
	s.start()
	review := s.pending("Ferry", "Daily.", "Weekly.")
	winner, loser := s.open(s.admin, review), s.open(s.server.Account("Other", "editor"), review)
	winner.sees("ins", "Weekly")
	loser.sees("ins", "Weekly")

	s.server.Address("192.0.2.9").Edit("Ferry", "Never.")
	winner.sees(".news", "A newer edit by 192.0.2.9 arrived")
	winner.sees("ins", "Never")
	winner.sees(".decide button[aria-disabled=false]", "Continue")
	winner.press("a")
	loser.decide("c")
	loser.decide("r")
	loser.sees("dialog del", "Never")
	s.published("Ferry", "Daily.", 2)

	winner.decide("c")
	winner.decide("a")
	loser.sees(".news", "Admin accepted these changes first")
	loser.seesAll("dialog, .decide button")
	s.published("Ferry", "Never.", 0)
}

// lateDecision has the feed cut off, so that only the server's answer tells the reviewer what has happened.
func lateDecision(s *scene) {
	s.start()
	edited, decided := s.pending("Edited", "one", "two"), s.pending("Decided", "one", "two")
	gate := newGate(s, s.server.URL)
	gate.refuseSockets.Store(true)
	b := s.openAt(gate.URL, s.admin, edited)
	b.tolerated = "WebSocket connection"

	b.sees("ins", "two")
	s.server.Address("192.0.2.9").Edit("Edited", "unseen")
	b.decide("a")
	b.sees(".news", "other edits still wait")
	b.seesAll("del, ins", "two", "unseen")
	s.published("Edited", "two", 1)

	b.visit(decided)
	b.sees("ins", "two")
	page := s.admin.Page("Decided", "id latest { id }")
	s.server.Account("Other", "editor").Do("rejectChanges",
		harness.Vars{"pageId": page.Get("id").Str, "expectedLatestId": page.Get("latest.id").Str})
	seen := page.Get("latest.id").Str
	b.decide("a")
	b.sees(".news", "Other reverted these changes first")
	harness.Equal(s.T, s.admin.Revision(seen, "flag { level }").Get("flag"), "null")
}

func everySlot(s *scene) {
	s.start()
	review := s.pending("Map", "A map.")
	s.server.Address("192.0.2.1").Do("edit", harness.Vars{
		"title": "Map", "slots": []harness.Vars{{"role": "notes", "model": "text", "text": "Out of sight"}},
	})
	b := s.open(s.admin, review)
	b.sees(".diff h2", "in the slot notes")
	b.sees("ins", "Out of sight")
	b.decide("b")
	b.sees("dialog", "1 revision by 192.0.2.1")
	b.press(enter)
	b.sees("h1", "Review queue")
	harness.Equal(s.T, s.admin.Page("Map", "stable { slots { role } }").Get("stable.slots.#.role"), `["main"]`)
}

func provisionalStable(s *scene) {
	s.start()
	s.admin.Do("saveTag", harness.Vars{"name": "suspect", "defers": "PASSIVE"})
	const between = "\n1\n2\n3\n4\n5\n6\n"
	s.server.Address("192.0.2.1").Edit("Draft", "Far from the change"+between+"old")
	saved := s.server.Address("192.0.2.2").Edit("Draft", "Far from the change"+between+"new")
	s.admin.Do("changeTags", harness.Vars{"revisionId": saved.Revision, "add": []string{"suspect"}})
	b := s.open(s.admin, "/review/"+saved.Page)
	b.sees("del", "old")
	b.sees(".diff h2", "The whole text")
	b.sees(".diff", "Far from the change")
}

func modelsAndHiding(s *scene) {
	s.start()
	review := s.pending("Mill", "The mill.")
	s.server.Account("Plain").Do("edit", harness.Vars{"title": "Mill", "text": "The mill.", "model": "text", "summary": "Ring 555"})
	b := s.open(nil, review)
	b.sees(".decide .notice", "The content model changes from wikitext to text.")
	b.sees(".work .summary", "Ring 555")
	b.sees("a.entry .summary", "Ring 555")

	latest := s.admin.Page("Mill", "latest { id }").Get("latest.id").Str
	s.admin.Do("setRevisionVisibility", harness.Vars{"revisionId": latest, "hide": []string{"SUMMARY"}})
	b.sees(".news", "have been hidden")
	b.until(`!main.textContent.includes('Ring 555')`)
}
