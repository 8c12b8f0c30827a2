package risk

import (
	"unicode"
	"unicode/utf8"
)

// token is a word, a number, or a run of one sign, such as "[[" or "!!!".
type token struct {
	text string
	// hash is the same however the token is capitalized.
	hash                      uint64
	letters, capitals, digits int
}

func (t token) isWord() bool { return t.letters > 0 }

// exactHash tells "word" from "Word" and "WORD".
func (t token) exactHash() uint64 { return mix(t.hash, rune(t.capitals)) }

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
			s.take(token{hash: mix(hashStart, first), letters: 1}, width)
		default:
			s.takeWord()
		}
		return true
	}
	return false
}

func (s *scanner) take(t token, length int) {
	t.text = s.rest[:length]
	s.token = t
	s.rest = s.rest[length:]
}

func (s *scanner) takeRunOf(sign rune) {
	t := token{hash: hashStart}
	for i, r := range s.rest {
		if r != sign {
			s.take(t, i)
			return
		}
		t.hash = mix(t.hash, r)
	}
	s.take(t, len(s.rest))
}

func (s *scanner) takeWord() {
	t := token{hash: hashStart}
	for i, r := range s.rest {
		// Most characters are these, and a save scans the whole page.
		if 'a' <= r && r <= 'z' {
			t.letters++
			t.hash = mix(t.hash, r)
			continue
		}
		switch kindOf(r) {
		case letter:
			t.letters++
		case capital:
			t.letters++
			t.capitals++
			r = unicode.ToLower(r)
		case digit:
			t.digits++
		default:
			s.take(t, i)
			return
		}
		t.hash = mix(t.hash, r)
	}
	s.take(t, len(s.rest))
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
