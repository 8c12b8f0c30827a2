package risk

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	treeCount    = 200
	treeDepth    = 4
	learningRate = 0.035
	// smallestLeaf is in edits, and damping shrinks the values of leaves that have few.
	smallestLeaf = 20
	damping      = 10.0
	// Each tree sees these shares of the edits and of the features, so that no one of them decides all.
	editShare    = 0.7
	featureShare = 0.15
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

// lesson is one edit as boosting sees it.
type lesson struct {
	features features
	// label is 1 for a reverted edit and 0 for one that lasted, and weight is how much the edit counts.
	label, weight float64
	// margin is the log-odds that the model so far gives the edit.
	margin float64
}

func (l *lesson) slope() slope {
	chance := chanceOf(l.margin)
	return slope{gradient: l.weight * (chance - l.label), curvature: l.weight * chance * (1 - chance), edits: 1}
}

// boost returns trees that correct the lessons' margins, and adds them to those.
func boost(lessons []lesson, progress func(done, total int) error) ([]tree, error) {
	b := &booster{slopes: make([]slope, len(lessons))}
	for which := range featureCount {
		b.bin(which, lessons)
	}
	// A fixed seed makes the same history give the same model.
	random := rand.New(rand.NewPCG(1, 1))
	trees := make([]tree, treeCount)
	for t := range trees {
		for i := range lessons {
			b.slopes[i] = lessons[i].slope()
		}
		b.tree = nil
		b.usable = draw(random, featureCount, featureShare)
		b.grow(draw(random, len(lessons), editShare), treeDepth, bounds{math.Inf(-1), math.Inf(1)})
		trees[t] = b.tree
		for i := range lessons {
			lessons[i].margin += b.tree.leafValue(&lessons[i].features)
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
func (b *booster) bin(which feature, lessons []lesson) {
	values := make([]float32, len(lessons))
	for i := range lessons {
		values[i] = lessons[i].features[which]
	}
	sorted := slices.Sorted(slices.Values(values))
	var cuts []float32
	for bin := 1; bin < mostBins; bin++ {
		cuts = append(cuts, sorted[bin*len(sorted)/mostBins])
	}
	b.cuts[which] = slices.Compact(cuts)
	b.bins[which] = make([]uint8, len(lessons))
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
