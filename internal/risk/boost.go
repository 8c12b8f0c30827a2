package risk

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	treeCount    = 300
	treeDepth    = 4
	learningRate = 0.04
	// smallestLeaf is in edits, and damping shrinks the values of leaves that have few.
	smallestLeaf = 20
	damping      = 10.0
	// Each tree sees these shares of the edits and of the features, so that no one of them decides all.
	editShare    = 0.7
	featureShare = 0.3
)

const mostBins = 64

// booster grows trees by gradient boosting on the logistic loss: each corrects what those before it got wrong.
type booster struct {
	// cuts has each feature's possible thresholds, and bins has how many of them lie below its value in each edit.
	cuts [featureCount][]float32
	bins [featureCount][]uint8
	// slopes has each edit's loss, as the trees so far leave it.
	slopes []slope
	// tree is being grown from the features in usable.
	tree   tree
	usable []feature
}

// slope is the first and second derivative of the loss of some edits.
type slope struct {
	gradient, curvature float64
	edits               int
}

func (s slope) plus(other slope) slope {
	return slope{s.gradient + other.gradient, s.curvature + other.curvature, s.edits + other.edits}
}

func (s slope) minus(other slope) slope {
	return slope{s.gradient - other.gradient, s.curvature - other.curvature, s.edits - other.edits}
}

// bounds keep the values below a split on their side of it, where its feature has a trend.
type bounds struct{ least, most float64 }

// step is the change of log-odds that lowers the loss most.
func (s slope) step(within bounds) float64 {
	return min(max(-s.gradient/(s.curvature+damping), within.least), within.most)
}

// gain is by how much a step lowers the loss.
func (s slope) gain(step float64) float64 { return -step * (s.gradient + step*(s.curvature+damping)/2) }

// boost returns trees whose leaves add up, with base, to the log-odds of a label of 1.
func boost(rows []features, labels []float64, base float64, progress func(done, total int) error) ([]tree, error) {
	b := &booster{slopes: make([]slope, len(rows))}
	for which := range featureCount {
		b.bin(which, rows)
	}
	// A fixed seed makes the same history give the same model.
	random := rand.New(rand.NewPCG(1, 1))
	margins := slices.Repeat([]float64{base}, len(rows))
	trees := make([]tree, treeCount)
	for t := range trees {
		for i, margin := range margins {
			chance := chanceOf(margin)
			b.slopes[i] = slope{gradient: chance - labels[i], curvature: chance * (1 - chance), edits: 1}
		}
		b.tree = nil
		b.usable = draw(random, featureCount, featureShare)
		b.grow(draw(random, len(rows), editShare), treeDepth, bounds{math.Inf(-1), math.Inf(1)})
		trees[t] = b.tree
		for i := range rows {
			margins[i] += b.tree.leafValue(&rows[i])
		}
		if err := progress(t+1, len(trees)); err != nil {
			return nil, err
		}
	}
	return trees, nil
}

// draw picks about a share of the numbers below count.
func draw[N ~int](random *rand.Rand, count N, share float64) []N {
	var drawn []N
	for n := range count {
		if random.Float64() < share {
			drawn = append(drawn, n)
		}
	}
	return drawn
}

// bin cuts a feature's values at their quantiles.
func (b *booster) bin(which feature, rows []features) {
	values := make([]float32, len(rows))
	for i := range rows {
		values[i] = rows[i][which]
	}
	sorted := slices.Sorted(slices.Values(values))
	var cuts []float32
	for bin := 1; bin < mostBins; bin++ {
		cuts = append(cuts, sorted[bin*len(sorted)/mostBins])
	}
	b.cuts[which] = slices.Compact(cuts)
	b.bins[which] = make([]uint8, len(rows))
	for i, value := range values {
		bin, _ := slices.BinarySearch(b.cuts[which], value)
		b.bins[which][i] = uint8(bin)
	}
}

// grow adds the node for some edits and all below it, and returns its place in the tree.
func (b *booster) grow(edits []int, depth int, within bounds) int {
	var total slope
	for _, i := range edits {
		total = total.plus(b.slopes[i])
	}
	place := len(b.tree)
	b.tree = append(b.tree, node{value: float32(learningRate * total.step(within))})
	if depth == 0 {
		return place
	}
	best := b.bestSplit(edits, total, within)
	if best.gain <= 0 {
		return place
	}
	var lowEdits, highEdits []int
	for _, i := range edits {
		if int(b.bins[best.feature][i]) <= best.bin {
			lowEdits = append(lowEdits, i)
		} else {
			highEdits = append(highEdits, i)
		}
	}
	lowBounds, highBounds := best.divide(within)
	n := node{feature: best.feature, threshold: b.cuts[best.feature][best.bin], lowShare: float32(len(lowEdits)) / float32(len(edits))}
	n.low = b.grow(lowEdits, depth-1, lowBounds)
	n.high = b.grow(highEdits, depth-1, highBounds)
	n.value = n.lowShare*b.tree[n.low].value + (1-n.lowShare)*b.tree[n.high].value
	b.tree[place] = n
	return place
}

// split sends the edits whose feature is in a bin up to this one to the low side.
type split struct {
	feature feature
	bin     int
	gain    float64
	// middle lies between the steps of the two sides.
	middle float64
}

func (s split) divide(within bounds) (low, high bounds) {
	below, above := bounds{within.least, s.middle}, bounds{s.middle, within.most}
	switch described[s.feature].trend {
	case raises:
		return below, above
	case lowers:
		return above, below
	}
	return within, within
}

// bestSplit has no gain if no split helps.
func (b *booster) bestSplit(edits []int, total slope, within bounds) split {
	var best split
	unsplit := total.gain(total.step(within))
	for _, which := range b.usable {
		var byBin [mostBins]slope
		bins := b.bins[which]
		for _, i := range edits {
			byBin[bins[i]] = byBin[bins[i]].plus(b.slopes[i])
		}
		var low slope
		for bin := range b.cuts[which] {
			low = low.plus(byBin[bin])
			high := total.minus(low)
			lowStep, highStep := low.step(within), high.step(within)
			againstTrend := float64(described[which].trend)*(highStep-lowStep) < 0
			if againstTrend || min(low.edits, high.edits) < smallestLeaf {
				continue
			}
			if gain := low.gain(lowStep) + high.gain(highStep) - unsplit; gain > best.gain {
				best = split{feature: which, bin: bin, gain: gain, middle: (lowStep + highStep) / 2}
			}
		}
	}
	return best
}

// leafValue is what the tree adds for an edit of which all is known.
func (t tree) leafValue(f *features) float64 {
	n := &t[0]
	for !n.isLeaf() {
		if f[n.feature] <= n.threshold {
			n = &t[n.low]
		} else {
			n = &t[n.high]
		}
	}
	return float64(n.value)
}
