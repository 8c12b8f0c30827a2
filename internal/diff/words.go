package diff

import "strings"

const (
	// margin is how many unchanged bytes around the changes take part in a comparison of words.
	margin = 256
	// setupTokens is the cost of starting such a comparison.
	setupTokens = 32
)

// wordEdits returns the edits, in bytes, between two texts. Only tokens are matched: were blanks
// matched too, they would hold unrelated words against each other.
func wordEdits(from, to string, work *budget) []edit {
	if from == to {
		return nil
	}
	if from == "" || to == "" || work.tokens <= 0 {
		return []edit{whole(from, to)}
	}
	work.tokens -= setupTokens
	window := wordWindow(from, to)
	from, to = window.from.of(from), window.to.of(to)
	a, okA := tokenize(from, work)
	b, okB := tokenize(to, work)
	if !okA || !okB {
		return []edit{window}
	}
	words := newAlphabet(len(a))
	aSymbols, bSymbols := symbolsOf(from, a, words), symbolsOf(to, b, words)
	changes := align(aSymbols, bSymbols, words.size(), work)

	// Whatever differs between one pair of matched tokens and the next is an edit.
	var edits []edit
	for i, j := 0, 0; i <= len(a); i, j = i+1, j+1 {
		tokens := edit{extent{i, i}, extent{j, j}}
		if len(changes) > 0 && changes[0].from.start == i {
			tokens, changes = changes[0], changes[1:]
		}
		e := edit{withBlanks(tokens.from, a, len(from)), withBlanks(tokens.to, b, len(to))}
		if e.from.of(from) != e.to.of(to) {
			edits = append(edits, withoutCommonBlanks(e, from, to))
		}
		i, j = tokens.from.end, tokens.to.end
	}
	settle(edits, from, to)
	for i := range edits {
		edits[i] = edits[i].within(window)
	}
	return edits
}

// wordWindow leaves out most of what two texts have in common at either end.
func wordWindow(from, to string) edit {
	prefix, suffix := commonEnds(from, to)
	start, end := max(prefix-margin, 0), min(len(from)-suffix+margin, len(from))
	for !splitsTokens(from, start) {
		start--
	}
	for !splitsTokens(from, end) {
		end++
	}
	return whole(from, to).widened(-start, end-len(from))
}

func symbolsOf(text string, tokens []token, words *alphabet) []symbol {
	symbols := make([]symbol, len(tokens))
	for i, t := range tokens {
		symbols[i] = words.symbol(text[t.start:t.end])
	}
	return symbols
}

// withBlanks returns the bytes of a run of tokens and of the blanks on both sides of it.
func withBlanks(run extent, tokens []token, size int) extent {
	bytes := extent{0, size}
	if run.start > 0 {
		bytes.start = int(tokens[run.start-1].end)
	}
	if run.end < len(tokens) {
		bytes.end = int(tokens[run.end].start)
	}
	return bytes
}

func withoutCommonBlanks(e edit, from, to string) edit {
	same := func(i, j int) bool {
		return e.from.size() > 0 && e.to.size() > 0 && from[i] == to[j] && (from[i] == ' ' || from[i] == '\t')
	}
	for same(e.from.start, e.to.start) && endsCharacter(from, e.from.start) && endsCharacter(to, e.to.start) {
		e = e.widened(-1, 0)
	}
	for same(e.from.end-1, e.to.end-1) && startsCharacter(from, e.from.end-1) && startsCharacter(to, e.to.end-1) {
		e = e.widened(0, -1)
	}
	return e
}

// settle moves each plain insertion or removal up to the start of its line if it then covers
// whole lines, so that a new list item is "* b\n" rather than "b\n* ".
func settle(edits []edit, from, to string) {
	floor := 0
	for i, e := range edits {
		if text, run, ok := e.oneSided(from, to); ok && strings.Contains(run.of(text), "\n") {
			kept := from[floor:e.from.start]
			head := kept[lineStart(kept, len(kept)):]
			moved := e.widened(len(head), -len(head))
			if strings.HasSuffix(run.of(text), "\n"+head) &&
				startsLine(from, moved.from.start) && startsLine(to, moved.to.start) {
				edits[i] = moved
			}
		}
		floor = edits[i].from.end
	}
}

// oneSided returns, for an edit that only inserts or only removes, the text and range concerned.
func (e edit) oneSided(from, to string) (string, extent, bool) {
	if e.from.size() == 0 {
		return to, e.to, true
	}
	return from, e.from, e.to.size() == 0
}

// shortWord is the size in bytes up to which a word may be shared by chance.
const shortWord = 6

// joinScraps joins edits that have only scraps between them: signs and the like, or a short word
// that two rewritten passages share by chance.
func joinScraps(edits []edit, from string) []edit {
	const passage = 24 // bytes
	rewrites := func(e edit) bool { return max(e.from.size(), e.to.size()) >= passage }
	joined := edits[:0]
	for _, e := range edits {
		if n := len(joined) - 1; n >= 0 {
			kept := from[joined[n].from.end:e.from.start]
			if len(kept) <= shortWord && !strings.Contains(kept, "\n") &&
				(!holdsWord(kept) || rewrites(joined[n]) && rewrites(e)) {
				joined[n] = joined[n].through(e)
				continue
			}
		}
		joined = append(joined, e)
	}
	return joined
}
