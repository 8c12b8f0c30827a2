package risk

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stetwiki/stet/model"
)

var noon = time.Date(2020, 3, 4, 12, 0, 0, 0, time.UTC)

// prose makes up sentences of words that no language has.
func prose(random *rand.Rand, bytes int) string {
	syllables := strings.Fields("ka lo mi ne pu ra si to vu we an el or")
	var text strings.Builder
	for words := 1; text.Len() < bytes; words++ {
		for range 1 + random.IntN(3) {
			text.WriteString(syllables[random.IntN(len(syllables))])
		}
		switch {
		case words%40 == 0:
			text.WriteString(".\n")
		case words%10 == 0:
			text.WriteString(". ")
		default:
			text.WriteString(" ")
		}
	}
	return strings.TrimRight(text.String(), ". \n") + "."
}

// editOf is a newcomer's edit without a summary.
func editOf(old, text string) *Edit {
	return &Edit{
		At: noon, OldText: old, Text: text, OldSize: len(old), Size: len(text), Anonymous: true,
		Earlier: []EarlierRevision{{At: noon.Add(-time.Hour), SizeDelta: 10}},
	}
}

var article = prose(rand.New(rand.NewPCG(1, 2)), 600)

func adding(words string) *Edit { return editOf(article, article+" "+words+".") }

// history has edits that each have their own author. Nine in ten of those that add "grumble" are reverted, and one in
// twenty of the others. Only the word tells them apart.
func history(seed uint64, count int) (examples Examples) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range count {
		word, chance := "harvest", 0.05
		if random.IntN(4) == 0 {
			word, chance = "grumble", 0.9
		}
		fate := Lasted
		if random.Float64() < chance {
			fate = Reverted
		}
		examples.Add(adding(prose(random, 20)+" "+word), model.ID(i+1), fate)
	}
	return examples
}

func train(t testing.TB, examples Examples) *Model {
	t.Helper()
	m, err := Train(examples, func(int, int) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func encode(t testing.TB, m *Model) string {
	t.Helper()
	encoded, err := m.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}
