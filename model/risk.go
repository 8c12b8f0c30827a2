package model

import "math"

// million is a certainty, in the unit in which risks are stored and compared.
const million = 1_000_000

// Risk is the chance that an edit is reverted. The zero Risk is that of an edit which has not been scored.
type Risk struct {
	Millionths int
	// Reasons are what weighed most, the weightiest first. Unused places are 0.
	Reasons [3]RiskReason
	Basis   RiskBasis
}

// RiskBasis is what went into a score and cannot be told later. With it, the score can be worked out again.
type RiskBasis struct {
	// ModelID is 0 for the built-in weights.
	ModelID   int
	Namespace int
}

// Scored reports whether there is a score.
func (r Risk) Scored() bool { return r.Millionths > 0 }

// Score is the chance from 0 to 1.
func (r Risk) Score() float64 { return float64(r.Millionths) / million }

// PendingRisk sums up the risks of a page's pending revisions.
type PendingRisk struct {
	// Highest is that of the riskiest, and of the oldest among equals. It has no Basis.
	Highest Risk
	// Unscored is set if any of the edits has no score.
	Unscored bool
}

// With adds the next pending revision.
func (p PendingRisk) With(r *Revision) PendingRisk {
	if r.Risk.Millionths > p.Highest.Millionths {
		p.Highest = Risk{Millionths: r.Risk.Millionths, Reasons: r.Risk.Reasons}
	}
	p.Unscored = p.Unscored || !r.Null && !r.Risk.Scored()
	return p
}

// RiskBounds are a filter's bounds on a score, which are included. Nil is no bound.
type RiskBounds struct{ Min, Max *float64 }

// RiskBounds returns the filter's bounds on the risk.
func (f *PendingFilter) RiskBounds() RiskBounds { return RiskBounds{Min: f.MinRisk, Max: f.MaxRisk} }

// Set reports whether there is any bound.
func (b RiskBounds) Set() bool { return b.Min != nil || b.Max != nil }

// Check refuses a bound that is no chance.
func (b RiskBounds) Check() error {
	isChance := func(bound float64) bool { return bound >= 0 && bound <= 1 }
	if !isChance(Value(b.Min)) {
		return BadInput("minRisk must be from 0 to 1, not %v", *b.Min)
	}
	if !isChance(Value(b.Max)) {
		return BadInput("maxRisk must be from 0 to 1, not %v", *b.Max)
	}
	return nil
}

// roundingError is what a score may lose on its way to a client and back, in millionths.
const roundingError = 1e-6

// Least is the lowest score within the bounds, in millionths. It is never that of an unscored edit.
func (b RiskBounds) Least() int { return max(1, int(math.Ceil(Value(b.Min)*million-roundingError))) }

// Most is the highest score within the bounds, in millionths.
func (b RiskBounds) Most() int {
	if b.Max == nil {
		return million
	}
	return int(math.Floor(*b.Max*million + roundingError))
}

// Hold reports whether a risk is within the bounds.
func (b RiskBounds) Hold(r Risk) bool { return b.Least() <= r.Millionths && r.Millionths <= b.Most() }

// HoldPending is Hold for pending revisions. Beside an unscored edit, nothing is known to be below a bound.
func (b RiskBounds) HoldPending(p PendingRisk) bool {
	return b.Hold(p.Highest) && (b.Max == nil || !p.Unscored)
}
