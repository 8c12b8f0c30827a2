package wiki

import "github.com/stetwiki/stet/model"

// score judges a revision that is about to be saved, given its main text.
func (p *pageWork) score(_ *model.Revision, _ string) (model.Risk, error) {
	return model.Risk{}, nil
}

// scoreAsOfThen judges stored revisions of the page by what was known when each was saved, and is not hidden now.
// It leaves out those that can have no score.
func (p *pageWork) scoreAsOfThen(_ []*model.Revision) (map[model.ID]model.Risk, error) {
	return nil, nil
}
