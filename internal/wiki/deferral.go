package wiki

import (
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// addProblems defers the page for the problem tags among those that landed on a revision, if no review covers it.
func (p *pageWork) addProblems(r *model.Revision, tags []model.Tag) error {
	problems := policy.Problems(r.Seq, tags)
	if len(problems) == 0 || !p.policy.ReviewNamespace(p.page.Title.Namespace) {
		return nil
	}
	deferral := &p.page.Deferral
	// The provisional revision is no review, and must stay before the oldest problem.
	needsProvisional := p.standing().Stable.ID == 0 && (deferral.Kind == "" || r.Seq < policy.OldestProblem(deferral.Problems))
	if p.page.Provisional() && r.Seq <= p.page.Accepted.Seq {
		if err := p.withdrawProvisional(); err != nil {
			return err
		}
		needsProvisional = true
	}
	if r.Seq > p.page.Accepted.Seq {
		if err := p.setProblems(slices.Concat(deferral.Problems, problems)); err != nil {
			return err
		}
	}
	if needsProvisional && deferral.Kind != "" {
		return p.acceptProvisionally()
	}
	return nil
}

// acceptProvisionally accepts the newest revision before the run of edits that holds the oldest problem.
func (p *pageWork) acceptProvisionally() error {
	problem, err := p.at(policy.OldestProblem(p.page.Deferral.Problems))
	if err != nil {
		return err
	}
	before, err := p.lastByOther(problem.Seq, problem.AuthorID)
	if err != nil || before == nil {
		return err
	}
	visible, err := p.newestVisible(p.page.Accepted.Seq+1, before.Seq, 1)
	if err != nil || len(visible) == 0 {
		return err
	}
	r := visible[0]
	r.Flag = model.Flag{Level: 1, ReviewedAt: new(p.now), Automatic: true}
	p.tx.UpdateFlag(r)
	p.page.Deferral.ProvisionalID, p.page.TopLevel = r.ID, max(p.page.TopLevel, 1)
	return p.setAccepted(r)
}

func (p *pageWork) withdrawProvisional() error {
	r, err := p.revision(p.page.Deferral.ProvisionalID)
	if err != nil || r == nil {
		return err
	}
	return p.clearFlag(r)
}

// setProblems starts, changes or ends the deferral, and logs that.
func (p *pageWork) setProblems(problems []model.Problem) error {
	deferral := &p.page.Deferral
	was, kind := deferral.Kind, policy.DeferralKind(problems)
	if kind == "" {
		if was == "" {
			return nil
		}
		p.recordDeferral("end", 0, nil)
		err := p.withdrawProvisional()
		*deferral = model.Deferral{}
		return err
	}
	deferral.Kind, deferral.Problems = kind, problems
	particulars := details{"kind": kind, "tags": deferral.Tags()}
	if was == "" {
		deferral.Since = new(p.now)
		p.recordDeferral("start", p.subject, particulars)
	} else if was != kind {
		p.recordDeferral("change", p.subject, particulars)
	}
	return nil
}

// recordDeferral names no actor: that is often an edit's author, whose name may be hidden or deleted later.
func (p *pageWork) recordDeferral(action string, revision model.ID, particulars details) {
	p.recordIn(p.change, model.LogEntry{
		Type: model.LogDefer, Action: action, Target: p.site.Format(p.stored.Title), PageID: p.page.ID, RevisionID: revision,
	}, particulars)
}
