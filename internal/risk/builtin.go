package risk

// BuiltIn scores edits until a wiki has trained a model. Its weights are rules of thumb that hold in any language.
func BuiltIn() *Model { return builtIn }

var builtIn = &Model{base: -2.6, scale: 1, trees: []tree{
	above(anonymous, 0, 1.3),
	atMost(lastingEdits, 0, 0.6),
	above(lastingEdits, 9, -0.7),
	above(pastRevertedShare, 0.25, 0.7),
	above(pastRevertedShare, 0.5, 0.5),
	above(lastReverted, 0, 0.5),
	above(revertedOnPage, 0, 0.5),
	above(pageReverts, 1, 0.3),
	above(pageReverts, 3, 0.3),

	above(isNew, 0, -1.5),
	above(isRevert, 0, -1.2),
	above(reinstates, 0, 2),
	atMost(summaryLength, 0, 0.6),
	atMost(sizeDelta, -500, 0.7),
	atMost(sizeRatio, 0.5, 1.5),

	above(addedMarkup, 1, -0.5),
	above(addedLinks, 0, -0.4),
	above(shoutedWords, 0.3, 0.9),
	above(exclamations, 0, 0.9),
	above(longestRunAdded, 3, 1),
	above(repetition, 3, 0.7),
	above(newWords, 0, 0.4),
	above(newWordShare, 0.4, 0.3),
	above(unfinished, 0, 0.5),
	above(glued, 0, 0.4),
}}

// above adds log-odds to the edits whose feature is known to be above a threshold.
func above(which feature, threshold, weight float32) tree {
	return tree{{feature: which, threshold: threshold, low: 1, high: 2, lowShare: 1}, {}, {value: weight}}
}

// atMost adds log-odds to the edits whose feature is known to be at most a threshold.
func atMost(which feature, threshold, weight float32) tree {
	return tree{{feature: which, threshold: threshold, low: 1, high: 2, lowShare: 0}, {value: weight}, {}}
}
