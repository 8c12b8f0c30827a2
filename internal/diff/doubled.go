package diff

import (
	"hash/maphash"
	"iter"
	"maps"
	"strings"
	"unicode/utf8"
)

// outcome is a region and where its merged text went.
type outcome struct {
	region
	merged extent
}

// maxPhrases is how many different phrases findDoubled watches.
const maxPhrases = 1 << 16

// findDoubled looks for a phrase that wanted adds and that the merged text has more often than
// either side. That happens when someone has already put back, elsewhere or spaced differently,
// what an undo would put back. It returns the first region where wanted adds such a phrase.
func findDoubled(outcomes []outcome, t texts, merged string) (region, bool) {
	// The copies that wanted adds, a region with one, and the merged text's lead over each side.
	type tally struct{ added, where, overWanted, overCurrent int32 }
	phrases := map[uint64]*tally{}
	for i, o := range outcomes {
		for phrase, n := range changedPhrases(o.ancestor.of(t.ancestor), o.wanted.of(t.wanted)) {
			p := phrases[phrase]
			if p == nil {
				if len(phrases) == maxPhrases {
					continue
				}
				p = &tally{}
				phrases[phrase] = p
			}
			if p.added += n; n > 0 {
				p.where = int32(i)
			}
		}
	}
	maps.DeleteFunc(phrases, func(_ uint64, p *tally) bool { return p.added <= 0 })
	if len(phrases) == 0 {
		return region{}, false
	}
	for _, o := range outcomes {
		for phrase, n := range changedPhrases(o.wanted.of(t.wanted), o.merged.of(merged)) {
			if p := phrases[phrase]; p != nil {
				p.overWanted += n
			}
		}
		for phrase, n := range changedPhrases(o.current.of(t.current), o.merged.of(merged)) {
			if p := phrases[phrase]; p != nil {
				p.overCurrent += n
			}
		}
	}
	first := len(outcomes)
	for _, p := range phrases {
		if p.overCurrent > 0 && p.overWanted > 0 {
			first = min(first, int(p.where))
		}
	}
	if first == len(outcomes) {
		return region{}, false
	}
	return outcomes[first].region, true
}

// changedPhrases yields the phrases of to with 1 and then those of from with -1, leaving out
// most that would cancel.
func changedPhrases(from, to string) iter.Seq2[uint64, int32] {
	return func(yield func(uint64, int32) bool) {
		if from == to {
			return
		}
		window := wordWindow(from, to)
		for i, text := range []string{window.to.of(to), window.from.of(from)} {
			for line := range strings.Lines(text) {
				if !phrasesOf(line, func(phrase uint64) bool { return yield(phrase, int32(1-2*i)) }) {
					return
				}
			}
		}
	}
}

// phraseWords is long enough that two people seldom write the same phrase by chance.
const phraseWords = 6

// phrasesOf yields a hash of each run of phraseWords words in a line, or of all its words if it
// has fewer. It goes by code points, which is close enough here and much faster.
func phrasesOf(line string, yield func(uint64) bool) bool {
	var phrase [phraseWords]uint64
	words := 0
	for i := 0; i < len(line); {
		start := i
		r, size := utf8.DecodeRuneInString(line[i:])
		c := classOf(r)
		for i += size; i < len(line); i += size {
			if r, size = utf8.DecodeRuneInString(line[i:]); !c.joins(classOf(r)) {
				break
			}
		}
		if c == blank || c == lineFeed || c == sign {
			continue
		}
		copy(phrase[:], phrase[1:])
		phrase[phraseWords-1] = maphash.String(hashSeed, line[start:i])
		if words++; words >= phraseWords && !yield(maphash.Comparable(hashSeed, phrase)) {
			return false
		}
	}
	return words == 0 || words >= phraseWords || yield(maphash.Comparable(hashSeed, phrase))
}
