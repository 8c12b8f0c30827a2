package risk

import (
	"cmp"
	"slices"

	"github.com/stetwiki/stet/model"
)

// explanation gives some features' weight to a reason, but only for an edit of which its words are true.
type explanation struct {
	reason   model.RiskReason
	features []feature
	holds    func(*features) bool
}

var explanations = []explanation{
	{model.RiskAnonymous, []feature{anonymous},
		func(f *features) bool { return f[anonymous] == 1 }},
	{model.RiskNewAuthor, []feature{pastEdits, lastingEdits, sinceOwnFirst},
		func(f *features) bool { return f[lastingEdits] < 5 }},
	{model.RiskRevertedAuthor, []feature{pastReverted, pastRevertedShare, lastReverted, revertedOnPage},
		func(f *features) bool { return f[pastReverted] > 0 }},
	{model.RiskContestedPage, []feature{pageReverts},
		func(f *features) bool { return f[pageReverts] > 1 }},
	{model.RiskRevert, []feature{isRevert},
		func(f *features) bool { return f[isRevert] == 1 }},
	{model.RiskReinstates, []feature{reinstates},
		func(f *features) bool { return f[reinstates] == 1 }},
	{model.RiskRemovesText, []feature{sizeDelta, sizeRatio, removedWords},
		func(f *features) bool { return f[sizeDelta] <= -200 || f[sizeRatio] <= 0.5 }},
	{model.RiskAddsMuch, []feature{sizeDelta, sizeRatio, addedWords},
		func(f *features) bool { return f[sizeDelta] >= 1000 }},
	{model.RiskRemovesMarkup, []feature{removedMarkup},
		func(f *features) bool { return f[removedMarkup] > 0 }},
	{model.RiskNoSummary, []feature{summaryLength},
		func(f *features) bool { return f[summaryLength] == 0 && f[isRevert] == 0 }},
	{model.RiskSummary, []feature{worstSummaryWord, meanSummaryWord},
		func(f *features) bool { return f[worstSummaryWord] > 0 }},
	{model.RiskCapitals, []feature{capitalShare, shoutedWords},
		func(f *features) bool { return f[shoutedWords] > 0 }},
	{model.RiskExclamations, []feature{exclamations},
		func(f *features) bool { return f[exclamations] > 0 }},
	{model.RiskRepetition, []feature{longestRunAdded, repetition},
		func(f *features) bool { return f[longestRunAdded] > 3 || f[repetition] >= 2 }},
	{model.RiskPlainText, []feature{addedMarkup, markupShare, addedLinks},
		func(f *features) bool { return f[addedWords] > 0 && f[addedMarkup] == 0 }},
	{model.RiskNewWords, []feature{newWords, newWordShare},
		func(f *features) bool { return f[newWords] > 0 && f[isNew] == 0 }},
	{model.RiskWords, []feature{worstWord, meanWord, sumWord},
		func(f *features) bool { return f[worstWord] > 0.5 }},
	{model.RiskSpelling, []feature{worstSpelling, meanSpelling},
		func(f *features) bool { return f[worstSpelling] > 0.5 }},
	{model.RiskNumbers, []feature{addedNumbers, removedNumbers},
		func(f *features) bool { return f[addedNumbers] > 0 && f[removedNumbers] > 0 }},
	{model.RiskEdgeOfPage, []feature{bytesBefore, bytesAfter},
		func(f *features) bool { return min(f[bytesBefore], f[bytesAfter]) == 0 && f[isNew] == 0 }},
	{model.RiskLooseText, []feature{unfinished, glued},
		func(f *features) bool { return f[unfinished]+f[glued] > 0 }},
	{model.RiskWebLink, []feature{addedWebLinks},
		func(f *features) bool { return f[addedWebLinks] > 0 }},
}

// slightestReason is in log-odds. What weighs less is not worth a reviewer's attention.
const slightestReason = 0.1

// explain names what raised a score most.
func explain(f *features, w *weights) (reasons [3]model.RiskReason) {
	type weighed struct {
		reason model.RiskReason
		weight float64
	}
	var found []weighed
	for _, e := range explanations {
		weight := 0.0
		for _, which := range e.features {
			weight += w[which]
		}
		if weight >= slightestReason && e.holds(f) {
			found = append(found, weighed{e.reason, weight})
		}
	}
	slices.SortStableFunc(found, func(a, b weighed) int { return cmp.Compare(b.weight, a.weight) })
	for i := range min(len(found), len(reasons)) {
		reasons[i] = found[i].reason
	}
	return reasons
}
