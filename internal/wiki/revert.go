package wiki

import (
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// revertPlan says what a revert takes back: the revisions after reference, up to newest.
type revertPlan struct {
	method            model.RevertMethod
	reference, newest *model.Revision
	// rejected are the revisions of a rejection, oldest first. Chosen repeats their ids if others stay.
	rejected []*model.Revision
	chosen   []model.ID
}

// proposal is what a revert would save. A mutation saves it, and a preview shows it.
type proposal struct {
	draft
	conflicts []model.Conflict
}

// saveRevert saves a proposal, counts it against the authors that it takes back, and logs it under an action.
// It returns nil if that would change nothing.
func (p *pageWork) saveRevert(proposed proposal, e extras, action string) (*model.Revision, error) {
	if proposed.conflicts != nil {
		first := proposed.conflicts[0]
		return nil, model.Errorf(model.ErrorCodeUndoConflict, "later edits overlap the change to take back, at line %d of slot %q",
			first.Line, first.Slot).LostTo(p.page.Latest.ID)
	}
	r, err := p.saveIfChanged(proposed.draft, e)
	if err != nil {
		return nil, err
	}
	plan := proposed.revert
	if r == nil || plan == nil {
		return r, nil
	}
	takenBack := plan.rejected
	if takenBack == nil {
		takenBack = []*model.Revision{plan.newest}
	}
	for _, author := range policy.CountedAgainst(p.Actor, r.Revert, takenBack) {
		p.Count(author, Counts{Reverted: 1})
	}
	p.log(model.LogRevert, action, r.ID, e.ownWords(),
		Details{"oldestRevertedId": r.Revert.OldestID.String(), "newestRevertedId": r.Revert.NewestID.String()})
	return r, nil
}

// classify sets the revision's Revert, if it is one, and the facts that follow from that.
func (p *pageWork) classify(facts *policy.Save, plan *revertPlan) (err error) {
	r, parent := facts.Revision, facts.Parent
	if plan == nil {
		if plan, err = p.findManualRevert(r, parent); err != nil {
			return err
		}
	}
	if plan == nil {
		return nil
	}

	r.Revert = &model.Revert{
		Method: plan.method, OldestID: r.ID, NewestID: plan.newest.ID, Rejection: plan.rejected != nil, ChosenIDs: plan.chosen,
	}
	facts.Reference = plan.reference
	facts.Newest = plan.newest
	err = p.history.Consult(func(history policy.History) { r.Revert.Reinstates = history.Reinstates(plan.reference, parent.Seq) })
	if err != nil {
		return err
	}
	first := plan.reference.Seq + 1
	if first < r.Seq {
		oldest, err := p.history.At(first)
		if err != nil {
			return err
		}
		r.Revert.OldestID = oldest.ID
	}
	if facts.SelfRevert, err = p.allByActor(first, plan.newest.Seq); err != nil {
		return err
	}
	if !r.SameContent(plan.reference) {
		return nil
	}
	r.Revert.OriginalID = plan.reference.ID
	facts.Original = plan.reference
	facts.OwnSinceOriginal, err = p.allByActor(first, parent.Seq)
	return err
}

// findManualRevert returns nil unless an edit restores the content of a recent revision.
func (p *pageWork) findManualRevert(r, parent *model.Revision) (*revertPlan, error) {
	if parent == nil || r.Null {
		return nil, nil
	}
	earlier, err := p.history.Between(max(1, parent.Seq-p.settings.Reverts.ManualSearchRadius), parent.Seq-1)
	if err != nil {
		return nil, err
	}
	slices.Reverse(earlier)
	reference := p.policy.ManualRevertReference(p.Actor, r, earlier)
	if reference == nil {
		return nil, nil
	}
	return &revertPlan{method: model.RevertMethodManual, reference: reference, newest: parent}, nil
}

// withInheritedTags adds the problem tags of the text that an untrusted revert goes back to.
func (p *pageWork) withInheritedTags(tags []model.Tag, facts policy.Save) ([]model.Tag, error) {
	var names []string
	if err := p.history.Consult(func(history policy.History) { names = p.policy.TagsInherited(facts, history) }); err != nil {
		return nil, err
	}
	for _, name := range names {
		if tag, _ := p.Site.Tag(name); tag.Defers != nil && !slices.Contains(namesOf(tags), name) {
			tags = append(slices.Clip(tags), tag)
		}
	}
	return tags, nil
}

// tagReverted gives what a revert took back the tag mw-reverted. It does nothing for any other revision.
func (p *pageWork) tagReverted(revert *model.Revision) error {
	tagged, err := p.tagRevertedInMemory(revert)
	if err != nil {
		return err
	}
	for _, r := range tagged {
		p.Tx.UpdateTags(r, []string{model.TagReverted}, nil)
		if revert.ID != p.saved {
			p.Tx.UpdateRevertApprovedAt(r, p.Now())
		}
		p.announce(model.EventKindRevisionReverted, r.ID)
	}
	return nil
}

// tagRevertedInMemory is tagReverted without its writes. It returns the revisions that it tagged, oldest first.
func (p *pageWork) tagRevertedInMemory(revert *model.Revision) ([]*model.Revision, error) {
	if !p.policy.CanTagReverted(revert) {
		return nil, nil
	}
	oldest, err := p.history.Find(revert.Revert.OldestID)
	if err != nil {
		return nil, err
	}
	newest, err := p.history.Find(revert.Revert.NewestID)
	if err != nil {
		return nil, err
	}
	// One more than the depth is enough to tell that the depth is passed.
	limit := p.settings.Reverts.RevertedTagMaxDepth + 1
	if revert.Revert.Rejection {
		limit = revert.Seq
	}
	visible, err := p.history.NewestVisible(oldest.Seq, newest.Seq, limit)
	if err != nil {
		return nil, err
	}
	tagged := p.policy.Reverted(revert.Revert, visible)
	slices.Reverse(tagged)
	for _, r := range tagged {
		r.RevertedByID = revert.ID
		r.Tags = changedTags(r.Tags, []string{model.TagReverted}, nil)
	}
	return tagged, nil
}
