package wiki

import (
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// draft is a revision that is about to be saved.
type draft struct {
	content model.Content
	// texts holds at least those of content's texts that are not stored yet.
	texts policy.Texts
	// naming makes the summary when that is empty.
	summary    string
	naming     *model.Naming
	minor, bot bool
	origin     model.Origin
	tags       []model.Tag
	// revert is set for an undo or a rollback. A manual revert is found by saving.
	revert *revertPlan
	// level is set when the actor reviews the revision as part of saving it.
	level int
}

// revertPlan says what a revert takes back: the revisions after reference, up to newest.
type revertPlan struct {
	method            model.RevertMethod
	reference, newest *model.Revision
	rejection         bool
	chosen            []model.ID
}

// save is the one path of every new revision: classify it, auto-review it, mark it, and release or withhold it.
func (p *pageWork) save(d draft) (*model.Revision, error) {
	r, err := p.compose(&d)
	if err != nil {
		return nil, err
	}
	facts := policy.Save{Actor: p.actor, Page: new(*p.page), Revision: r, Parent: p.latest()}
	if facts.Stable, err = p.revision(p.standing().Stable.ID); err != nil {
		return nil, err
	}
	if err := p.classify(&facts, d.revert); err != nil {
		return nil, err
	}
	links := p.page.Links
	if !r.Null {
		main := r.Content.Main()
		links = p.site.links(main.Model, d.texts[main.Hash])
		if d.tags, err = p.applyRules(r, links, d); err != nil {
			return nil, err
		}
	}
	r.Tags = p.tagNames(r, d.tags)

	autoLevel := p.policy.AutoReviewLevel(facts)
	launders := d.level == 0 && autoLevel > 0 && p.policy.Launders(facts)
	if d.level > 0 {
		r.Flag = p.flag(d.level, false)
	} else if autoLevel > 0 && !launders {
		r.Flag = p.flag(autoLevel, true)
	}
	marks := d.level > 0 || r.Flag.Level > 0 && p.policy.AutoReviewMarks(r)
	if r.Mark = p.policy.NewMark(p.actor); marks {
		r.Mark = max(r.Mark, model.MarkSoft)
	}
	p.append(r, links, d.naming)

	switch {
	case r.Flag.Level > 0:
		err = p.accept(r, facts.Stable)
	case launders:
		err = p.takeBackProblems()
	case !p.policy.Trusted(p.actor, facts.Page):
		err = p.addProblems(r, d.tags)
	}
	if err != nil {
		return nil, err
	}
	if r.Flag.Automatic {
		p.record(model.LogReview, "autoreview", r.ID, "", details{"level": r.Flag.Level})
	}
	if marks {
		p.softMark(r.Seq)
	}
	if d.level > 0 || p.policy.ReleasedAtOnce(facts, autoLevel > 0) {
		err = p.release(r)
	}
	return r, err
}

// compose stores the draft's new texts and makes the revision that follows the latest.
func (p *pageWork) compose(d *draft) (r *model.Revision, err error) {
	r = &model.Revision{
		ID: p.nextID, PageID: p.page.ID, ParentID: p.page.Latest.ID, Seq: p.page.Latest.Seq + 1, AuthorID: p.actor.ID,
		Summary: d.summary, CreatedAt: p.now, Content: d.content, SizeDelta: d.content.Size() - p.page.Latest.Size,
		Minor: d.minor, Bot: d.bot, Origin: d.origin, Null: d.origin != model.OriginEdit,
	}
	if p.nextID = 0; r.ID == 0 {
		if r.ID, err = p.tx.NextRevisionID(p.ctx); err != nil {
			return nil, err
		}
	}
	var previous model.Content
	if parent := p.latest(); parent != nil {
		previous, r.SHA1 = parent.Content, parent.SHA1
		// Servers' clocks differ, and a history's times must not fall.
		if r.CreatedAt.Before(parent.CreatedAt) {
			r.CreatedAt = parent.CreatedAt
		}
	}
	if d.summary != "" {
		d.naming = nil
	} else if d.naming != nil {
		if r.Summary, err = p.fillNames(*d.naming); err != nil {
			return nil, err
		}
	}
	if r.Null {
		return r, nil
	}

	for _, slot := range d.content {
		if text, there := d.texts[slot.Hash]; there && !p.holds(slot) {
			if err := p.tx.PutText(p.ctx, slot.Hash, text, previous.Slot(slot.Role).Hash); err != nil {
				return nil, err
			}
		}
	}
	if d.texts == nil {
		d.texts = policy.Texts{}
	}
	if err := p.loadTexts(d.texts, d.content); err != nil {
		return nil, err
	}
	r.SHA1 = d.content.SHA1(func(slot model.Slot) string { return model.TextSHA1(d.texts[slot.Hash]) })
	return r, nil
}

// holds reports whether a known revision has a slot's text, which is then stored already.
func (p *pageWork) holds(slot model.Slot) bool {
	for _, revision := range p.known {
		if revision.Content.Slot(slot.Role).Hash == slot.Hash {
			return true
		}
	}
	return false
}

func (p *pageWork) fillNames(naming model.Naming) (string, error) {
	users, err := p.tx.Users(p.ctx, naming.UserIDs)
	return policy.FillNames(naming, users, p.page.HiddenAuthors), err
}

// classify sets the revision's Revert, if it is one, and the facts that follow from that.
func (p *pageWork) classify(facts *policy.Save, plan *revertPlan) (err error) {
	r, parent := facts.Revision, facts.Parent
	if plan == nil && parent != nil && !r.Null {
		earlier, err := p.between(max(1, parent.Seq-p.settings.Reverts.ManualSearchRadius), parent.Seq-1)
		if err != nil {
			return err
		}
		slices.Reverse(earlier)
		if reference := p.policy.ManualRevertReference(r, earlier); reference != nil {
			plan = &revertPlan{method: model.RevertMethodManual, reference: reference, newest: parent}
		}
	}
	if plan == nil {
		return nil
	}

	r.Revert = &model.Revert{Method: plan.method, OldestID: r.ID, NewestID: plan.newest.ID, Rejection: plan.rejection, ChosenIDs: plan.chosen}
	first := plan.reference.Seq + 1
	if first < r.Seq {
		oldest, err := p.at(first)
		if err != nil {
			return err
		}
		r.Revert.OldestID = oldest.ID
	}
	if facts.SelfRevert, err = p.allOwn(first, plan.newest.Seq); err != nil || !r.SameContent(plan.reference) {
		return err
	}
	r.Revert.OriginalID, facts.Original = plan.reference.ID, plan.reference
	facts.OwnSinceOriginal, err = p.allOwn(first, parent.Seq)
	return err
}

func (p *pageWork) tagNames(r *model.Revision, tags []model.Tag) (names []string) {
	for _, tag := range tags {
		names = append(names, tag.Name)
	}
	if r.Revert != nil && p.policy.TagEnabled(policy.RevertTag[r.Revert.Method]) {
		names = append(names, policy.RevertTag[r.Revert.Method])
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// append makes a revision the page's latest.
func (p *pageWork) append(r *model.Revision, links model.Links, naming *model.Naming) {
	p.tx.InsertRevision(r, p.page.Title.Namespace, naming)
	p.learn([]*model.Revision{r})
	p.page.Latest, p.page.Links, p.subject = r.Point(), links, r.ID
	if r.Mark != model.MarkNone && p.page.MarkedSeq == r.Seq-1 {
		p.page.MarkedSeq = r.Seq
	}
	if !r.Null {
		p.count(r.AuthorID, count{edits: 1})
	}
	p.announce(model.EventKindRevisionSaved, r.ID)
}

// saveNull records a move, a protection or a stabilization in the history.
func (p *pageWork) saveNull(origin model.Origin, summary, reason string) (*model.Revision, error) {
	latest := p.latest()
	if latest.Hidden.Has(model.PartContent) {
		// Only an import leaves a page so. Repeating the content would show it.
		return nil, policy.Readable(latest)
	}
	return p.save(draft{content: latest.Content, summary: policy.WithReason(summary, reason), minor: true, origin: origin})
}

// release tags what a revert took back.
func (p *pageWork) release(r *model.Revision) error {
	if !p.policy.Releasable(r) {
		return nil
	}
	oldest, err := p.revision(r.Revert.OldestID)
	if err != nil {
		return err
	}
	newest, err := p.revision(r.Revert.NewestID)
	if err != nil {
		return err
	}
	limit := p.settings.Reverts.RevertedTagMaxDepth + 1
	if r.Revert.Rejection {
		limit = r.Seq
	}
	visible, err := p.newestVisible(oldest.Seq, newest.Seq, limit)
	if err != nil {
		return err
	}
	for _, reverted := range slices.Backward(p.policy.Reverted(r.Revert, visible)) {
		reverted.RevertedByID = r.ID
		p.retag(reverted, []string{model.TagReverted}, nil)
		p.announce(model.EventKindRevisionReverted, reverted.ID)
	}
	return nil
}

// retag adds tags that a revision lacks and removes tags that it has.
func (p *pageWork) retag(r *model.Revision, added, removed []string) {
	r.Tags = slices.DeleteFunc(slices.Concat(r.Tags, added), func(tag string) bool { return slices.Contains(removed, tag) })
	slices.Sort(r.Tags)
	p.tx.UpdateTags(r, added, removed)
}

// softMark gives every revision up to seq a patrol mark.
func (p *pageWork) softMark(seq int) {
	p.tx.ReplaceMarks(p.span(p.page.MarkedSeq+1, seq), model.MarkNone, model.MarkSoft)
	p.page.MarkedSeq = max(p.page.MarkedSeq, seq)
}
