package risk

import (
	"math"
	"slices"

	"github.com/stetwiki/stet/model"
)

// trust is how much of what the trees have learnt is kept. Part of it holds only for the pages and the years that they
// saw, while the built-in weights hold anywhere.
const trust = 0.7

// Train learns from the older examples how to correct the built-in weights. It then calibrates the scores on the
// held-out ones, which leaves their order as it is. The examples must have no Shortage. Progress is called often, and
// its error ends the training.
func Train(examples Examples, progress func(done, total int) error) (*Model, error) {
	older, heldOut := examples.Split()
	corrections, err := boost(lessonsOf(older), progress)
	if err != nil {
		return nil, err
	}
	for _, t := range corrections {
		t.scale(trust)
	}
	m := &Model{trees: slices.Concat(builtIn.trees, corrections), lexicon: learnLexicon(older)}
	m.calibrate(heldOut)
	return m, nil
}

// lessonsOf starts each example at what the built-in weights give it.
func lessonsOf(examples Examples) []lesson {
	editsBy := map[model.ID]float64{}
	for _, e := range examples {
		editsBy[e.author]++
	}
	lessons := make([]lesson, len(examples))
	for i, f := range featuresAsIfUnseen(examples) {
		e := examples[i]
		// A few regulars make most edits, and would otherwise drown out the newcomers whom reviewers see.
		weight := 1 / math.Sqrt(editsBy[e.author])
		lessons[i] = lesson{features: f, label: e.label(), weight: weight, margin: builtIn.weigh(&f, &weights{})}
	}
	base := bestBase(lessons, 1)
	for i := range lessons {
		lessons[i].margin += base
	}
	return lessons
}

const folds = 5

// featuresAsIfUnseen weighs each stretch of the examples by a lexicon of the other stretches. A lexicon knows the fate
// of the edits that it was learnt from, so the trees would come to trust it too much.
func featuresAsIfUnseen(examples Examples) []features {
	rows := make([]features, len(examples))
	for fold := range folds {
		first, end := fold*len(examples)/folds, (fold+1)*len(examples)/folds
		others := learnLexicon(slices.Concat(examples[:first], examples[end:]))
		for i := first; i < end; i++ {
			rows[i] = others.complete(&examples[i].description)
		}
	}
	return rows
}
