package browser

import (
	"github.com/stetwiki/stet/tests/harness"
)

func pageActions(s *scene) {
	s.start()
	s.admin.Edit("Mill", "one")
	second := s.admin.Edit("Mill", "two")
	row := `[data-revision="` + second.Revision + `"]`

	b := s.open(s.admin, "/tags")
	b.click("button", "New tag")
	b.fill("name", "doubtful")
	b.confirm("The tag is saved")
	b.click("button", "Change…")
	b.choose("defers", "ACTIVE")
	b.confirm("The tag is saved")
	b.sees(".rows li", "doubtfulActive")

	b.goTo("/history/Mill")
	b.pick(row, "Withdraw the review")
	b.confirm("Withdrew the review")
	s.published("Mill", "one", 1)
	b.pick(row, "Tags")
	b.click("dialog label", "doubtful")
	b.confirm("Changed the tags")
	b.seesAll(row+" .badge", "Pending", "⚑ doubtful")

	b.pick(".heading", "Move")
	b.fill("newTitle", "Tide mill")
	b.confirm("Moved Mill to Tide mill")
	b.pick(".heading", "Delete")
	b.seesAll("dialog .optional") // Nobody blocks themselves.
	b.fill("reason", "By mistake")
	b.confirm("Deleted Tide mill")
	b.sees(".panel", "By mistake")
	b.click("a", "Its last text")
	b.sees(".notice", "This page is deleted")

	stranger := s.open(nil, "/wiki/Tide mill")
	stranger.sees(".state", "There is no page with this title")
	stranger.seesAll("main :is(.panel, button)")

	b.goTo("/deleted")
	b.click("button", "Undelete")
	b.confirm("Undeleted Tide mill")
	b.seesAll("pre", "one")
	stranger.goTo("/history/Tide mill")
	stranger.sees(".revision", "")
	stranger.seesAll(".more")

	b.goTo("/log?type=defer")
	b.sees(".logged", "The server deferred Mill")
}

func peopleActions(s *scene) {
	s.start()
	s.server.Account("Helper")
	b := s.open(s.admin, "/users")
	b.click(".rows a", "Helper")
	b.click("button", "Groups")
	b.seesAll("dialog .check", "autoreview", "editor", "rollbacker")
	b.click("dialog label", "rollbacker")
	b.confirm("Changed the groups")
	b.goTo("/users?group=rollbacker")
	b.seesAll(".rows strong", "Helper")

	b.click(".tabs a", "Blocks")
	b.click("button", "Block someone")
	b.fill("target", "198.51.100.0/24")
	b.fill("reason", "A private matter")
	b.confirm("Blocked 198.51.100.0/24")
	b.goTo("/user/198.51.100.7")
	b.sees(".notice", "Blocked within 198.51.100.0/24")
	b.click("button", "Unblock")
	b.confirm("Unblocked 198.51.100.0/24")
	harness.Equal(s.T, s.admin.Must(`{ blocks { nodes { target } } }`), `{"nodes": []}`)

	b.goTo("/log?type=block")
	b.click(".logged:last-child button", "Hide or show")
	b.click("dialog label", "The reason")
	b.click("dialog label", "The actor")
	b.confirm("Changed what is hidden")
	b.sees(".logged:last-child .badge", "Hidden: ")
	stranger := s.open(nil, "/log?type=block")
	stranger.sees(".logged:last-child", "A hidden user blocked")
	stranger.sees(".logged:last-child", "reason hidden")
	stranger.seesAll(".logged button")
}

func acceptingRule(s *scene) {
	s.start()
	s.pending("Mill", "One.", "One. Two.")
	b := s.open(s.admin, "/rules")
	b.choose("effect", "accept")
	b.sees(".notice:not([hidden])", "reaches readers unseen")
	b.fill("name", "Small")
	b.fill("tag", "small")
	b.fill("condition", "edit.sizeDelta < 10")
	b.click("button", "Try")
	b.sees("h2", "Matches 1 of")
	b.click("button", "Save")
	b.sees("li[aria-current]", "Accepts")
	s.pending("Weir", "One.", "One. Two.")
	s.published("Weir", "One. Two.", 0)
}

func withoutViewPending(s *scene) {
	s.start("[revoke]", `"*" = ["viewpending"]`, "[groups]", `user = ["viewpending"]`)
	s.pending("Mill", "one")
	s.server.Account("Plain").Edit("Mill", "two")
	b := s.open(nil, "/")
	b.seesAll("h1, .rows strong, .notice, .state", "Pages", "Mill")
	b.goTo("/problems")
	b.sees("h1", "Not allowed")
	b.goTo("/changes")
	b.sees(".liveness", "Live")
	b.seesAll(titles, "Mill")
}
