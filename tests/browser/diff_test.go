package browser

import (
	"fmt"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/stetwiki/stet/tests/harness"
)

// paragraph is long enough to fill a window by itself, with a word in its middle.
func paragraph(name, middle string) string {
	var words strings.Builder
	for i := range 900 {
		fmt.Fprintf(&words, "%s%d ", name, i)
		if i == 700 {
			words.WriteString(middle + " ")
		}
	}
	return words.String() + "end."
}

// inSight is a condition: the first element that a selector picks can be read without scrolling.
const inSight = `[document.querySelector(%s)?.getBoundingClientRect()].every((box) =>
	box?.top >= main.getBoundingClientRect().top && box.bottom <= document.querySelector('.decide').getBoundingClientRect().top)`

func longDiff(s *scene) {
	s.start()
	article := func(word string) string {
		lines := []string{"Lead.", "== Early =="}
		for i := range 40 {
			lines = append(lines, fmt.Sprint("Line ", i))
		}
		return strings.Join(append(lines, "=== Late ===", "a", "b", paragraph("before", ""), paragraph("w", word), "Last."), "\n")
	}
	b := s.open(s.admin, s.pending("Rocket", article("safe"), article("deadly")))
	b.until(inSight, "ins")
	b.seesAll(".diff :is(.section, .position)", "1 change", "Late")
	b.seesAll(".fold button", "Show 44 unchanged lines", "↑ 10 more")

	b.click(".fold button", "10 more")
	b.sees(".text", "Line 32")
	b.click(".fold button", "Show 34")
	b.sees(".text", "Lead.")
	b.seesAll(".fold")
	b.click(".text:has(ins) .folded", "")
	b.sees(".text:has(ins)", "w350 w351")
}

func unseenChanges(s *scene) {
	s.start()
	article := func(word string) string {
		var text strings.Builder
		for i := range 8 {
			fmt.Fprintf(&text, "== Part %d ==\na%[1]d\nb%[1]d\nIt is %s.\nc%[1]d\nd%[1]d\ne%[1]d\nf%[1]d\n", i, word)
		}
		return text.String()
	}
	b := s.open(s.admin, s.pending("Far", article("so"), article("not")))
	b.seesAll(".position", "8 changes")
	b.press("nn")
	b.seesAll(".position", "Change 2 of 8")
	b.press("p")
	b.seesAll(".position", "Change 1 of 8")

	// Each press shows more, and only the one after the last change accepts.
	pressUntilAllIsSeen := func(title string) (presses int) {
		s.Helper()
		b.sees(".to-see", "not seen yet")
		for b.eval(`document.querySelector('.to-see').textContent`) != "" {
			before := b.eval(`main.scrollTop`)
			b.decide("a")
			b.until(`main.scrollTop > %s`, before)
			b.sees(".decide button[aria-disabled=false] kbd", "a")
			presses++
		}
		harness.Equal(s.T, s.admin.Page(title, "pending { count }").Get("pending.count"), "1")
		b.decide("a")
		b.sees("#toast", "Accepted "+title)
		return presses
	}
	// Jumping to the end passes over the middle.
	b.eval(`main.scrollTop = 1e6`)
	b.until(inSight, ".lines > .row:nth-last-child(1 of :has(ins))")
	b.eval(`new Promise(requestAnimationFrame).then(() => main.scrollTop = 0)`)
	pressUntilAllIsSeen("Far")

	// One change can be higher than the window.
	b.goTo(s.pending("Tall", "Short.", "Short.\n"+paragraph("w", "")))
	if presses := pressUntilAllIsSeen("Tall"); presses < 2 {
		s.Errorf("%d presses showed a paragraph of three windows", presses)
	}
}

func movedText(s *scene) {
	s.start()
	const rest = "First of all.\n\nSecond of all.\n\nThird of all."
	stays := paragraph("stays", "") + paragraph("too", "")
	b := s.open(s.admin, s.pending("Moved", paragraph("w", "is")+"\n\n"+rest+"\n\n"+stays, rest+"\n\n"+stays+"\n\n"+paragraph("w", "is not")))
	b.until(`[...document.querySelectorAll('[data-move]')].map((e) => e.dataset.move).join() === 'Moved away,Moved here'`)
	b.until(`[...document.querySelectorAll(':is(ins, del):not(.moved)')].map((e) => e.textContent).join('').trim() === 'not'`)
}

// tinyWindow has the size of a laptop's window at a zoom of 400%, where floating bars would leave no room to read.
func tinyWindow(s *scene) {
	s.start()
	b := s.open(s.admin, "/")
	b.do(chromedp.EmulateViewport(320, 200))
	// The toast of one decision can lie over the next page's change.
	b.eval(`toast.append(Object.assign(document.createElement('p'), { innerText: '1\n2\n3\n4\n5' }))`)
	b.goTo(s.pending("Tiny", "one", "two"))
	b.sees(".decide button[aria-disabled=false] kbd", "a")
	b.seesAll(".to-see", "1 change not seen yet")
	b.decide("a")
	b.seesAll(".to-see", "")
	b.decide("a")
	b.sees("#toast", "Accepted Tiny")
}

func behindADialog(s *scene) {
	s.start()
	b := s.open(s.admin, s.pending("Covered", "Short.", "Short.\n"+paragraph("w", "")))
	b.sees(".to-see", "not seen yet")
	b.press("?")
	b.sees("dialog", "")
	// A window that is high enough for all of the change, for much longer than a glance.
	b.do(chromedp.EmulateViewport(1280, 3000))
	b.eval(`new Promise((resolve) => setTimeout(resolve, 500))`)
	b.sees(".to-see", "not seen yet")
	b.press(escape)
	b.seesAll(".to-see", "")
}
