package risk

import "math"

// feature is one number that describes an edit.
type feature int

const (
	anonymous feature = iota
	pastEdits
	pastReverted
	pastRevertedShare
	lastReverted
	revertedOnPage
	lastingEdits
	sinceOwnLast
	sinceOwnFirst
	followsOwn

	sinceParent
	parentIsRevert
	parentSizeDelta
	pageReverts
	pagePace
	isNew
	namespace
	hourOfDay
	dayOfWeek

	isRevert
	reinstates
	isMinor
	sizeDelta
	sizeRatio

	summaryLength
	summaryHasSection
	summaryCapitals
	summaryLinks
	summaryInText

	addedWords
	removedWords
	addedNumbers
	removedNumbers
	addedMarkup
	removedMarkup
	markupShare
	addedLinks
	capitalShare
	shoutedWords
	lowercaseShare
	exclamations
	longestRunAdded
	longestWordAdded
	repetition
	newWords
	newWordShare
	bytesBefore
	bytesAfter
	unfinished
	glued

	worstWord
	meanWord
	sumWord
	worstSpelling
	meanSpelling
	worstSummaryWord
	meanSummaryWord
	worstRemovedWord
	meanRemovedWord

	featureCount
)

// trend says which way a feature may move the score. A model that must keep to common sense carries over better to
// pages that it has not seen.
type trend int

const (
	either trend = 0
	raises trend = 1
	lowers trend = -1
)

// described has each feature's trend, and the name by which stored models know it.
var described = [featureCount]struct {
	name  string
	trend trend
}{
	anonymous:         {"anonymous", raises},
	pastEdits:         {"pastEdits", lowers},
	pastReverted:      {"pastReverted", raises},
	pastRevertedShare: {"pastRevertedShare", raises},
	lastReverted:      {"lastReverted", raises},
	revertedOnPage:    {"revertedOnPage", raises},
	lastingEdits:      {"lastingEdits", lowers},
	sinceOwnLast:      {"sinceOwnLast", either},
	sinceOwnFirst:     {"sinceOwnFirst", lowers},
	followsOwn:        {"followsOwn", either},
	sinceParent:       {"sinceParent", either},
	parentIsRevert:    {"parentIsRevert", either},
	parentSizeDelta:   {"parentSizeDelta", either},
	pageReverts:       {"pageReverts", raises},
	pagePace:          {"pagePace", either},
	isNew:             {"isNew", either},
	namespace:         {"namespace", either},
	hourOfDay:         {"hourOfDay", either},
	dayOfWeek:         {"dayOfWeek", either},
	isRevert:          {"isRevert", either},
	reinstates:        {"reinstates", raises},
	isMinor:           {"isMinor", either},
	sizeDelta:         {"sizeDelta", either},
	sizeRatio:         {"sizeRatio", either},
	summaryLength:     {"summaryLength", either},
	summaryHasSection: {"summaryHasSection", either},
	summaryCapitals:   {"summaryCapitals", raises},
	summaryLinks:      {"summaryLinks", either},
	summaryInText:     {"summaryInText", either},
	addedWords:        {"addedWords", either},
	removedWords:      {"removedWords", either},
	addedNumbers:      {"addedNumbers", either},
	removedNumbers:    {"removedNumbers", either},
	addedMarkup:       {"addedMarkup", lowers},
	removedMarkup:     {"removedMarkup", either},
	markupShare:       {"markupShare", lowers},
	addedLinks:        {"addedLinks", lowers},
	capitalShare:      {"capitalShare", either},
	shoutedWords:      {"shoutedWords", raises},
	lowercaseShare:    {"lowercaseShare", either},
	exclamations:      {"exclamations", raises},
	longestRunAdded:   {"longestRun", raises},
	longestWordAdded:  {"longestWord", either},
	repetition:        {"repetition", raises},
	newWords:          {"newWords", either},
	newWordShare:      {"newWordShare", raises},
	bytesBefore:       {"bytesBefore", either},
	bytesAfter:        {"bytesAfter", either},
	unfinished:        {"unfinished", either},
	glued:             {"glued", either},
	worstWord:         {"worstWord", raises},
	meanWord:          {"meanWord", raises},
	sumWord:           {"sumWord", raises},
	worstSpelling:     {"worstSpelling", raises},
	meanSpelling:      {"meanSpelling", raises},
	worstSummaryWord:  {"worstSummaryWord", raises},
	meanSummaryWord:   {"meanSummaryWord", raises},
	worstRemovedWord:  {"worstRemovedWord", lowers},
	meanRemovedWord:   {"meanRemovedWord", lowers},
}

// features has a value for each feature. It is NaN where that is unknown.
type features [featureCount]float32

func (f *features) count(which feature, n int) { f[which] = float32(n) }

func (f *features) flag(which feature, set bool) {
	if set {
		f[which] = 1
	}
}

// share is 0 of nothing.
func (f *features) share(which feature, part, whole int) {
	f[which] = float32(part) / float32(max(whole, 1))
}

// forget makes the features from first to last unknown.
func (f *features) forget(first, last feature) {
	for which := first; which <= last; which++ {
		f[which] = float32(math.NaN())
	}
}

func isUnknown(value float32) bool { return math.IsNaN(float64(value)) }
