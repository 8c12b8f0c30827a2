package risk

import (
	"fmt"
	"slices"
	"time"

	"github.com/stetwiki/stet/model"
)

// Fate is what became of an edit.
type Fate int

const (
	// Lasted is an edit that no revert has taken back.
	Lasted Fate = iota
	// Reverted is an edit whose revert stood.
	Reverted
	// Disputed is an edit whose revert was reverted in turn. It counts as reverted, but nothing is learnt from it: it is
	// as often a repair that a vandal took back, or one side of an edit war.
	Disputed
)

// Example is an edit with what became of it. It holds no text.
type Example struct {
	description
	at     time.Time
	author model.ID
	fate   Fate
}

func (e *Example) reverted() bool { return e.fate != Lasted }

func (e *Example) label() float64 {
	if e.reverted() {
		return 1
	}
	return 0
}

// Examples are oldest first.
type Examples []*Example

// Add appends an edit, unless a part of it is unknown.
func (examples *Examples) Add(e *Edit, author model.ID, fate Fate) {
	if e.Unknown == (Unknown{}) {
		*examples = append(*examples, &Example{description: describe(e), at: e.At, author: author, fate: fate})
	}
}

// Tally counts some edits by what became of them.
type Tally struct{ Lasted, Reverted int }

// Edits is the sum.
func (t Tally) Edits() int { return t.Lasted + t.Reverted }

// Tally counts the examples.
func (examples Examples) Tally() (t Tally) {
	for _, e := range examples {
		if e.reverted() {
			t.Reverted++
		} else {
			t.Lasted++
		}
	}
	return t
}

// Since is the time of the oldest example. There must be one.
func (examples Examples) Since() time.Time { return examples[0].at }

// Split gives the examples to learn from, and the newest fifth, which is held out to measure on.
func (examples Examples) Split() (older, heldOut Examples) {
	cut := len(examples) - len(examples)/5
	older = slices.DeleteFunc(slices.Clone(examples[:cut]), func(e *Example) bool { return e.fate == Disputed })
	return older, examples[cut:]
}

// Training needs this many edits that were reverted, and as many that lasted.
const (
	fewestToLearnFrom = 100
	fewestToMeasureOn = 20
)

// Shortage says what keeps the examples from being enough to train on. It is empty if they are.
func (examples Examples) Shortage() string {
	const lacking = "it takes %d reverted edits and %[1]d that lasted in the %s, and there are %d and %d"
	older, heldOut := examples.Split()
	if has := older.Tally(); min(has.Reverted, has.Lasted) < fewestToLearnFrom {
		return fmt.Sprintf(lacking, fewestToLearnFrom, "older four fifths", has.Reverted, has.Lasted)
	}
	if has := heldOut.Tally(); min(has.Reverted, has.Lasted) < fewestToMeasureOn {
		return fmt.Sprintf(lacking, fewestToMeasureOn, "newest fifth", has.Reverted, has.Lasted)
	}
	return ""
}
