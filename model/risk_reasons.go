package model

// RiskReason is something that raised an edit's risk. 0 is no reason.
type RiskReason uint8

// The reasons. They are stored, so their numbers stay.
const (
	RiskAnonymous RiskReason = iota + 1
	RiskNewAuthor
	RiskRevertedAuthor
	RiskContestedPage
	RiskRevert
	RiskReinstates
	RiskRemovesText
	RiskAddsMuch
	RiskRemovesMarkup
	RiskNoSummary
	RiskSummary
	RiskCapitals
	RiskExclamations
	RiskRepetition
	RiskPlainText
	RiskNewWords
	RiskWords
	RiskSpelling
	RiskNumbers
	RiskEdgeOfPage
	RiskLooseText
	RiskWebLink
)

// riskReasonWords never quote users' text, which may be hidden later.
var riskReasonWords = map[RiskReason]string{
	RiskAnonymous:      "The author has no account",
	RiskNewAuthor:      "The author has few edits that have lasted",
	RiskRevertedAuthor: "Recent edits by the author were reverted",
	RiskContestedPage:  "The page has had several reverts lately",
	RiskRevert:         "Takes back other edits",
	RiskReinstates:     "Brings back text that was reverted",
	RiskRemovesText:    "Removes much text",
	RiskAddsMuch:       "Adds much text at once",
	RiskRemovesMarkup:  "Removes links or other markup",
	RiskNoSummary:      "Has no summary",
	RiskSummary:        "Has a summary like those of reverted edits",
	RiskCapitals:       "Adds words in capitals",
	RiskExclamations:   "Adds exclamation marks",
	RiskRepetition:     "Repeats characters or words",
	RiskPlainText:      "Adds text without links or other markup",
	RiskNewWords:       "Adds words that are new to the page",
	RiskWords:          "Adds words that are often reverted here",
	RiskSpelling:       "Adds words that look like ones often reverted here",
	RiskNumbers:        "Changes numbers",
	RiskEdgeOfPage:     "Changes the very start or end of the page",
	RiskLooseText:      "Adds text that does not fit into a sentence",
	RiskWebLink:        "Adds a link to another site",
}

// Words says the reason to a reviewer. It is empty for none, and for one that only a later version knows.
func (r RiskReason) Words() string { return riskReasonWords[r] }
