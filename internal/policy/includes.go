package policy

import "github.com/stetwiki/stet/model"

// RecordedInclude is the revision of a template that a review records: its stable one, failing that its latest.
func RecordedInclude(template *model.Page, s Standing) model.ID {
	if s.Stable.ID != 0 || template.Deferral.Kind == model.DeferralKindActive {
		return s.Stable.ID
	}
	return template.Latest.ID
}

// StableInclude is the revision that a stable version renders a template with: the newer of the recorded revision
// and the template's own stable one. Recorded may be nil. With neither, pinned is false and it is the latest.
func StableInclude(template *model.Page, s Standing, recorded *model.Revision) (id model.ID, pinned bool) {
	usable := recorded != nil && recorded.PageID == template.ID && !recorded.Hidden.Has(model.PartContent)
	switch {
	case template.Deferral.Kind == model.DeferralKindActive:
		return s.Stable.ID, true
	case usable && (recorded.Seq > s.Stable.Seq || template.Provisional()):
		return recorded.ID, true
	case s.Stable.ID != 0 && !template.Provisional():
		return s.Stable.ID, true
	}
	return template.Latest.ID, false
}

// UnreviewedInclude is the revision that a published page renders a template with where reviews pin none:
// the latest, unless that is actively deferred.
func UnreviewedInclude(template *model.Page, s Standing) model.ID {
	if template.Deferral.Kind == model.DeferralKindActive {
		return s.Published.ID
	}
	return template.Latest.ID
}
