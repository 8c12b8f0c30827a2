package wiki

import (
	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// askForRecord has the next round trip read the actor's last edits, so that a score needs none of its own.
func (w *Work) askForRecord() *store.Record {
	if w.Actor.ID == 0 {
		return &store.Record{}
	}
	return w.Tx.QueueRecord(w.Actor.ID, risk.RecordLength)
}

// score judges a revision that is about to be saved, given its main text.
func (p *pageWork) score(r *model.Revision, text string) (_ model.Risk, err error) {
	if !scoring.Scorable(r) {
		return model.Risk{}, nil
	}
	// The redirect that a move leaves is the one page that is made without being opened.
	if p.record == nil {
		p.record = p.askForRecord()
		if err := p.Tx.Flush(p.ctx); err != nil {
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

// scoreAsOfThen judges stored revisions of the page by what was known when each was saved, and is not hidden now.
// It leaves out those that can have no score.
func (p *pageWork) scoreAsOfThen(revisions []*model.Revision) (map[model.ID]model.Risk, error) {
	return scoring.AsOfThen(p.ctx, &p.Tx.Reader, p.Site.RiskModel(), revisions)
}
