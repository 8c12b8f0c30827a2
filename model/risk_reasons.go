package model

// RiskReason is something that raised an edit's risk. The numbers are stored, so they stay. 0 is no reason.
type RiskReason uint8

// riskReasonWords never quote users' text, which may be hidden later.
var riskReasonWords = map[RiskReason]string{}

// Words says the reason to a reviewer. It is empty for none, and for one that only a later version knows.
func (r RiskReason) Words() string { return riskReasonWords[r] }
