package risk

import (
	"math"

	"github.com/stetwiki/stet/model"
)

// Model scores edits. It never changes, so goroutines may share it.
type Model struct {
	id int
	// An edit's log-odds of being reverted are base, and scale times what the trees give.
	base, scale float64
	trees       []tree
	lexicon     lexicon
}

// ID is the one under which the model is stored, and 0 for the built-in weights.
func (m *Model) ID() int { return m.id }

// Score gives an edit's chance of being reverted, and what raised that most.
func (m *Model) Score(e *Edit) model.Risk {
	d := describe(e)
	risk := m.score(&d)
	risk.Basis = model.RiskBasis{ModelID: m.id, Namespace: e.Namespace}
	return risk
}

func (m *Model) score(d *description) model.Risk {
	f := m.lexicon.complete(d)
	var w weights
	chance := chanceOf(m.base + m.scale*m.weigh(&f, &w))
	// Nothing is certain, and 0 would mean that there is no score.
	millionths := min(max(int(math.Round(chance*1e6)), 1), 999_999)
	return model.Risk{Millionths: millionths, Reasons: explain(&f, &w)}
}

// weigh returns what the trees give an edit, and shares it out among the features.
func (m *Model) weigh(f *features, into *weights) float64 {
	sum := 0.0
	for _, t := range m.trees {
		sum += float64(t[0].value)
		t.weigh(f, 0, 1, into)
	}
	for _, weight := range into {
		sum += weight
	}
	return sum
}
