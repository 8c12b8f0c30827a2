package risk

import "math"

// calibrate sets base and scale so that the scores of some examples match how often they were reverted, by Platt scaling.
func (m *Model) calibrate(examples Examples) {
	lessons := make([]lesson, len(examples))
	for i, e := range examples {
		f := m.lexicon.complete(&e.description)
		lessons[i] = lesson{label: e.label(), weight: 1, margin: m.weigh(&f, &weights{})}
	}
	// The bounds keep a few examples from flattening the scores, or from making them certain.
	m.scale = zeroOf(0.25, 2, func(scale float64) float64 {
		_, byScale := lossSlopes(lessons, bestBase(lessons, scale), scale)
		return byScale
	})
	m.base = bestBase(lessons, m.scale)
}

// bestBase finds the log-odds that, added to the scaled margins, expect as many reverts as there were.
func bestBase(lessons []lesson, scale float64) float64 {
	return zeroOf(-30, 30, func(base float64) float64 {
		byBase, _ := lossSlopes(lessons, base, scale)
		return byBase
	})
}

// lossSlopes gives the derivatives of the logistic loss. It is least where both are 0.
func lossSlopes(lessons []lesson, base, scale float64) (byBase, byScale float64) {
	for i := range lessons {
		l := &lessons[i]
		excess := l.weight * (chanceOf(base+scale*l.margin) - l.label)
		byBase += excess
		byScale += excess * l.margin
	}
	return byBase, byScale
}

// zeroOf finds where a rising function is 0, or the bound that is nearest to that.
func zeroOf(low, high float64, rising func(float64) float64) float64 {
	for high-low > 1e-4 {
		if middle := (low + high) / 2; rising(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

func logOdds(chance float64) float64 { return math.Log(chance / (1 - chance)) }

func chanceOf(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }
