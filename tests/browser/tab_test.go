package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"sync"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/stetwiki/stet/tests/harness"
)

const (
	enter  = "\r"
	escape = "\u001b"
)

// tab is a browser tab with storage of its own. Any error or warning in its console fails the test, and the
// browser reports each violation of the Content-Security-Policy there.
type tab struct {
	*scene
	ctx    context.Context
	origin string

	mu         sync.Mutex
	complaints []string
	// tolerated is part of the complaints that the scenario causes on purpose.
	tolerated string
}

// open opens a path of the scene's server, as a client or, given nil, as a stranger.
func (s *scene) open(as *harness.Client, path string) *tab {
	s.Helper()
	return s.openAt(s.server.URL, as, path)
}

func (s *scene) openAt(origin string, as *harness.Client, path string) *tab {
	s.Helper()
	ctx, closeTab := chromedp.NewContext(s.browser, chromedp.WithNewBrowserContext(), chromedp.WithNewWindow(true))
	b := &tab{scene: s, ctx: ctx, origin: origin}
	s.Cleanup(func() {
		closeTab()
		b.mu.Lock()
		defer b.mu.Unlock()
		for _, complaint := range b.complaints {
			if b.tolerated == "" || !strings.Contains(complaint, b.tolerated) {
				s.Errorf("the browser complained: %s", complaint)
			}
		}
	})
	b.check(chromedp.Listen(ctx, b.hear))
	_, err := chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	b.check(err)
	b.do(chromedp.EmulateViewport(1280, 720))
	if as != nil {
		b.visit("/assets/icon.svg")
		b.eval(`localStorage.setItem('stet.token', %s)`, as.Secret())
	}
	b.visit(path)
	return b
}

func (b *tab) hear(event any) {
	var complaint string
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		complaint = fmt.Sprint(event.ExceptionDetails.Text, " ", event.ExceptionDetails.Exception.Description)
	case *runtime.EventConsoleAPICalled:
		if event.Type == "error" || event.Type == "warning" {
			arguments, _ := json.Marshal(event.Args)
			complaint = string(arguments)
		}
	case *log.EventEntryAdded:
		// Browsers ask for an icon on behalf of any document that names none.
		if entry := event.Entry; (entry.Level == "error" || entry.Level == "warning") && !strings.HasSuffix(entry.URL, "/favicon.ico") {
			complaint = entry.Text + " " + entry.URL
		}
	}
	if complaint != "" {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.complaints = append(b.complaints, complaint)
	}
}

// tolerate lets the scenario cause the complaints that hold a text.
func (b *tab) tolerate(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.tolerated = text
}

func (b *tab) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, harness.Patience)
	defer cancel()
	b.check(chromedp.Do(ctx, steps...))
}

// visit loads a path anew.
func (b *tab) visit(path string) {
	b.Helper()
	b.do(chromedp.Navigate(b.origin + path))
}

// goTo shows a view as a link would, which is much quicker than a visit.
func (b *tab) goTo(path string) {
	b.Helper()
	b.until(`true`)
	b.eval(`import('/assets/router.js').then(({ navigate }) => navigate(%s))`, path)
	b.until(`true`)
}

// script puts each argument into the source as a JavaScript literal.
func script(source string, arguments ...any) string {
	literals := make([]any, len(arguments))
	for i, argument := range arguments {
		literals[i], _ = json.Marshal(argument)
	}
	return fmt.Sprintf(source, literals...)
}

// eval returns an expression's value as a string, awaiting a promise.
func (b *tab) eval(source string, arguments ...any) string {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, harness.Patience)
	defer cancel()
	expression := "Promise.resolve(" + script(source, arguments...) + ").then(String)"
	value, err := chromedp.Run(ctx, chromedp.Evaluate[string](expression, chromedp.EvalAwaitPromise))
	b.check(err)
	return value
}

// until waits for a condition to hold while no view is loading, across any loads of the page.
func (b *tab) until(source string, arguments ...any) {
	b.Helper()
	condition := script(source, arguments...)
	ctx, cancel := context.WithTimeout(b.ctx, harness.Patience)
	defer cancel()
	var err error
	for ctx.Err() == nil {
		if _, err = chromedp.Run(ctx, chromedp.Evaluate[bool](`new Promise((resolve) => {
			const check = () => document.readyState === 'complete' && !document.querySelector('main[aria-busy=true]') &&
				(`+condition+`) ? resolve(true) : requestAnimationFrame(check);
			check();
		})`, chromedp.EvalAwaitPromise)); err == nil {
			return
		}
	}
	b.Fatalf("waiting for %s: %v\n%s", condition, err, b.eval(`location.href + ' ' + document.body.innerText.replace(/\n+/g, ' | ')`))
}

// sees waits for an element that holds a text.
func (b *tab) sees(selector, text string) {
	b.Helper()
	b.until(`[...document.querySelectorAll(%s)].some((e) => e.textContent.includes(%s))`, selector, text)
}

// seesAll waits until the elements' texts are exactly these.
func (b *tab) seesAll(selector string, texts ...string) {
	b.Helper()
	b.until(`JSON.stringify([...document.querySelectorAll(%s)].map((e) => e.textContent)) === JSON.stringify(%s ?? [])`, selector, texts)
}

// press types keys into whatever has the focus.
func (b *tab) press(keys string) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// hold sends what a key that is held down goes on sending.
func (b *tab) hold(key, text string) {
	b.Helper()
	_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Key: key, Text: text, AutoRepeat: new(true)})
	b.check(err)
}

// decide presses a decision's key once the console offers it.
func (b *tab) decide(key string) {
	b.Helper()
	b.sees(".decide button[aria-disabled=false] kbd", key)
	b.press(key)
}

// point moves the mouse to the first element that holds a text, and returns the place.
func (b *tab) point(selector, text string) (x, y float64) {
	b.Helper()
	b.sees(selector, text)
	_, err := fmt.Sscan(b.eval(`(() => {
		const element = [...document.querySelectorAll(%s)].find((e) => e.textContent.includes(%s));
		element.scrollIntoView({ block: 'nearest' });
		const box = element.getClientRects()[0];
		return (box.x + box.width / 2) + ' ' + (box.y + box.height / 2);
	})()`, selector, text), &x, &y)
	b.check(err)
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	return x, y
}

func (b *tab) click(selector, text string) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.point(selector, text)))
}

// fill replaces the text of a field.
func (b *tab) fill(name, text string) {
	b.Helper()
	selector := "[name=" + name + "]"
	b.sees(selector, "")
	b.eval(`[document.querySelector(%s)].map((field) => [field.focus(), field.select()])`, selector)
	_, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: text})
	b.check(err)
}

// choose picks an option of a list, by its value.
func (b *tab) choose(name, value string) {
	b.Helper()
	b.sees("[name="+name+"] option[value='"+value+"']", "")
	b.eval(`[document.querySelector('[name=' + %s + ']')].map((list) =>
		[list.value = %s, list.dispatchEvent(new Event('change', { bubbles: true }))])`, name, value)
}

// pick opens the menu within an element, and picks one of its actions.
func (b *tab) pick(within, action string) {
	b.Helper()
	b.click(within+" .more > button", "More")
	b.click(".menu:popover-open button", action)
}

// confirm sends the open dialog's form, and waits for the words that confirm it.
func (b *tab) confirm(confirmation string) {
	b.Helper()
	b.click("dialog[open] button.primary", "")
	b.sees("#toast", confirmation)
	b.seesAll("dialog")
}
