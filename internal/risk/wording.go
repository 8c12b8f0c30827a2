package risk

import "strings"

// mostWords is how many different words of a text are weighed.
const mostWords = 200

// wording sums up some tokens: those that an edit adds, those that it removes, or its summary.
type wording struct {
	tokens, words, numbers int
	letters, capitals      int
	// shouted counts the words that are all in capitals, and lowercase those that have none.
	shouted, lowercase int
	// markup counts the signs of links, templates, tags, tables and headings, and links those of links alone.
	markup, links          int
	webLinks, exclamations int
	// longestRun is of one character, and longestWord is in letters.
	longestRun, longestWord int
	// distinct has the first mostWords different words.
	distinct []token
	seen     *bag
}

func newWording() *wording { return &wording{seen: newBag()} }

func wordingOf(text string) *wording {
	w := newWording()
	for s := (scanner{rest: text}); s.next(); {
		w.add(s.token)
	}
	return w
}

func (w *wording) add(t token) {
	w.tokens++
	switch {
	case t.isWord():
		w.addWord(t)
	case t.digits > 0:
		w.numbers++
	case t.text == "[[":
		w.markup++
		w.links++
	case t.text == "//":
		w.webLinks++
	case strings.IndexByte("[]{}<>|=*#", t.text[0]) >= 0, t.text == "''", t.text == "'''":
		w.markup++
	default:
		w.longestRun = max(w.longestRun, longestRun(t.text))
		w.exclamations += strings.Count(t.text, "!")
	}
}

func (w *wording) addWord(t token) {
	w.words++
	w.letters += t.letters
	w.capitals += t.capitals
	if t.capitals == t.letters && t.letters > 1 {
		w.shouted++
	}
	if t.capitals == 0 {
		w.lowercase++
	}
	w.longestWord = max(w.longestWord, t.letters)
	w.longestRun = max(w.longestRun, longestRun(t.text))
	if len(w.distinct) < mostWords && w.seen.add(t.hash) {
		w.distinct = append(w.distinct, t)
	}
}

func longestRun(text string) int {
	longest, run := 0, 0
	var previous rune
	for _, r := range text {
		if r != previous {
			run = 0
		}
		run++
		previous = r
		longest = max(longest, run)
	}
	return longest
}

// absentFrom lists the distinct words that a text lacks.
func (w *wording) absentFrom(text string) []token {
	wanted := newBag()
	for _, word := range w.distinct {
		wanted.add(word.hash)
	}
	left := len(w.distinct)
	for s := (scanner{rest: text}); left > 0 && s.next(); {
		if wanted.take(s.token.hash) {
			left--
		}
	}
	absent := make([]token, 0, left)
	for _, word := range w.distinct {
		if wanted.take(word.hash) {
			absent = append(absent, word)
		}
	}
	return absent
}
