package risk

import (
	"fmt"
	"slices"
	"time"

	"github.com/stetwiki/stet/model"
)

// Example is an edit with what became of it. It holds no text.
type Example struct {
	description
	at       time.Time
	author   model.ID
	reverted bool
}

func (e *Example) label() float64 {
	if e.reverted {
		return 1
	}
	return 0
}

// Examples are oldest first.
type Examples []*Example

// Add appends an edit, unless a part of it is unknown.
func (examples *Examples) Add(e *Edit, author model.ID, reverted bool) {
	if e.Unknown == (Unknown{}) {
		*examples = append(*examples, &Example{description: describe(e), at: e.At, author: author, reverted: reverted})
	}
}

// Tally counts some edits by what became of them.
type Tally struct{ Lasted, Reverted int }

// Edits is the sum.
func (t Tally) Edits() int { return t.Lasted + t.Reverted }

// Tally counts the examples.
func (examples Examples) Tally() (t Tally) {
	for _, e := range examples {
		if e.reverted {
			t.Reverted++
		} else {
			t.Lasted++
		}
	}
	return t
}

// Since is the time of the oldest example. There must be one.
func (examples Examples) Since() time.Time { return examples[0].at }

// Split holds out the newest fifth, on which a model is measured.
func (examples Examples) Split() (older, heldOut Examples) {
	cut := len(examples) - len(examples)/5
	return examples[:cut], examples[cut:]
}

// Training needs this many edits that were reverted, and as many that lasted.
const (
	fewestToLearnFrom = 100
	fewestToMeasureOn = 20
)

// Shortage says what keeps the examples from being enough to train on. It is empty if they are.
func (examples Examples) Shortage() string {
	older, heldOut := examples.Split()
	for _, part := range []struct {
		name   string
		has    Tally
		fewest int
	}{{"older four fifths need", older.Tally(), fewestToLearnFrom}, {"newest fifth needs", heldOut.Tally(), fewestToMeasureOn}} {
		if min(part.has.Reverted, part.has.Lasted) < part.fewest {
			return fmt.Sprintf("the %s %d reverted edits and %[2]d that lasted, but there are %d and %d",
				part.name, part.fewest, part.has.Reverted, part.has.Lasted)
		}
	}
	return ""
}

// Train learns from the older examples, and calibrates the scores on the held-out ones, which leaves their order as it
// is. The examples must have no Shortage. Progress is called often, and its error ends the training.
func Train(examples Examples, progress func(done, total int) error) (*Model, error) {
	older, heldOut := examples.Split()
	labels := make([]float64, len(older))
	for i, e := range older {
		labels[i] = e.label()
	}
	m := &Model{base: logOdds(float64(older.Tally().Reverted) / float64(len(older))), scale: 1, lexicon: learnLexicon(older)}
	var err error
	if m.trees, err = boost(featuresAsIfUnseen(older), labels, m.base, progress); err != nil {
		return nil, err
	}
	m.calibrate(heldOut)
	return m, nil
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
