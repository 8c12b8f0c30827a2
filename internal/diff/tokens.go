package diff

import (
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// class is the part that a character (a grapheme cluster) plays in forming words.
type class uint8

const (
	blank     class = iota // between tokens
	lineFeed               // a token
	sign                   // punctuation or a symbol: a token each
	letter                 // of a script that spaces its words, or a digit: a run is a token
	katakana               // a run is a token
	ideograph              // Han or hiragana: a token each, and about half a word
	unspaced               // of an alphabet written without spaces: a token each
)

var unspacedScripts = []*unicode.RangeTable{
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan,
	unicode.Tai_Le, unicode.New_Tai_Lue, unicode.Tai_Tham, unicode.Tai_Viet,
	unicode.Javanese, unicode.Balinese,
}

func classOf(r rune) class {
	switch {
	case 'a' <= r && r <= 'z', 'A' <= r && r <= 'Z', '0' <= r && r <= '9', r == '_':
		return letter
	case r == ' ', r == '\t':
		return blank
	case r == '\n', r == '\r':
		return lineFeed
	case r < utf8.RuneSelf:
		return sign
	case 0x4E00 <= r && r <= 0x9FFF, 0x3041 <= r && r <= 0x3096:
		return ideograph
	case unicode.IsSpace(r):
		return blank
	case !unicode.IsLetter(r) && !unicode.IsNumber(r):
		return sign
	case r < 0x0E00:
		return letter
	case unicode.In(r, unspacedScripts...):
		return unspaced
	case r == 'ー', unicode.Is(unicode.Katakana, r):
		return katakana
	case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Yi):
		return ideograph
	}
	return letter
}

// joins reports whether characters of these two classes belong to one token.
func (c class) joins(next class) bool {
	return c == next && (c == letter || c == katakana)
}

// standsAlone reports whether r is one of the common code points that never form a character
// with each other. Between two of them the full rules, which are slow, need not be consulted.
func standsAlone(r rune) bool {
	switch {
	case r < 0x0300: // Latin
		return r != '\r'
	case r < 0x2000: // Greek, Cyrillic, Thai consonants
		return 0x0370 <= r && r <= 0x0482 || 0x0E01 <= r && r <= 0x0E30
	case r < 0x4E00: // punctuation, kana
		return 0x2010 <= r && r <= 0x2027 || 0x3000 <= r && r <= 0x3029 ||
			0x3041 <= r && r <= 0x3096 || 0x30A0 <= r && r <= 0x30FF
	}
	return r <= 0x9FFF || 0xAC00 <= r && r <= 0xD7A3 || 0xFF01 <= r && r <= 0xFF5E // Han, Hangul, full width
}

// firstCharacter returns the size and class of the character that starts a text, and whether it
// took the full rules to find its end.
func firstCharacter(text string) (size int, c class, slow bool) {
	r, size := utf8.DecodeRuneInString(text)
	if size == len(text) {
		return size, classOf(r), false
	}
	if next, _ := utf8.DecodeRuneInString(text[size:]); standsAlone(r) && standsAlone(next) {
		return size, classOf(r), false
	}
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text, -1)
	if c = classOf(r); c == blank && len(cluster) > size {
		c = sign // a space that carries a mark
	}
	return len(cluster), c, true
}

// token is a word, a sign or a line feed, by its offsets.
type token struct{ start, end int32 }

// lineFeedTokens is the added cost of a line. A great many short lines have been compared once
// already, and would take as long again for little gain.
const lineFeedTokens = 8

// tokenize splits a text into tokens, or reports that the budget does not reach.
func tokenize(text string, work *budget) ([]token, bool) {
	tokens := make([]token, 0, min(len(text)/4+1, max(work.tokens, 0)))
	previous := blank
	for i := 0; i < len(text); {
		if work.tokens <= 0 {
			return nil, false
		}
		size, c, slow := firstCharacter(text[i:])
		if slow {
			work.tokens -= 1 + size/2
		}
		if c == lineFeed {
			work.tokens -= lineFeedTokens
		}
		if previous.joins(c) {
			tokens[len(tokens)-1].end += int32(size)
		} else if c != blank {
			tokens = append(tokens, token{int32(i), int32(i + size)})
			work.tokens--
		}
		i, previous = i+size, c
	}
	return tokens, true
}

// splitsTokens reports whether offset is sure to lie between tokens, going by its neighbours alone.
func splitsTokens(text string, offset int) bool {
	if offset == 0 || offset == len(text) {
		return true
	}
	if !utf8.RuneStart(text[offset]) {
		return false
	}
	before, _ := utf8.DecodeLastRuneInString(text[:offset])
	after, _ := utf8.DecodeRuneInString(text[offset:])
	return standsAlone(before) && standsAlone(after) && !classOf(before).joins(classOf(after))
}

// holdsWord reports whether a text has a line feed or a whole word. Where a script does not show
// its words, two ideographs or four letters count as one.
func holdsWord(text string) bool {
	quarters := 0
	for text != "" && quarters < 4 {
		size, c, _ := firstCharacter(text)
		switch c {
		case lineFeed, letter, katakana:
			return true
		case ideograph:
			quarters += 2
		case unspaced:
			quarters++
		case blank, sign:
		}
		text = text[size:]
	}
	return quarters >= 4
}

// countLetters measures how much a text says: it counts letters and digits, and an ideograph as two.
func countLetters(text string) int {
	count := 0
	for _, r := range text {
		switch classOf(r) {
		case letter, katakana, unspaced:
			count++
		case ideograph:
			count += 2
		case blank, lineFeed, sign:
		}
	}
	return count
}

// endsCharacter reports whether no mark is attached to the space or tab at offset.
func endsCharacter(text string, offset int) bool {
	size, _, _ := firstCharacter(text[offset:])
	return size == 1
}

// startsCharacter reports whether the space or tab at offset is free of the code point before
// it. A few, such as the Arabic number sign, attach to whatever follows.
func startsCharacter(text string, offset int) bool {
	_, before := utf8.DecodeLastRuneInString(text[:offset])
	size, _, _ := firstCharacter(text[offset-before:])
	return before == 0 || size == before
}
