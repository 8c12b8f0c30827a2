package risk

// tree is a decision tree. Its root comes first, and each node before its children.
type tree []node

// node is a leaf if it has no children.
type node struct {
	// value is the mean log-odds of the training edits that came here.
	value float32
	// An edit goes to low if its feature is at most threshold, and otherwise to high.
	feature   feature
	threshold float32
	low, high int
	// lowShare is how many of the training edits went to low.
	lowShare float32
}

func (n *node) isLeaf() bool { return n.low == 0 }

// weights has the log-odds that each feature adds to an edit's score.
type weights [featureCount]float64

// weigh credits each step from a node down to the feature that decided it. Where that is unknown, the edit goes both
// ways, in the shares that the training edits did.
func (t tree) weigh(f *features, from int, share float64, into *weights) {
	for n := &t[from]; !n.isLeaf(); {
		value := f[n.feature]
		if isUnknown(value) {
			t.weigh(f, n.low, share*float64(n.lowShare), into)
			t.weigh(f, n.high, share*float64(1-n.lowShare), into)
			return
		}
		next := &t[n.high]
		if value <= n.threshold {
			next = &t[n.low]
		}
		into[n.feature] += share * float64(next.value-n.value)
		n = next
	}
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

// scale multiplies all that the tree gives.
func (t tree) scale(by float32) {
	for i := range t {
		t[i].value *= by
	}
}
