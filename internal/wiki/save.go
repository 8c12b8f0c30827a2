package wiki

import (
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// draft is a revision that is about to be saved.
type draft struct {
	content model.Content
	// texts holds at least those of content's texts that are not stored yet. Only a null revision has none.
	texts policy.Texts
	// naming is set instead of a summary that is to be generated.
	summary    string
	naming     *model.Naming
	minor, bot bool
	origin     model.Origin
	tags       []model.Tag
	// revert is set for an undo or a rollback. A manual revert is found by saving.
	revert *revertPlan
	// reviewLevel is set when the actor reviews the revision as part of saving it.
	reviewLevel int
	// changesNothing is set for a draft that is known to repeat the latest revision, whatever that holds.
	changesNothing bool
}

// save is the one path of every revision but an imported one: classify it, let policy decide, and carry that out.
func (p *pageWork) save(d draft) (*model.Revision, error) {
	r, err := p.compose(d)
	if err != nil {
		return nil, err
	}
	facts := policy.Save{Actor: p.Actor, Page: p.page, Revision: r, Parent: p.latest(), ReviewLevel: d.reviewLevel}
	if p.standing().ReviewableBySettings {
		if facts.Stable, err = p.history.Find(p.page.Accepted.ID); err != nil {
			return nil, err
		}
	}
	if err := p.classify(&facts, d.revert); err != nil {
		return nil, err
	}
	links := p.page.Links
	ruled := ruling{tags: d.tags}
	if !r.Null {
		main := r.Content.Main()
		links = p.Site.Links(main.Model, d.texts[main.Hash])
		if r.Risk, err = p.score(r, d.texts[main.Hash]); err != nil {
			return nil, err
		}
		if ruled, err = p.applyRules(r, links, d); err != nil {
			return nil, err
		}
	}
	if facts.Tags, err = p.withInheritedTags(ruled.tags, facts); err != nil {
		return nil, err
	}
	facts.MatchesAcceptingRule = ruled.accepting != nil

	decision := p.policy.Decide(facts)
	tags := namesOf(facts.Tags)
	if decision.Level > 0 {
		r.Flag = p.newFlag(decision.Level, decision.Automatic)
	}
	if decision.ByRule {
		r.Flag.ReviewerID = 0
		tags = append(tags, ruled.accepting.Tag)
	}
	r.Tags = p.policy.TagsOf(r, tags)
	r.Mark = decision.Mark
	r.Trusted = decision.Trusted
	carriedFrom := policy.PinsCarried(p.page, facts.Original)
	p.appendRevision(r, links, d.naming)
	if decision.ByRule {
		p.creditRule(ruled.accepting.Name, r)
	}
	return r, p.carryOut(decision, r, carriedFrom)
}

// creditRule records that a rule accepted a revision. The entry has no actor, since the author did not decide it.
func (p *pageWork) creditRule(name string, r *model.Revision) {
	p.ruleHits = append(p.ruleHits, name)
	p.logEntry(model.LogEntry{Type: model.LogReview, Action: "rule", RevisionID: r.ID}, Details{"level": r.Flag.Level, "rule": name})
}

// carryOut does what policy decided for a revision that has just been appended. If it is accepted, it keeps the pins of
// carriedFrom.
func (p *pageWork) carryOut(decision policy.Decision, r *model.Revision, carriedFrom []model.ID) (err error) {
	p.page.Deferral.Problems = decision.Problems
	if decision.Level > 0 {
		if err := p.accept(r, decision.Basis); err != nil {
			return err
		}
		switch {
		case decision.Basis == policy.BasisWord:
			_, err = p.pin(r, carriedFrom)
		case decision.ByRule:
			err = p.pins().Carry(p.ctx, p.page, r, carriedFrom)
		default:
			err = p.pins().Copy(p.ctx, r, carriedFrom)
		}
		if err != nil {
			return err
		}
	}
	if decision.Automatic && !decision.ByRule {
		p.log(model.LogReview, "autoreview", r.ID, "", Details{"level": r.Flag.Level})
	}
	if decision.MarksEarlier {
		p.softMarkThrough(r.Seq)
	}
	if decision.TagsReverted {
		return p.tagReverted(r)
	}
	return nil
}

// compose makes the revision that follows the latest, and stores its new texts.
func (p *pageWork) compose(d draft) (*model.Revision, error) {
	id, err := p.nextRevisionID()
	if err != nil {
		return nil, err
	}
	r := &model.Revision{
		ID: id, PageID: p.page.ID, ParentID: p.page.Latest.ID, Seq: p.page.Latest.Seq + 1, AuthorID: p.Actor.ID,
		Summary: d.summary, CreatedAt: p.Now(), Content: d.content, SizeDelta: d.content.Size() - p.page.Latest.Size,
		Minor: d.minor, Bot: d.bot, Origin: d.origin, Null: d.origin != model.OriginEdit,
	}
	parent := model.Value(p.latest())
	// Servers' clocks differ, and a history's times must not fall.
	if r.CreatedAt.Before(parent.CreatedAt) {
		r.CreatedAt = parent.CreatedAt
	}
	if d.naming != nil {
		if r.Summary, err = p.history.FillNames(*d.naming); err != nil {
			return nil, err
		}
	}
	if r.Null {
		r.SHA1 = parent.SHA1
		r.RepeatsHidden = policy.RepeatsHidden(r, &parent)
		return r, nil
	}
	for _, slot := range p.newSlots(d) {
		if err := p.Tx.PutText(p.ctx, slot.Hash, d.texts[slot.Hash], parent.Content.Slot(slot.Role).Hash); err != nil {
			return nil, err
		}
	}
	if err := p.loadTexts(d.texts, d.content); err != nil {
		return nil, err
	}
	r.SHA1 = d.content.SHA1(func(slot model.Slot) string { return model.TextSHA1(d.texts[slot.Hash]) })
	return r, nil
}

func (p *pageWork) nextRevisionID() (model.ID, error) {
	reserved := p.reservedRevisionID
	if reserved == 0 {
		return p.Tx.NextRevisionID(p.ctx)
	}
	p.reservedRevisionID = 0
	return reserved, nil
}

// newSlots picks the slots of a draft whose text may not be stored yet.
func (p *pageWork) newSlots(d draft) []model.Slot {
	return slices.DeleteFunc(slices.Clone(d.content), func(slot model.Slot) bool {
		_, brought := d.texts[slot.Hash]
		return !brought || p.knownRevisionHas(slot)
	})
}

func (p *pageWork) knownRevisionHas(slot model.Slot) bool {
	for _, r := range p.history.ByID {
		if r.Content.Slot(slot.Role).Hash == slot.Hash {
			return true
		}
	}
	return false
}

// appendRevision makes a revision the page's latest.
func (p *pageWork) appendRevision(r *model.Revision, links model.Links, naming *model.Naming) {
	p.Tx.InsertRevision(r, p.page.Title.Namespace, naming)
	p.history.Learn(r)
	p.page.Latest = r.Point()
	p.page.Links = links
	p.subject = r.ID
	p.saved = r.ID
	if r.Mark != model.MarkNone && p.page.MarkedSeq == r.Seq-1 {
		p.page.MarkedSeq = r.Seq
	}
	if !r.Null {
		p.Count(r.AuthorID, Counts{Edits: 1})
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

// saveIfChanged saves a draft with its extras, and returns nil if it would change nothing.
func (p *pageWork) saveIfChanged(d draft, e extras) (*model.Revision, error) {
	latest := p.latest()
	// Where the latest text is hidden from the actor, "nothing changed" would confirm a guess at it.
	repeatsLatest := latest != nil && p.mayBuildOn(latest) == nil && slices.Equal(d.content, latest.Content)
	if d.changesNothing || repeatsLatest {
		return nil, nil
	}
	// A merge can be longer than either of its texts.
	for _, slot := range p.newSlots(d) {
		if err := p.policy.CheckTextSize(slot.Role, slot.Size); err != nil {
			return nil, err
		}
	}
	d.explain(e.explanation)
	d.tags = e.tags
	r, err := p.save(d)
	if err != nil {
		return nil, err
	}
	return r, p.applyWatch(e.watch)
}
