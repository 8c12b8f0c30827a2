package risk

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stetwiki/stet/model"
)

func TestTrainingLearnsTheWikisOwnWordsAndTheirChances(t *testing.T) {
	trained := train(t, history(1, 4000))
	unseen := history(2, 2000)
	if got, builtIn := trained.Measure(unseen).AUC(), BuiltIn().Measure(unseen).AUC(); got < 0.88 || builtIn > 0.6 {
		t.Errorf("ROC-AUC is %.3f, and %.3f by the built-in weights", got, builtIn)
	}
	for word, want := range map[string]float64{"grumble": 0.9, "harvest": 0.05} {
		if got := trained.Score(adding("kalo mine pura sito " + word)).Score(); math.Abs(got-want) > 0.05 {
			t.Errorf("%q has the risk %.3f, but %.2f of such edits are reverted", word, got, want)
		}
	}
	if got := trained.Score(adding("Grumble")); !slices.Contains(got.Reasons[:], model.RiskWords) {
		t.Errorf("the reasons are %v", got.Reasons)
	}
}

func TestTheSameHistoryGivesTheSameModel(t *testing.T) {
	if first, second := encode(t, train(t, history(1, 1000))), encode(t, train(t, history(1, 1000))); first != second {
		t.Error("two trainings differ")
	}
}

func TestAModelTellsNothingOfTheWordsOfAFewAuthors(t *testing.T) {
	modelWith := func(secret string, authors int) string {
		var examples Examples
		for i := range 30 {
			e := adding(secret)
			e.Summary = secret
			examples.Add(e, model.ID(9000+i%authors), Reverted)
		}
		return encode(t, train(t, append(examples, history(1, 1000)...)))
	}
	if modelWith("xyzzq", fewestAuthors-1) != modelWith("jfccb", fewestAuthors-1) {
		t.Error("the model depends on a word that too few authors used")
	}
	if modelWith("xyzzq", fewestAuthors) == modelWith("jfccb", fewestAuthors) {
		t.Error("the model ignores a word that enough authors used")
	}
}

func TestNothingIsLearntFromDisputedOrPartlyUnknownEdits(t *testing.T) {
	var examples Examples
	for _, unknown := range []Unknown{{OldText: true}, {Summary: true}, {Author: true}, {ParentAuthor: true}} {
		examples.Add(&Edit{Unknown: unknown}, 1, Reverted)
	}
	for _, fate := range []Fate{Lasted, Disputed, Reverted, Lasted, Disputed} {
		examples.Add(adding("ka"), 1, fate)
	}
	older, heldOut := examples.Split()
	if older.Tally() != (Tally{Lasted: 2, Reverted: 1}) || heldOut.Tally() != (Tally{Reverted: 1}) {
		t.Errorf("learns from %+v, and holds out %+v", older.Tally(), heldOut.Tally())
	}
}

func TestAShortageNamesWhatIsLacking(t *testing.T) {
	quietLately := history(1, 1000)
	for _, e := range quietLately[800:] {
		e.fate = Lasted
	}
	for want, examples := range map[string]Examples{
		"100 that lasted in the older four fifths, and there are 0 and 0": nil,
		"20 that lasted in the newest fifth, and there are 0 and 200":     quietLately,
	} {
		if got := examples.Shortage(); !strings.Contains(got, want) {
			t.Errorf("want %q in %q", want, got)
		}
	}
	if got := history(1, 1000).Shortage(); got != "" {
		t.Errorf("enough examples lack something: %s", got)
	}
}

func TestProgressCanEndATraining(t *testing.T) {
	if _, err := Train(history(1, 1000), func(int, int) error { return context.Canceled }); !errors.Is(err, context.Canceled) {
		t.Errorf("the training ended with %v", err)
	}
}

func TestAMeasureCountsTiesHalfAndThresholdsStrictly(t *testing.T) {
	m := Measure{lasted: []float64{0.1, 0.2, 0.2, 0.6}, reverted: []float64{0.2, 0.9}}
	// 0.2 is above one and level with two, and 0.9 is above all four: 6 of 8 pairs.
	if got := m.AUC(); got != 0.75 {
		t.Errorf("ROC-AUC is %v", got)
	}
	if at, past := m.Below(0.2), m.Below(0.21); at != (Tally{Lasted: 1}) || past != (Tally{Lasted: 3, Reverted: 1}) {
		t.Errorf("below 0.2 are %+v, and below 0.21 %+v", at, past)
	}
}
