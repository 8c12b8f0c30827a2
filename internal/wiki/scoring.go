package wiki

import (
	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// expectEdit has the actor's record read with each page that is locked from now on, so that scoring an edit there needs
// no round trip of its own.
func (w *Work) expectEdit() { w.expectsEdit = true }

func (w *Work) recordWanted() store.RecordWanted {
	return store.RecordWanted{Author: w.Actor.ID, Length: risk.RecordLength}
}

// score judges a revision that is about to be saved, given its main text.
func (p *pageWork) score(r *model.Revision, text string) (_ model.Risk, err error) {
	if !scoring.Scorable(r) {
		return model.Risk{}, nil
	}
	// The redirect that a move leaves is the one page that is made without being opened.
	if p.record == nil {
		if p.record, err = p.Tx.Record(p.ctx, p.recordWanted()); err != nil {
			return model.Risk{}, err
		}
	}
	facts := scoring.Facts{Revision: r, Namespace: p.page.Title.Namespace, Text: text, Author: &p.Actor.User, Record: *p.record}
	earlier := scoring.EarlierRange(r)
	if facts.Earlier, err = p.history.Between(earlier.First, earlier.Last); err != nil {
		return model.Risk{}, err
	}
	if parent := p.latest(); parent != nil && !parent.ContentHidden() {
		if facts.OldText, err = p.mainText(parent); err != nil {
			return model.Risk{}, err
		}
	}
	return p.Site.RiskModel().Score(facts.Edit()), nil
}
