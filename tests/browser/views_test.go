package browser

import (
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/stetwiki/stet/internal/demo"
	"github.com/stetwiki/stet/tests/harness"
)

// view is a path of the demo, with what shows that it has been built, and maybe a button that opens a dialog there.
type view struct{ path, selector, text, button string }

func demoViews(admin *harness.Client) []view {
	page := admin.Page("Lighthouse", "id stable { id } latest { id }")
	stable, latest := page.Get("stable.id").Str, page.Get("latest.id").Str
	latestOf := func(title string) string { return admin.Page(title, "latest { id }").Get("latest.id").Str }
	return []view{
		{path: "/", selector: titles, text: "Lighthouse"},
		{path: "/problems", selector: "a.entry", text: "blanking"},
		{path: "/unreviewed", selector: titles, text: "Bell buoy"},
		{path: "/review/" + page.Get("id").Str, selector: "ins", text: "water slide"},
		{path: "/review/" + admin.Page("History of Lanternwick", "id").Get("id").Str, selector: "ins:not(.moved)", text: "not"},
		{path: "/changes", selector: titles, text: "Category:Places"},
		{path: "/patrol/" + latestOf("Talk:Tide mill"), selector: "ins", text: "FRAUD"},
		{path: "/pages?title=Lan", selector: "li", text: "Lanternwick"},
		{path: "/stabilized", selector: "li", text: "Lanternwick"},
		{path: "/deleted", selector: "li", text: "Win a boat", button: "Undelete"},
		{path: "/search?words=pear", selector: "mark", text: "pear"},
		{path: "/wiki/جزيرة الفوانيس", selector: "h1 bdi:dir(rtl)", text: "جزيرة"},
		{path: "/wiki/Win a boat", selector: "h2", text: "A deleted page"},
		{path: "/edit/Lighthouse", selector: "button", text: "Save"},
		{path: "/history/Lanternwick", selector: ".badge", text: "Rolled back"},
		{path: "/history/Ferry", selector: ".badge", text: "Pending", button: "Roll back"},
		{path: "/stabilize/Lanternwick", selector: ".notice", text: "settings of its own"},
		{path: "/revision/" + latest, selector: "ins", text: "Sundays"},
		{path: "/compare/" + stable + "/" + latest, selector: "ins", text: "water slide"},
		{path: "/undo/" + latest, selector: "del", text: "Sundays"},
		{path: "/restore/" + stable, selector: "del", text: "water slide"},
		{path: "/users", selector: "li", text: demo.Newcomer},
		{path: "/blocks", selector: "li", text: "Spam", button: "Block someone"},
		{path: "/user/" + demo.Vandal, selector: ".revision", text: "Ferry"},
		{path: "/rollback/" + demo.Vandal, selector: "button", text: "Roll back 3 pages"},
		{path: "/watchlist", selector: "li", text: "Lighthouse"},
		{path: "/account", selector: "li", text: "demo", button: "New token"},
		{path: "/rules?name=Blanking", selector: "textarea", text: "edit.newSize"},
		{path: "/tags", selector: "li", text: "blanking", button: "New tag"},
		{path: "/notes", selector: "li", text: "Vandalism"},
		{path: "/statistics", selector: ".panel:has(.plot .rejected)", text: "Decisions per day"},
		{path: "/log", selector: ".logged", text: "accepted", button: "Hide or show"},
		{path: "/register", selector: "h1", text: "Create an account"},
		{path: "/login", selector: "h1", text: "Log in"},
		{path: "/revision/999999", selector: ".failure", text: "There is no revision 999999"},
	}
}

// everyView opens each view of the demo, and has axe-core check it: on a desktop in the light, and on a phone in the dark and
// from right to left.
func everyView(s *scene) {
	axe, err := os.ReadFile(filepath.Join(harness.Root(), "tests", "browser", "node_modules", "axe-core", "axe.min.js"))
	if err != nil {
		harness.Missing(s.T, "axe-core", "run npm ci in tests/browser")
	}
	s.server = harness.Start(s.T)
	accounts, err := demo.Load(s.Context(), s.server.Wiki)
	harness.Must(s.T, err)
	s.admin = s.server.Token(accounts.Named(demo.Admin).Token)
	s.server.AwaitIndex()
	views := demoViews(s.admin)

	b := s.open(s.admin, "/")
	b.sees("h1", "Review queue")
	_, err = chromedp.Run(b.ctx, chromedp.Evaluate[bool](string(axe)+";true"))
	b.check(err)
	b.press("?")
	b.sees("dialog", "Reject the ticked revisions")
	b.isAccessible("the list of keys")
	b.press(escape)
	b.seesAll("dialog")
	for _, view := range views {
		b.inspect(view)
	}

	b.do(chromedp.EmulateViewport(360, 700))
	_, err = chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
		emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}}})
	b.check(err)
	b.eval(`document.dir = 'rtl'`)
	for _, view := range views {
		b.inspect(view)
	}
}

func (b *tab) inspect(v view) {
	b.Helper()
	b.goTo(v.path)
	b.sees(v.selector, v.text)
	b.isAccessible(v.path)
	if v.button != "" {
		b.click("main button", v.button)
		b.sees("dialog", "")
		b.isAccessible(v.path + " " + v.button)
	}
}

// isAccessible fails for a serious finding of axe-core, and for a view that must be scrolled sideways.
func (b *tab) isAccessible(name string) {
	b.Helper()
	if b.eval(`[document.documentElement, main, ...document.querySelectorAll('dialog')].some((e) => e.scrollWidth > e.clientWidth)`) != "false" {
		b.Errorf("%s is wider than its window", name)
	}
	found := b.eval(`axe.run(document.querySelector('dialog') ?? document, { resultTypes: ['violations'], preload: false })
		.then(({ violations }) => violations
			.filter(({ impact }) => impact === 'serious' || impact === 'critical')
			.map(({ id, nodes }) => id + ': ' + nodes[0].html + ' ' + nodes[0].failureSummary).join('\n'))`)
	if found != "" {
		b.Errorf("%s, at a width of %s:\n%s", name, b.eval(`innerWidth`), found)
	}
}
