package resolvers

import "github.com/stetwiki/stet/model"

// Risk is the chance that an edit is reverted, and why.
type Risk struct {
	Score   float64
	Reasons []string
}

func (r *Revision) Risk() *Risk { return newRisk(r.set.session.Risk(r.row.Risk)) }
func (p *Pending) Risk() *Risk  { return newRisk(p.set.session.Risk(p.row.PendingRisk.Highest)) }

func newRisk(visible *model.Risk) *Risk {
	if visible == nil {
		return nil
	}
	risk := &Risk{Score: visible.Score()}
	for _, reason := range visible.Reasons {
		if words := reason.Words(); words != "" {
			risk.Reasons = append(risk.Reasons, words)
		}
	}
	return risk
}
