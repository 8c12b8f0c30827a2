package wikitext

import "strings"

// cutRedirect returns a redirect's target and the text after it, or else "" and the whole text.
func (s *Syntax) cutRedirect(text string) (target, rest string) {
	link, rest := s.cutRedirectLink(text)
	target = pageName(link)
	if target == "" {
		return "", text
	}
	return strings.Clone(target), rest
}

// RedirectFragment returns the section that a redirect leads to, or "".
func (s *Syntax) RedirectFragment(text string) string {
	link, _ := s.cutRedirectLink(text)
	_, fragment := CutFragment(link)
	return strings.Join(strings.Fields(strings.ReplaceAll(fragment, "_", " ")), " ")
}

// RedirectWords are those that start a redirect.
func (s *Syntax) RedirectWords() []string { return s.redirect }

// cutRedirectLink returns "" for a text that starts with no redirect.
func (s *Syntax) cutRedirectLink(text string) (link, rest string) {
	word, rest, _ := strings.Cut(strings.TrimLeft(text, spaces), "[[")
	word = strings.TrimSuffix(strings.TrimRight(word, spaces), ":")
	if !isOneOf(strings.TrimRight(word, spaces), s.redirect) {
		return "", text
	}
	link, rest, ok := strings.Cut(rest, "]]")
	if !ok || strings.Contains(link, "\n") {
		return "", text
	}
	link, _, _ = strings.Cut(link, "|")
	return strings.TrimPrefix(strings.TrimLeft(decodePercents(link), " _"), ":"), rest
}
