package browser

import (
	"strings"

	"github.com/stetwiki/stet/tests/harness"
)

func blockingFromARow(s *scene) {
	s.start()
	s.admin.Edit("Mill", "one")
	blocked := s.server.Address("192.0.2.1").Edit("Mill", "two").Revision
	unnamed := s.server.Address("192.0.2.2").Edit("Mill", "three").Revision
	s.admin.Must(`mutation { block(target: "192.0.2.1", reason: "A proxy", accounts: true) { target } }`)
	s.admin.Do("setRevisionVisibility", harness.Vars{"revisionId": unnamed, "hide": []string{"AUTHOR"}})

	b := s.open(s.admin, "/history/Mill")
	b.pick(`[data-revision="`+blocked+`"]`, "Block the author")
	b.confirm("Blocked 192.0.2.1")
	harness.Equal(s.T, s.admin.Must(`{ blocks { nodes { reason expiresAt accounts } } }`),
		`{"nodes": [{"reason": "A proxy", "expiresAt": null, "accounts": true}]}`)

	b.click(`[data-revision="`+unnamed+`"] .more > button`, "More")
	b.sees(".menu:popover-open button", "Hide or show")
	b.until(`!document.querySelector('.menu:popover-open').textContent.includes('Block')`)
}

func menuByKeyboard(s *scene) {
	s.start()
	s.admin.Edit("Mill", "one")
	b := s.open(s.admin, "/wiki/Mill")
	b.sees(".heading .more > button", "More")
	b.eval(`document.querySelector('.heading .more > button').focus()`)
	b.press(enter)
	b.sees(".menu:popover-open button", "Move")
	b.press("\t" + enter)
	b.sees("dialog[open] h2", "Move the page")
	b.press(escape)
	b.seesAll("dialog")
	b.until(`document.activeElement.matches('.heading .more > button')`)
}

func blockedAdministrator(s *scene) {
	s.start()
	s.pending("Mill", "one", "two")
	rogue := s.server.Account("Rogue", "sysop")
	s.admin.Must(`mutation { block(target: "Rogue") { target } }`)

	b := s.open(rogue, "/wiki/Weir")
	b.seesAll(".state a", "Search for it")
	b.goTo("/edit/Weir")
	b.sees("h1", "Not allowed")
	b.goTo("/wiki/Mill")
	b.seesAll("main :is(h1, button)", "Mill")
	b.goTo("/user/192.0.2.1")
	b.seesAll("main :is(.tabs a, .heading button, .links button)", "Contributions", "Talk")
	b.goTo("/rules")
	b.seesAll("main button", "Try on recent edits")
	b.goTo("/account")
	b.seesAll("main :is(header, form) button", "Change the password")
}

func editingAHiddenText(s *scene) {
	s.start()
	s.admin.Edit("Mill", "one")
	bad := s.server.Address("192.0.2.1").Edit("Mill", "a secret")
	// The protection's revision repeats the text, and is hidden with it.
	s.admin.Do("protectPage", harness.Vars{"pageId": bad.Page, "edit": "sysop"})
	s.admin.Do("setRevisionVisibility", harness.Vars{"revisionId": bad.Revision, "hide": []string{"CONTENT"}})
	b := s.open(s.admin, "/edit/Mill")
	b.sees(".notice.warning", "This text is hidden")
}

func textOfLinks(s *scene) {
	s.start()
	text := strings.Repeat("[[a]],", 6000)
	s.admin.Edit("Mill", text)
	b := s.open(s.admin, "/wiki/Mill")
	b.until(`document.querySelector('pre')?.textContent.length === %s`, len(text))
	b.until(`document.querySelectorAll('pre a').length === 5000`)
}
