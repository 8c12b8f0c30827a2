package policy

import "github.com/stetwiki/stet/model"

// NeedRisk refuses a viewer who may not see risks.
func (v Viewer) NeedRisk() error {
	if !v.SeesRisk {
		return model.Forbidden(`risks need the right "review" or "patrol", with "viewpending", the grant REVIEW and no block`)
	}
	return nil
}

// MayAskByRisk checks a list's bounds on the risk and its order, either of which would tell the scores.
func (v Viewer) MayAskByRisk(bounds model.RiskBounds, order model.Order) error {
	if !bounds.Set() && order != model.OrderRiskiestFirst {
		return nil
	}
	if err := v.NeedRisk(); err != nil {
		return err
	}
	return bounds.Check()
}

// Risk returns a risk if there is one and the viewer may see it, and otherwise nil.
func (v Viewer) Risk(risk model.Risk) *model.Risk {
	if !v.SeesRisk || !risk.Scored() {
		return nil
	}
	return &risk
}
