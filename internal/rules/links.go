package rules

import (
	"iter"
	"slices"
	"strings"
	"unicode"
)

// newLinks returns the external links in some lines that the old text has nowhere, each once.
func newLinks(oldText string, lines []string) []string {
	var links []string
	isNew := map[string]bool{}
	for _, line := range lines {
		for link := range externalLinks(line) {
			if !isNew[link] {
				isNew[link] = true
				links = append(links, link)
			}
		}
	}
	if len(links) == 0 {
		return nil
	}
	for link := range externalLinks(oldText) {
		delete(isNew, link)
	}
	return slices.DeleteFunc(links, func(link string) bool { return !isNew[link] })
}

// externalLinks yields a text's web and FTP addresses, and those written as [//host].
func externalLinks(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := text; ; {
			before, after, found := strings.Cut(rest, "//")
			if !found {
				return
			}
			scheme, ok := schemeAtEnd(before)
			if !ok {
				rest = after
				continue
			}
			size := strings.IndexFunc(after, endsLink)
			if size < 0 {
				size = len(after)
			}
			address := trimPunctuation(after[:size])
			if address != "" && !yield(rest[len(before)-len(scheme):len(before)+len("//")+len(address)]) {
				return
			}
			rest = after[size:]
		}
	}
}

func schemeAtEnd(text string) (string, bool) {
	for _, scheme := range [...]string{"https:", "http:", "ftp:", "ftps:"} {
		if start := len(text) - len(scheme); start >= 0 && strings.EqualFold(text[start:], scheme) {
			return scheme, true
		}
	}
	return "", strings.HasSuffix(text, "[")
}

func endsLink(r rune) bool {
	switch r {
	case '<', '>', '[', ']', '{', '}', '|', '"':
		return true
	}
	return unicode.IsSpace(r)
}

// trimPunctuation drops what belongs to the sentence around an address.
func trimPunctuation(address string) string {
	if strings.Contains(address, "(") {
		return strings.TrimRight(address, ".,;:!?'")
	}
	return strings.TrimRight(address, ".,;:!?')")
}
