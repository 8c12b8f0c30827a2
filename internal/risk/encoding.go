package risk

import (
	"encoding/json"
	"errors"
	"fmt"
)

// format must grow when a stored model would come to mean something else, as when a feature or a hash changes.
const format = 1

type storedModel struct {
	Format  int            `json:"format"`
	Base    float64        `json:"base"`
	Scale   float64        `json:"scale"`
	Trees   [][]storedNode `json:"trees"`
	Lexicon lexicon        `json:"lexicon"`
}

type storedNode struct {
	Value     float32 `json:"value"`
	Feature   string  `json:"feature,omitempty"`
	Threshold float32 `json:"threshold,omitempty"`
	Low       int     `json:"low,omitempty"`
	High      int     `json:"high,omitempty"`
	LowShare  float32 `json:"lowShare,omitempty"`
}

// Encode writes the model as JSON. Equal models give equal bytes.
func (m *Model) Encode() ([]byte, error) {
	stored := storedModel{Format: format, Base: m.base, Scale: m.scale, Lexicon: m.lexicon}
	for _, t := range m.trees {
		nodes := make([]storedNode, len(t))
		for i, n := range t {
			nodes[i] = storedNode{Value: n.value, Threshold: n.threshold, Low: n.low, High: n.high, LowShare: n.lowShare}
			if !n.isLeaf() {
				nodes[i].Feature = described[n.feature].name
			}
		}
		stored.Trees = append(stored.Trees, nodes)
	}
	return json.Marshal(stored)
}

// Decode reads what Encode wrote and was stored under an id, and refuses anything that could fail in a save.
// No data stands for the built-in weights.
func Decode(id int, data []byte) (*Model, error) {
	if data == nil {
		return builtIn, nil
	}
	var stored storedModel
	if err := json.Unmarshal(data, &stored); err != nil {
		return nil, err
	}
	if stored.Format != format {
		return nil, fmt.Errorf("it has format %d, and this version reads format %d", stored.Format, format)
	}
	m := &Model{id: id, base: stored.Base, scale: stored.Scale, lexicon: stored.Lexicon}
	for i, nodes := range stored.Trees {
		t, err := decodeTree(nodes)
		if err != nil {
			return nil, fmt.Errorf("tree %d: %w", i, err)
		}
		m.trees = append(m.trees, t)
	}
	if len(m.trees) == 0 || m.scale <= 0 {
		return nil, errors.New("it gives every edit one score")
	}
	return m, nil
}

var featuresByName = func() map[string]feature {
	byName := map[string]feature{}
	for which := range featureCount {
		byName[described[which].name] = which
	}
	return byName
}()

func decodeTree(nodes []storedNode) (tree, error) {
	if len(nodes) == 0 {
		return nil, errors.New("it is empty")
	}
	t := make(tree, len(nodes))
	hasParent := make([]bool, len(nodes))
	for i, n := range nodes {
		which, known := featuresByName[n.Feature]
		t[i] = node{value: n.Value, feature: which, threshold: n.Threshold, low: n.Low, high: n.High, lowShare: n.LowShare}
		switch {
		case t[i].isLeaf():
		case !known:
			return nil, fmt.Errorf("this version has no feature %.40q", n.Feature)
		case min(n.Low, n.High) <= i || max(n.Low, n.High) >= len(nodes):
			return nil, fmt.Errorf("the children of node %d do not follow it", i)
		case n.Low == n.High || hasParent[n.Low] || hasParent[n.High]:
			return nil, fmt.Errorf("a child of node %d is reached in two ways", i)
		default:
			hasParent[n.Low] = true
			hasParent[n.High] = true
		}
	}
	return t, nil
}
