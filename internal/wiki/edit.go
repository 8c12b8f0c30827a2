package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Edit creates a page or saves a new revision of it. The outcome has no revision if nothing changed.
func (s *Session) Edit(ctx context.Context, input model.EditInput) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		title, err := w.Session.ReadTitle(ctx, input.Title)
		if err != nil {
			return Outcome{}, err
		}
		e, err := w.checkExtras(input.Summary, nil, input.Tags, input.Watch)
		if err != nil {
			return Outcome{}, err
		}
		p, err := w.lockOrCreate(title)
		if err != nil {
			return Outcome{}, err
		}
		r, err := p.edit(input, e)
		return p.outcome(r), err
	})
}

// lockOrCreate takes a page that the actor may edit. A new one has no revision yet.
func (w *Work) lockOrCreate(title model.Title) (*pageWork, error) {
	if err := cmp.Or(w.Actor.Need(model.RightRead), w.policy.MayEdit(w.Actor, &model.Page{Title: title})); err != nil {
		return nil, err
	}
	w.expectEdit()
	p, err := w.lockOrClaim(title)
	if err != nil {
		return nil, err
	}
	return p, w.policy.MayEdit(w.Actor, p.page)
}

func (p *pageWork) edit(input model.EditInput, e extras) (*model.Revision, error) {
	latest := p.latest()
	base, err := p.checkBase(input)
	if err != nil {
		return nil, err
	}
	texts := policy.Texts{}
	content, err := p.submittedContent(base, input, texts)
	if err != nil {
		return nil, err
	}
	if base != latest {
		if content, err = p.mergeEdit(base, content, input.Merge, texts); err != nil {
			return nil, err
		}
	}
	r, err := p.saveIfChanged(draft{
		content: content,
		texts:   texts,
		bot:     p.Actor.HasRightIgnoringGrants(model.RightBot),
		minor:   input.Minor && latest != nil && p.Actor.HasRightIgnoringGrants(model.RightMinorEdit),
	}, e)
	if err != nil {
		return nil, err
	}
	if input.Review && (!p.latest().Accepted() || policy.AcceptedByRule(p.latest())) {
		return r, p.review(p.latest(), 1, "", nil)
	}
	return r, nil
}

// checkBase checks what an edit expects of the page, and returns the revision that it was written on, if any.
func (p *pageWork) checkBase(input model.EditInput) (base *model.Revision, err error) {
	base = p.latest()
	exists := base != nil
	if exists && input.CreateOnly {
		return nil, model.Errorf(model.ErrorCodeAlreadyExists, "the page %q exists already", p.Site.Format(p.page.Title))
	}
	if !exists && input.ExistingOnly {
		return nil, p.notFound(store.Locator{Title: p.page.Title})
	}
	if input.BaseRevisionID != nil {
		if base, err = p.revisionNamedBy("baseRevisionId", *input.BaseRevisionID); err != nil {
			return nil, err
		}
	}
	if !input.Review {
		return base, nil
	}
	if exists && input.BaseRevisionID == nil {
		return nil, model.BadInput("review needs baseRevisionId, so that nothing is accepted unseen")
	}
	return base, cmp.Or(p.policy.MayDecide(p.Actor, p.page), p.expectLatest(input.BaseRevisionID))
}

// submittedContent applies an edit's texts to the revision that it was written on, which is nil for a new page.
func (p *pageWork) submittedContent(base *model.Revision, input model.EditInput, texts policy.Texts) (content model.Content, err error) {
	if input.PrependText != nil || input.AppendText != nil {
		if input.Text, err = p.extendedText(base, input); err != nil {
			return nil, err
		}
	}
	slots, err := policy.SubmittedSlots(input)
	if err != nil {
		return nil, err
	}
	content = model.Value(base).Content
	for _, slot := range slots {
		if content, err = p.withSlot(content, slot, base, texts); err != nil {
			return nil, err
		}
	}
	if err := policy.CheckSlots(content); err != nil {
		return nil, err
	}
	// Slots that are carried over must be there to carry.
	carriesOver := slices.ContainsFunc(content, func(slot model.Slot) bool {
		return !slices.ContainsFunc(slots, func(given *model.SlotInput) bool { return given.Role == slot.Role })
	})
	if carriesOver && base == p.latest() {
		return content, p.mayBuildOn(base)
	}
	return content, nil
}

// extendedText returns the base's main text between the edit's prependText and appendText.
func (p *pageWork) extendedText(base *model.Revision, input model.EditInput) (_ *string, err error) {
	if input.Text != nil {
		return nil, model.BadInput("give either text, or prependText and appendText")
	}
	var text string
	if base != nil {
		if err := p.mayBuildOn(base); err != nil {
			return nil, err
		}
		if text, err = p.mainText(base); err != nil {
			return nil, err
		}
	}
	return new(model.Value(input.PrependText) + text + model.Value(input.AppendText)), nil
}

func (p *pageWork) withSlot(content model.Content, input *model.SlotInput, base *model.Revision, texts policy.Texts) (model.Content, error) {
	if input.Text == nil {
		return content.Without(input.Role), nil
	}
	old := content.Slot(input.Role)
	contentModel, err := policy.SlotModel(input.Role, input.Model, old)
	if err != nil {
		return nil, err
	}
	text := policy.NormalizeText(*input.Text)
	if err := p.policy.CheckText(input.Role, contentModel, text); err != nil {
		return nil, err
	}
	// Texts are compared in normal form, which an imported one need not be in.
	if base != nil && base.Origin != model.OriginEdit && p.mayBuildOn(base) == nil && old.Model == contentModel {
		if err := p.loadTexts(texts, model.Content{old}); err != nil {
			return nil, err
		}
		if policy.NormalizeText(texts[old.Hash]) == text {
			return content, nil
		}
	}
	return content.With(texts.Slot(input.Role, contentModel, text)), nil
}

func (p *pageWork) mergeEdit(base *model.Revision, submitted model.Content, mode model.MergeMode, texts policy.Texts) (model.Content, error) {
	latest := p.latest()
	if err := p.mayBuildOn(base, latest); err != nil {
		return nil, model.Errorf(model.ErrorCodeEditConflict, "the edit cannot be merged: %v", err).LostTo(latest.ID)
	}
	if err := p.loadTexts(texts, base.Content, latest.Content); err != nil {
		return nil, err
	}
	merged, conflicts := policy.Merge(base.Content, submitted, latest.Content, mode, texts)
	if conflicts != nil {
		return nil, model.Errorf(model.ErrorCodeEditConflict,
			"edits since revision %d overlap this one at line %d of slot %q; write it again on revision %d",
			base.ID, conflicts[0].Line, conflicts[0].Slot, latest.ID).LostTo(latest.ID)
	}
	return merged, nil
}
