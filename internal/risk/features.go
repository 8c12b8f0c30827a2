package risk

import "math"

// feature is one number that describes an edit.
type feature int

// The features come in groups, each of which must keep its first, by which forgetGroup knows it.
const (
	// The author. Times are in seconds.
	anonymous feature = iota
	pastEdits
	pastReverted
	pastRevertedShare
	lastReverted
	revertedOnPage // within a day
	lastingEdits   // those that have stood for an hour
	sinceOwnLast
	sinceOwnFirst
	followsOwn

	// The page and the moment.
	sinceParent
	parentIsRevert
	parentSizeDelta
	pageReverts
	pagePace // the mean time between its last revisions
	isNew
	namespace
	hourOfDay
	dayOfWeek

	// What stays public of an edit.
	isRevert
	reinstates
	isMinor
	sizeDelta
	sizeRatio

	// The summary.
	summaryLength
	summaryHasSection
	summaryCapitals
	summaryLinks
	summaryInText

	// The change to the text.
	addedWords
	removedWords
	addedNumbers
	removedNumbers
	addedMarkup
	removedMarkup
	markupShare
	addedLinks
	addedWebLinks
	capitalShare
	shoutedWords
	lowercaseShare
	exclamations
	longestRunAdded
	longestWordAdded
	repetition // how often an added word comes, on average
	newWords
	newWordShare
	bytesBefore
	bytesAfter
	unfinished // the change ends a line without punctuation
	glued      // the change follows a full stop or markup without a space

	// What a lexicon says of the change.
	worstWord
	meanWord
	sumWord
	worstSpelling
	meanSpelling

	// What a lexicon says of the summary.
	worstSummaryWord
	meanSummaryWord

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
	addedWebLinks:     {"addedWebLinks", either},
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

// forget makes a feature unknown.
func (f *features) forget(which feature) { f[which] = float32(math.NaN()) }

// forgetGroup forgets the features from the first of one group until the first of a later one.
func (f *features) forgetGroup(first, next feature) {
	for which := first; which < next; which++ {
		f.forget(which)
	}
}

func isUnknown(value float32) bool { return math.IsNaN(float64(value)) }
