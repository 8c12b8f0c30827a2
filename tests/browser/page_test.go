package browser

import (
	"math/rand/v2"
	"net/url"
	"strings"

	"github.com/stetwiki/stet/tests/harness"
)

func literalMarkup(s *scene) {
	const (
		title   = `A "b" onclick='c' & d/e?f=50% $(g)`
		summary = `<img src=x onerror="alert(1)"><b>bold</b> &amp;`
		text    = `</textarea></pre><script>alert(2)</script><a href="javascript:alert(3)">x</a>`
	)
	s.start()
	review := s.pending(title, "")
	s.server.Address("192.0.2.1").Do("edit", harness.Vars{"title": title, "text": text, "summary": summary})
	b := s.open(s.admin, "/")
	literal := func(shown map[string]string) {
		s.Helper()
		for selector, want := range shown {
			b.until(`[...document.querySelectorAll(%s)].some((e) => (e.value ?? e.textContent) === %s)`, selector, want)
		}
		b.seesAll(`body :is(img, b, script, [onclick], [onerror], [href^=javascript])`)
	}
	literal(map[string]string{titles: title, ".summary": summary})
	b.visit(review)
	literal(map[string]string{"h1": title, ".work .summary": summary, "ins": text})
	b.decide("a")
	b.sees("#toast", title)
	b.visit("/wiki/" + url.PathEscape(title))
	literal(map[string]string{"h1": title, "pre": text})
	b.click(".tabs a", "History")
	literal(map[string]string{"h1": title, ".summary": summary})
	b.click(".tabs a", "Edit")
	literal(map[string]string{"textarea": text})
	b.eval(`location.reload()`)
	literal(map[string]string{"h1": title, "textarea": text})
	b.visit("/user/192.0.2.1")
	literal(map[string]string{".revision strong": title, ".summary": summary})

	s.server.Address("192.0.2.1").Edit(title, "pay \u202e001")
	b.visit(review)
	b.sees(`.invisible[data-name="U+202E"]`, "")
}

// diffLayouts checks on random texts that every numbered line on screen is that line of its text.
func diffLayouts(s *scene) {
	s.start()
	random := rand.New(rand.NewPCG(7, 7))
	words := []string{"ant ", "bee ", "cat ", "dog ", "elk", "\n", "\n", "\n\n"}
	b := s.open(nil, "/login")
	b.sees("h1", "Log in")
	parts := make([]string, 60)
	var old, oldID string
	for round := range 25 {
		for i := range parts {
			if round == 0 || random.IntN(8) == 0 {
				parts[i] = words[random.IntN(len(words))]
			}
		}
		text := "start " + strings.Join(parts, "") + "end"
		id := s.admin.Do("edit", harness.Vars{"title": "Random", "text": text}, "page { latest { id } }").Get("page.latest.id").Str
		if round > 0 {
			diff := s.admin.Must(`query($a: ID!, $b: ID!) { diff(from: $a, to: $b, context: 999) { hunks { fromLine toLine spans { kind text } } } }`,
				harness.Vars{"a": oldID, "b": id})
			got := b.eval(`import('/assets/diff/lines.js').then(({ inlineLines, pairedLines }) => {
				const hunk = JSON.parse(%s);
				const spell = (lines, side, other) => {
					const text = [];
					for (const line of lines.filter((line) => line?.[side])) {
						text[line[side] - 1] ??= '';
						for (const span of line.spans) if (span.kind !== other) text[line[side] - 1] += span.text.replace('\n', '');
					}
					return text.join('\n');
				};
				const [inline, pairs] = [inlineLines(hunk), pairedLines(hunk)];
				return [spell(inline, 'from', 'ADDED'), spell(inline, 'to', 'REMOVED'),
					spell(pairs.map(([left]) => left), 'from'), spell(pairs.map(([, right]) => right), 'to')].join('|');
			})`, diff.Get("hunks.0").Raw)
			if want := strings.Join([]string{old, text, old, text}, "|"); got != want {
				s.Fatalf("round %d: the layouts spell\n%q, want\n%q", round, got, want)
			}
		}
		old, oldID = text, id
	}
}

func editConflict(s *scene) {
	s.start()
	s.admin.Edit("Weather", "It is mild.")
	b := s.open(s.admin, "/edit/Weather")
	b.fill("text", "It is wet.")
	b.fill("summary", "Rain")
	s.server.Account("Other", "editor").Edit("Weather", "It is dry.")
	const kept = `document.querySelector('textarea')?.value === 'It is wet.' && document.querySelector('[name=summary]').value === 'Rain'`

	for _, reloaded := range []bool{false, true} {
		if reloaded {
			b.visit("/edit/Weather")
			b.until(kept)
		}
		b.click("button", "Save")
		b.sees(".notice", "Edit conflict. Other changed the same words first")
		b.seesAll("del, ins", "mild", "dry")
		b.until(kept)
		s.published("Weather", "It is dry.", 0)
	}
	b.until(`!document.querySelector('main form').checkValidity()`)
	b.click("label", "Replace their changes")
	b.click("button", "Save")
	b.seesAll("pre", "It is wet.")
	s.published("Weather", "It is wet.", 0)
}

func undoAndRestore(s *scene) {
	s.start()
	save := func(text string) string {
		return s.admin.Do("edit", harness.Vars{"title": "Mill", "text": text}, "revision { id }").Get("revision.id").Str
	}
	first := save("Intro\nThe mill grinds corn on every working day.")
	second := save("Intro\nThe pub grinds corn on every working day.")
	third := save("Intro\nThe pub grinds corn on every working night.")
	save("Intro\nThe pub grinds corn on every working morning.")
	row := func(id string) string { return `[data-revision="` + id + `"] ` }

	b := s.open(s.admin, "/undo/"+third)
	b.seesAll(".conflict :is(h2, pre, mark)", "Conflict at line 2", "Intro",
		"The pub grinds corn on every working morning.", "morning", "morning", "day")
	b.seesAll("button.primary")

	b.click(".tabs a", "History")
	b.click(row(second)+"a", "Undo")
	b.sees(".notice", "merged word by word")
	b.seesAll("del, ins", "pub", "mill")
	b.press(enter)
	b.sees(row(second)+".badge", "Reverted by")
	b.sees(".revision:first-child .badge", "Undid #"+second)
	s.published("Mill", "Intro\nThe mill grinds corn on every working morning.", 0)

	b.click(row(first)+"input", "")
	b.click(row(third)+"input", "")
	b.click("button", "Compare")
	b.seesAll("del, ins", "mill", "pub", "day", "night")
	b.click("button", "Side by side")
	b.seesAll(".split :is(del, ins)", "mill", "day", "pub", "night")

	b.visit("/restore/" + first)
	b.seesAll("del, ins", "morning", "day")
	save("Intro\nThe mill grinds corn on every working noon.")
	b.press(enter)
	b.seesAll("del, ins", "noon", "day")
	b.press(enter)
	b.until(`location.pathname === '/history/Mill'`)
	s.published("Mill", "Intro\nThe mill grinds corn on every working day.", 0)
}

func massRollback(s *scene) {
	s.start()
	for _, title := range []string{"Undone", "Spared", "Overtaken"} {
		s.pending(title, "good", "spam")
	}
	s.server.Address("192.0.2.1").Edit("Created", "spam")
	b := s.open(s.admin, "/user/192.0.2.1")
	b.seesAll(".revision strong", "Created", "Overtaken", "Spared", "Undone")
	b.click(".tabs a", "Mass rollback")
	b.sees("li", "Created✕ Nobody else has edited it")
	b.sees("button", "Roll back 3 pages")
	s.published("Undone", "good", 1)

	s.server.Address("192.0.2.2").Edit("Overtaken", "better")
	b.click("[aria-label=Spared]", "")
	b.click("button", "Roll back 2 pages")
	b.sees(".notice", "Rolled back 1 of 2 pages")
	b.sees("li", "Overtaken✕ Edited since")
	s.published("Undone", "good", 0)
	s.published("Spared", "good", 1)
	s.published("Overtaken", "good", 2)

	// A single rollback takes back no more than its preview showed.
	b.visit("/history/Spared")
	b.click("button", "Roll back")
	b.sees("dialog del", "spam")
	s.server.Address("192.0.2.1").Edit("Spared", "sorry")
	b.press(enter)
	b.sees("dialog .notice.error", "latest revision is now")
	s.published("Spared", "good", 2)
}
