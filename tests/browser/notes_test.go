package browser

import (
	"regexp"

	"github.com/stetwiki/stet/tests/harness"
)

func noteAfterARevert(s *scene) {
	s.start()
	const reasons = "MediaWiki:Stet-notes"
	b := s.open(s.admin, "/notes")
	b.click("button", "Edit them for this wiki")
	b.fill("text", "== Careless ==\nMind $1.\n\n== Rude ==\nBe kind on $1.")
	b.click("button", "Save")
	b.sees(".facts", "Administrators")

	b.goTo(s.pending("A $& b", "one", "two", "three"))
	b.decide("r")
	b.sees("dialog del", "three")
	b.press(enter)
	b.sees("#offer", "192.0.2.1")
	b.press("om")
	b.sees("#offer", "192.0.2.2")
	b.click("#offer button", "No note")
	b.seesAll("#offer *")
	note := s.admin.Page("User talk:192.0.2.1", "latest { text }").Get("latest.text").Str
	if !regexp.MustCompile(`^== Rude ==\nBe kind on \[\[:A \$& b]]\. \[\[User:Admin]], [-\d]+ [:\d]+ UTC$`).MatchString(note) {
		s.Errorf("the note is %q", note)
	}
	harness.Equal(s.T, s.admin.Page("User talk:192.0.2.2", "id"), "null")

	// Anyone could have written the page once it is not protected.
	s.admin.Do("protectPage", harness.Vars{"pageId": s.admin.Page(reasons, "id").Get("id").Str})
	b.goTo("/notes")
	b.sees(".notice", "counts only while it is protected")
	b.sees(".rows strong", "Vandalism")
}

func noNote(s *scene) {
	s.start()
	b := s.open(s.admin, s.pending("First", "one", "two"))
	rollBack := func() {
		s.Helper()
		b.sees("dialog del", "two")
		b.press(enter)
	}
	b.decide("b")
	rollBack()
	b.sees("#offer", "192.0.2.1")

	// A lost race also takes away the offer from before it.
	s.pending("Raced", "one", "two")
	b.goTo("/history/Raced")
	b.click("button", "Roll back")
	b.sees("dialog", "")
	s.server.Account("Quick", "rollbacker").Do("rollback", harness.Vars{"title": "Raced", "user": "192.0.2.1"})
	rollBack()
	b.sees("dialog .notice.error", "")
	b.seesAll("#offer *")

	s.admin.Edit("Own", "one")
	b.goTo("/undo/" + s.admin.Edit("Own", "two").Revision)
	b.click("button.primary", "Undo")
	b.sees("#toast", "Saved as")
	b.seesAll("#offer *")

	// One author took their own edit back and another someone else's, so only those whose edits stand hear of it.
	review := s.pending("Regretted", "one")
	penitent := s.server.Address("192.0.2.5")
	s.server.Address("192.0.2.6").Edit("Regretted", "two")
	penitent.Do("undo", harness.Vars{"revisionId": penitent.Edit("Regretted", "oops").Revision})
	again := s.server.Address("192.0.2.6").Edit("Regretted", "three")
	s.server.Address("192.0.2.8").Do("undo", harness.Vars{"revisionId": again.Revision})
	b.goTo(review)
	b.decide("r")
	rollBack()
	b.sees("#offer", "192.0.2.6")
	b.click("#offer button", "No note")
	b.seesAll("#offer *")
}
