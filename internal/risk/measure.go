package risk

import "slices"

// Measure is how a model scored some examples.
type Measure struct {
	// lasted and reverted are their scores, lowest first.
	lasted, reverted []float64
}

// Measure scores the examples.
func (m *Model) Measure(examples Examples) Measure {
	var measure Measure
	for _, e := range examples {
		score := m.score(&e.description).Score()
		if e.reverted() {
			measure.reverted = append(measure.reverted, score)
		} else {
			measure.lasted = append(measure.lasted, score)
		}
	}
	slices.Sort(measure.lasted)
	slices.Sort(measure.reverted)
	return measure
}

// AUC is the area under the ROC curve: the chance that a reverted edit scores above one that lasted. A tie counts half.
func (m Measure) AUC() float64 {
	var halves, below, notAbove int
	for _, score := range m.reverted {
		for below < len(m.lasted) && m.lasted[below] < score {
			below++
		}
		for notAbove < len(m.lasted) && m.lasted[notAbove] <= score {
			notAbove++
		}
		halves += below + notAbove
	}
	return float64(halves) / float64(2*len(m.lasted)*len(m.reverted))
}

// Below counts the examples that score less than a threshold.
func (m Measure) Below(threshold float64) Tally {
	lasted, _ := slices.BinarySearch(m.lasted, threshold)
	reverted, _ := slices.BinarySearch(m.reverted, threshold)
	return Tally{Lasted: lasted, Reverted: reverted}
}
