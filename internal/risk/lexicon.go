package risk

import (
	"cmp"
	"math"
	"slices"
	"unicode"

	"github.com/stetwiki/stet/model"
)

// termKind is a kind of term that a lexicon weighs.
type termKind int

const (
	addedTerms termKind = iota
	// spellingTerms are the runs of three letters in the words that are new to the page. They tell of a word that no
	// lexicon has.
	spellingTerms
	summaryTerms
	termKinds
)

// terms has an edit's different terms of each kind, as hashes.
type terms [termKinds][]uint32

func (t *terms) addWords(kind termKind, words []word) {
	t[kind] = make([]uint32, len(words))
	for i, w := range words {
		t[kind][i] = shorten(mix(w.hash, rune(kind)))
	}
}

const mostSpellings = 300

func (t *terms) addSpellings(words []word) {
	seen := newBag(min(8*len(words), mostSpellings))
	for _, w := range words {
		first, second := rune(0), ' '
		for _, r := range w.text + " " {
			third := unicode.ToLower(r)
			hash := mix(mix(mix(mix(hashStart, first), second), third), rune(spellingTerms))
			if first != 0 && seen.add(hash) {
				t[spellingTerms] = append(t[spellingTerms], shorten(hash))
			}
			if len(t[spellingTerms]) == mostSpellings {
				return
			}
			first, second = second, third
		}
	}
}

// lexicon has, for each term that it knows, the log-odds by which edits with it were reverted more often than others.
type lexicon map[uint32]float32

// complete returns an edit's features, with those that come from its terms.
func (l lexicon) complete(d *description) features {
	f := d.features
	for kind, into := range [termKinds]struct{ worst, mean feature }{
		addedTerms:    {worstWord, meanWord},
		spellingTerms: {worstSpelling, meanSpelling},
		summaryTerms:  {worstSummaryWord, meanSummaryWord},
	} {
		if len(d.terms[kind]) == 0 {
			continue
		}
		var worst, sum float32
		for _, term := range d.terms[kind] {
			weight := l[term]
			worst = max(worst, weight)
			sum += weight
		}
		f[into.worst] = worst
		f[into.mean] = sum / float32(len(d.terms[kind]))
		if termKind(kind) == addedTerms {
			f[sumWord] = sum / float32(math.Sqrt(float64(len(d.terms[kind]))))
		}
	}
	return f
}

const (
	// fewestAuthors must have used a term before a lexicon holds it, so that none tells of one author's words.
	fewestAuthors = 5
	// doubt is how many average authors are added to those who used a term.
	doubt = 4
)

// usage is how the edits with one term fared. Each author counts once, with their first such edit.
type usage struct {
	authors, reverted float64
	lastAuthor        model.ID
}

func learnLexicon(examples Examples) lexicon {
	byAuthor := slices.Clone(examples)
	slices.SortStableFunc(byAuthor, func(a, b *Example) int { return cmp.Compare(a.author, b.author) })
	l := lexicon{}
	for kind := range termKinds {
		usages, all := countUsages(byAuthor, kind)
		usual := (all.reverted + 1) / (all.authors + 2)
		for term, u := range usages {
			if u.authors >= fewestAuthors {
				l[term] = float32(logOdds((u.reverted+doubt*usual)/(u.authors+doubt)) - logOdds(usual))
			}
		}
	}
	return l
}

// countUsages returns the usage of each term of one kind, and their sum.
func countUsages(byAuthor Examples, kind termKind) (usages map[uint32]usage, all usage) {
	usages = map[uint32]usage{}
	for _, e := range byAuthor {
		for _, term := range e.terms[kind] {
			u, used := usages[term]
			if used && u.lastAuthor == e.author {
				continue
			}
			usages[term] = usage{authors: u.authors + 1, reverted: u.reverted + e.label(), lastAuthor: e.author}
			all.authors++
			all.reverted += e.label()
		}
	}
	return usages, all
}
