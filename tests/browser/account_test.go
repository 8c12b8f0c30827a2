package browser

import (
	"github.com/stetwiki/stet/tests/harness"
)

func ownAccount(s *scene) {
	s.start()
	s.admin.Edit("Mill", "one")
	b := s.open(nil, "/wiki/Mill")
	b.click("#top a", "Log in")
	b.click("main a", "Create an account")
	b.fill("name", "Miller")
	b.fill("password", "a long password")
	b.fill("again", "a long passwort")
	b.press(enter)
	b.sees(".notice.error", "The two passwords differ")
	b.fill("again", "a long password")
	b.press(enter)
	b.sees("#top .account", "Miller")
	b.click("button", "Watch")
	b.sees("button", "Watching")

	b.click("#top .account a", "Miller")
	b.click(".tabs a", "Watchlist")
	b.seesAll(".rows strong", "Mill")
	b.click(".tabs a", "Account")
	b.click("button", "New token")
	b.fill("label", "My bot")
	b.click("dialog label", "Edit")
	b.click("dialog button.primary", "")
	b.sees("[name=secret]", "")
	bot := s.server.Token(b.eval(`document.querySelector('[name=secret]').value`))
	b.press(escape)

	bot.Edit("Mill", "two")
	s.admin.Do("review", harness.Vars{"revisionId": bot.Edit("Mill", "three").Revision})
	s.admin.Do("undo", harness.Vars{"revisionId": bot.Edit("Mill", "four").Revision})
	bot.Edit("Mill", "five")
	b.click(".tabs a", "My edits")
	b.until(`[...document.querySelectorAll('.revision')].map((row) => [...row.querySelectorAll('.badge')].at(-1).textContent.replace(/ by .*/, '')).join() ===
		'Pending,✕ Reverted,✓ Spot checked,✓ Accepted with a later edit'`)

	s.admin.Must(`mutation { login(name: "Miller", password: "a long password") { secret } }`)
	b.click(".tabs a", "Account")
	b.fill("current", "a long password")
	b.fill("password", "another long password")
	b.fill("again", "another long password")
	b.press(enter)
	b.sees("#toast", "The password is changed")
	b.until(`document.querySelectorAll('.rows li').length === 2`) // The other login is gone.
	s.admin.Must(`mutation { login(name: "Miller", password: "another long password") { secret } }`)
	b.eval(`[...document.querySelectorAll('.rows li')].find((row) => row.textContent.includes('My bot')).querySelector('button').click()`)
	b.confirm("The token is revoked")
	bot.Refused("UNAUTHENTICATED", `{ viewer { rights } }`)
}
