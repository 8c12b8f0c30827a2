package risk

import "strings"

// mostWords is how many different words of a text are weighed.
const mostWords = 200

// counts are of tokens, by their kind.
type counts struct {
	tokens, words, numbers int
	// markup counts the signs of links, templates, tags, tables and headings, and links those of links alone.
	markup, links int
	webLinks      int
}

// add counts a token, or with -1 takes it off again.
func (c *counts) add(t *token, times int) {
	c.tokens += times
	switch {
	case t.isWord():
		c.words += times
	case t.digits > 0:
		c.numbers += times
	case t.text == "//":
		c.webLinks += times
	case t.isMarkup():
		c.markup += times
	}
	if t.text == "[[" {
		c.links += times
	}
}

// wording sums up the tokens that an edit adds, or those of its summary.
type wording struct {
	counts
	letters, capitals int
	// shouted counts the words that are all in capitals, and lowercase those that have none.
	shouted, lowercase int
	exclamations       int
	// longestRun is of one character, and longestWord is in letters.
	longestRun, longestWord int
	// distinct has the first mostWords different words.
	distinct []word
	seen     *bag
}

// newWording has room for the words of a text.
func newWording(text string) *wording {
	room := min(likelyWords(text), mostWords)
	return &wording{distinct: make([]word, 0, room), seen: newBag(room)}
}

func likelyWords(text string) int { return len(text)/6 + 4 }

func wordingOf(text string) *wording {
	w := newWording(text)
	for s := (scanner{rest: text}); s.next(); {
		w.add(&s.token)
	}
	return w
}

func (w *wording) add(t *token) {
	w.counts.add(t, 1)
	switch {
	case t.isWord():
		w.addWord(t)
	case t.digits == 0 && !t.isMarkup() && t.text != "//":
		w.longestRun = max(w.longestRun, longestRun(t.text))
		w.exclamations += strings.Count(t.text, "!") + strings.Count(t.text, "！")
	}
}

func (w *wording) addWord(t *token) {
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
		w.distinct = append(w.distinct, t.word)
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
func (w *wording) absentFrom(text string) []word {
	wanted := newBag(4 * len(w.distinct))
	for _, each := range w.distinct {
		wanted.add(each.hash)
	}
	left := len(w.distinct)
	for s := (scanner{rest: text}); left > 0 && s.next(); {
		if wanted.take(s.token.hash) {
			left--
		}
	}
	absent := make([]word, 0, left)
	for _, each := range w.distinct {
		if wanted.take(each.hash) {
			absent = append(absent, each)
		}
	}
	return absent
}
