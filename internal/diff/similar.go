package diff

import (
	"cmp"
	"slices"
)

const (
	// phraseBytes is the size of the phrases by which lines are looked up: two or three
	// words, or four characters of a script without spaces.
	phraseBytes = 12
	// maxPhraseLines is how many removed lines can share a phrase before it says nothing of any.
	maxPhraseLines = 4
	// maxGuesses is how many removed lines an added one is compared with.
	maxGuesses = 2
)

// guess is a removed and an added line, by their indexes, and how many phrases they share.
type guess struct{ removed, added, phrases int }

// pairSimilarLines finds the lines that were edited as well as moved.
func (f *moveFinder) pairSimilarLines() {
	for _, g := range f.guesses() {
		a, b := &f.removed[g.removed], &f.added[g.added]
		if a.moved || b.moved {
			continue
		}
		if shared := f.sharedByMove(*a, *b); shared != nil {
			run := f.withEqualNeighbours(g.removed, g.added)
			f.pair(a, b, shared)
			f.pairRun(run)
		}
	}
}

// sharedByMove returns the stretches that two lines share; nil unless those are at least half of
// their text, and more than either line keeps where it stands.
func (f *moveFinder) sharedByMove(a, b changedLine) []edit {
	from, to := a.of(f.from), b.of(f.to)
	shared := between(whole(from, to), joinScraps(wordEdits(from, to, f.work), from))
	size, letters := 0, 0
	for i, e := range shared {
		size += e.from.size()
		letters += countLetters(e.from.of(from))
		shared[i] = e.within(edit{a.extent, b.extent})
	}
	if 4*size < a.size()+b.size() || letters < minMovedLetters || size < max(a.kept, b.kept)+minGain {
		return nil
	}
	return shared
}

// guesses returns the pairs of lines that are worth comparing, the likeliest first. Looking lines
// up by their phrases avoids comparing each with every other.
func (f *moveFinder) guesses() []guess {
	holders := map[uint64]phraseHolders{}
	f.eachWithPhrases(f.removed, longestPartner(f.added), func(i int, phrases []uint64) {
		for _, phrase := range phrases {
			holders[phrase] = holders[phrase].with(i)
		}
	})
	if len(holders) == 0 {
		return nil
	}

	var guesses []guess
	f.eachWithPhrases(f.added, longestPartner(f.removed), func(j int, phrases []uint64) {
		shared := map[int]int{}
		for _, phrase := range phrases {
			if h := holders[phrase]; h.count <= maxPhraseLines {
				for _, i := range h.lines[:h.count] {
					shared[int(i)]++
				}
			}
		}
		var own []guess
		for i, count := range shared {
			own = append(own, guess{i, j, count})
		}
		slices.SortFunc(own, likeliestFirst)
		guesses = append(guesses, own[:min(len(own), maxGuesses)]...)
	})
	slices.SortFunc(guesses, likeliestFirst)
	return guesses
}

func likeliestFirst(a, b guess) int {
	return cmp.Or(b.phrases-a.phrases, a.added-b.added, a.removed-b.removed)
}

// phraseHolders is the removed lines that have a phrase. Past maxPhraseLines they are only counted.
type phraseHolders struct {
	lines [maxPhraseLines]int32
	count int32
}

func (h phraseHolders) with(line int) phraseHolders {
	if h.count < maxPhraseLines {
		h.lines[h.count] = int32(line)
	}
	h.count++
	return h
}

// unexplained reports whether a line could have moved, and is more than slightly edited in place.
func (l changedLine) unexplained() bool {
	return !l.moved && !l.common && len(l.text) >= minMovedLetters && 4*l.kept < 3*l.size()
}

// longestPartner returns the size of the longest line that could share enough with one of these.
// When a sentence replaces a whole page, it spares reading most of that page.
func longestPartner(lines []changedLine) int {
	longest := 0
	for _, line := range lines {
		if line.unexplained() {
			longest = max(longest, line.size())
		}
	}
	return 3 * longest // sharing all of a third is sharing half of the two together
}

// eachWithPhrases visits the unexplained lines up to a size, for as long as a part of the budget
// lasts. The rest of it is left for comparing them.
func (f *moveFinder) eachWithPhrases(lines []changedLine, maxSize int, visit func(index int, phrases []uint64)) {
	share := max(f.work.tokens, 0) / 8
	reading := &budget{tokens: share}
	for i, line := range lines {
		if !line.unexplained() || line.size() > maxSize {
			continue
		}
		tokens, ok := tokenize(line.text, reading)
		if !ok {
			break
		}
		visit(i, phraseHashes(line.text, tokens))
	}
	f.work.tokens -= share - reading.tokens
}

// phraseHashes returns the distinct hashes of the phrases that start at a line's tokens. The hash is
// FNV-1a and has no seed, so that equal texts always give the same moves.
func phraseHashes(text string, tokens []token) []uint64 {
	const offsetBasis, prime = 14695981039346656037, 1099511628211
	phrases := make([]uint64, 0, len(tokens))
	for _, t := range tokens {
		if int(t.start)+phraseBytes > len(text) {
			break
		}
		hash := uint64(offsetBasis)
		for i := range phraseBytes {
			hash = (hash ^ uint64(text[int(t.start)+i])) * prime
		}
		phrases = append(phrases, hash)
	}
	slices.Sort(phrases)
	return slices.Compact(phrases)
}
