package diff

import (
	"slices"
	"strings"
)

const (
	// maxBorrowed is how many kept bytes a diff gives up, at most, to show one line as a whole.
	maxBorrowed = 16
	// maxMendedBytes is the size of the largest block that is worth comparing twice for that.
	maxMendedBytes = 16 << 10
)

// setBorrowersAside mends the diff of a line that was edited while a neighbour was added or
// removed. The shortest diff lets that neighbour borrow from it whatever they happen to share, as
// in "Two[ too.\nThree].", and so mixes up two lines and their authors.
func (c comparison) setBorrowersAside(b *block) {
	if b.from.size() == 0 || b.to.size() == 0 || b.from.size()+b.to.size() > maxMendedBytes || c.work.tokens <= 0 {
		return
	}
	breaksLine := func(e edit) bool {
		return strings.Contains(e.from.of(c.from), "\n") || strings.Contains(e.to.of(c.to), "\n")
	}
	if !slices.ContainsFunc(b.words, breaksLine) {
		return
	}
	links := c.linksOf(*b)
	removed := borrowers(c.from, links, func(l link) (own, other extent) { return l.from, l.to })
	added := borrowers(c.to, links, func(l link) (own, other extent) { return l.to, l.from })
	if len(removed)+len(added) == 0 {
		return
	}

	mended := block{edit: b.edit, asideFrom: setAside(b.asideFrom, removed...), asideTo: setAside(b.asideTo, added...)}
	mended.words = c.wordsOf(mended)
	// A line that was really split or joined would lose more.
	if removedBytes(mended.words)-removedBytes(b.words) <= maxBorrowed*(len(removed)+len(added)) {
		*b = mended
	}
}

// link is an old and a new line that have kept text in common.
type link struct {
	edit
	letters int // in that text
}

// linksOf returns the links of a block, in order.
func (c comparison) linksOf(b block) []link {
	var links []link
	var lines edit
	for _, kept := range between(b.edit, b.words) {
		for text := range strings.Lines(kept.from.of(c.from)) {
			if kept.from.start >= lines.from.end {
				lines.from = lineAround(c.from, kept.from.start)
			}
			if kept.to.start >= lines.to.end {
				lines.to = lineAround(c.to, kept.to.start)
			}
			if len(links) == 0 || links[len(links)-1].edit != lines {
				links = append(links, link{edit: lines})
			}
			links[len(links)-1].letters += countLetters(text)
			kept = kept.widened(-len(text), 0)
		}
	}
	return links
}

// borrowers returns the lines of one text that are mostly changed, and keep only a lesser part of
// one line of the other text. sides tells a link's line in this text from its line in the other.
func borrowers(text string, links []link, sides func(link) (own, other extent)) []extent {
	var found []extent
	for i, l := range links {
		own, other := sides(l)
		onlyLink, lesserPart := true, false
		for _, n := range []int{i - 1, i + 1} {
			if n < 0 || n == len(links) {
				continue
			}
			neighbourOwn, neighbourOther := sides(links[n])
			onlyLink = onlyLink && neighbourOwn != own
			lesserPart = lesserPart || neighbourOther == other && links[n].letters > l.letters
		}
		if onlyLink && lesserPart && 2*l.letters < countLetters(own.of(text)) {
			found = append(found, own)
		}
	}
	return found
}

func removedBytes(edits []edit) int {
	size := 0
	for _, e := range edits {
		size += e.from.size()
	}
	return size
}
