package risk

import "math"

// calibrate sets base and scale so that the scores of some examples match how often they were reverted. This is Platt
// scaling, by a search for the scale in which the best base is found for each.
func (m *Model) calibrate(examples Examples) {
	sums := make([]float64, len(examples))
	for i, e := range examples {
		f := m.lexicon.complete(&e.description)
		sums[i] = m.weigh(&f, &weights{})
	}
	// excess sums up by how much the scores are too high, plainly and weighted by what the trees give.
	excess := func(base, scale float64) (plain, weighted float64) {
		for i, e := range examples {
			over := chanceOf(base+scale*sums[i]) - e.label()
			plain += over
			weighted += over * sums[i]
		}
		return plain, weighted
	}
	bestBase := func(scale float64) float64 {
		return zeroOf(-30, 30, func(base float64) float64 {
			plain, _ := excess(base, scale)
			return plain
		})
	}
	// The bounds keep a few examples from flattening the scores, or from making them certain.
	m.scale = zeroOf(0.5, 2, func(scale float64) float64 {
		_, weighted := excess(bestBase(scale), scale)
		return weighted
	})
	m.base = bestBase(m.scale)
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
