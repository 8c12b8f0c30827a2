package risk

import (
	"unicode"
	"unicode/utf8"
)

// word is a piece of text, with a hash that is the same however it is capitalized.
type word struct {
	text string
	hash uint64
}

// token is a word, a number, or a run of one sign, such as "[[" or "!!!".
type token struct {
	word
	letters, capitals, digits int
}

func (t *token) isWord() bool { return t.letters > 0 }

func (t *token) isMarkup() bool {
	switch t.text[0] {
	case '[', ']', '{', '}', '<', '>', '|', '=', '*', '#':
		return true
	}
	// Italics, bold, a signature and a rule.
	return t.text == "''" || t.text == "'''" || t.text == "~~~~" || t.text == "----"
}

// exactHash tells "word" from "Word" and "WORD".
func (t *token) exactHash() uint64 { return mix(t.hash, rune(t.capitals)) }

// The hash is FNV-1a over code points. Stored models hold its values, so it must stay as it is.
const (
	hashStart = 14695981039346656037
	hashPrime = 1099511628211
)

func mix(hash uint64, r rune) uint64 { return (hash ^ uint64(r)) * hashPrime }

// scanner cuts a text into tokens.
type scanner struct {
	rest  string
	token token
}

// next moves to the next token, and reports whether there is one.
func (s *scanner) next() bool {
	for s.rest != "" {
		if s.rest[0] == ' ' {
			s.rest = s.rest[1:]
			continue
		}
		first, width := utf8.DecodeRuneInString(s.rest)
		switch kindOf(first) {
		case space:
			s.rest = s.rest[width:]
			continue
		case sign:
			s.takeRunOf(first)
		case ideograph:
			s.take(width, mix(hashStart, first), 1, 0, 0)
		default:
			s.takeWord()
		}
		return true
	}
	return false
}

// take sets the token field by field, since copying a whole one would take most of a scan's time.
func (s *scanner) take(length int, hash uint64, letters, capitals, digits int) {
	s.token.text = s.rest[:length]
	s.token.hash = hash
	s.token.letters = letters
	s.token.capitals = capitals
	s.token.digits = digits
	s.rest = s.rest[length:]
}

func (s *scanner) takeRunOf(sign rune) {
	length, hash := len(s.rest), uint64(hashStart)
	for i, r := range s.rest {
		opensComment := i == 1 && sign == '<' && r == '!'
		if r != sign && !opensComment {
			length = i
			break
		}
		hash = mix(hash, r)
	}
	s.take(length, hash, 0, 0, 0)
}

func (s *scanner) takeWord() {
	hash := uint64(hashStart)
	var letters, capitals, digits int
	for i, r := range s.rest {
		// Most characters are these, and a save scans the whole page.
		if 'a' <= r && r <= 'z' {
			letters++
			hash = mix(hash, r)
			continue
		}
		switch kindOf(r) {
		case letter:
			letters++
		case capital:
			letters++
			capitals++
			r = unicode.ToLower(r)
		case digit:
			digits++
		default:
			s.take(i, hash, letters, capitals, digits)
			return
		}
		hash = mix(hash, r)
	}
	s.take(len(s.rest), hash, letters, capitals, digits)
}

// kind is a character's part in a token.
type kind uint8

const (
	sign kind = iota
	space
	letter
	capital
	digit
	// An ideograph is a word by itself, since its script has no spaces.
	ideograph
)

var asciiKinds = func() (kinds [utf8.RuneSelf]kind) {
	for r := range kinds {
		kinds[r] = lookUpKind(rune(r))
	}
	return kinds
}()

func kindOf(r rune) kind {
	if r < utf8.RuneSelf {
		return asciiKinds[r]
	}
	return lookUpKind(r)
}

func lookUpKind(r rune) kind {
	switch {
	case unicode.IsLower(r):
		return letter
	case unicode.IsUpper(r):
		return capital
	case unicode.Is(unicode.Han, r):
		return ideograph
	case unicode.IsLetter(r), unicode.IsMark(r):
		return letter
	case unicode.IsDigit(r):
		return digit
	case unicode.IsSpace(r):
		return space
	}
	return sign
}
