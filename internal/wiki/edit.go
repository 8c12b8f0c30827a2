package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// extras are the parts that several mutations' inputs share, checked.
type extras struct {
	summary string
	tags    []model.Tag
	watch   *watchChange
}

func (w *work) extras(summary *string, tags []string, watch *model.WatchInput) (e extras, err error) {
	if e.summary, err = policy.Summary("summary", summary); err != nil {
		return e, err
	}
	if e.tags, err = w.applicable(tags); err != nil {
		return e, err
	}
	e.watch, err = w.watchChange(watch)
	return e, err
}

// saveWith saves a draft unless it would change nothing.
func (p *pageWork) saveWith(d draft, e extras) (*model.Revision, error) {
	if latest := p.latest(); latest != nil && !latest.Hidden.Has(model.PartContent) && slices.Equal(d.content, latest.Content) {
		return nil, nil
	}
	for _, slot := range d.content {
		if text, there := d.texts[slot.Hash]; there && !p.holds(slot) && len(text) > p.settings.Limits.TextBytes {
			return nil, p.policy.CheckText(slot.Role, slot.Model, text)
		}
	}
	d.summary, d.tags = e.summary, e.tags
	revision, err := p.save(d)
	if err != nil {
		return nil, err
	}
	return revision, p.applyWatch(e.watch)
}

// Edit creates a page or saves a new revision of it. The outcome has no revision if nothing changed.
func (s *Session) Edit(ctx context.Context, input model.EditInput) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		title, err := w.ReadTitle(ctx, input.Title)
		if err != nil {
			return Outcome{}, err
		}
		e, err := w.extras(input.Summary, input.Tags, input.Watch)
		if err != nil {
			return Outcome{}, err
		}
		p, err := w.lockOrCreate(title)
		if err != nil {
			return Outcome{}, err
		}
		revision, err := p.edit(input, e)
		return p.outcome(revision), err
	})
}

// lockOrCreate takes a page that the actor may edit. A new one has no revision yet.
func (w *work) lockOrCreate(title model.Title) (*pageWork, error) {
	if err := cmp.Or(w.actor.Need(model.RightRead), w.policy.MayEdit(w.actor, &model.Page{Title: title})); err != nil {
		return nil, err
	}
	p, err := w.open(store.Locator{Title: title}, true)
	if err != nil {
		return nil, err
	}
	if p != nil {
		return p, w.policy.MayEdit(w.actor, p.page)
	}
	return w.create(title)
}

func (w *work) create(title model.Title) (*pageWork, error) {
	id, err := w.tx.CreatePage(w.ctx, title)
	if err != nil {
		return nil, err
	}
	return w.adopt(store.Opened{Page: &model.Page{ID: id, Title: title}}), nil
}

func (p *pageWork) edit(input model.EditInput, e extras) (*model.Revision, error) {
	latest := p.latest()
	if latest != nil && input.CreateOnly {
		return nil, model.Errorf(model.ErrorCodeAlreadyExists, "the page %q exists already", p.site.Format(p.page.Title))
	}
	if latest == nil && input.ExistingOnly {
		return nil, p.missing(store.Locator{Title: p.page.Title})
	}
	base := latest
	if input.BaseRevisionID != nil {
		var err error
		if base, err = p.named("baseRevisionId", *input.BaseRevisionID); err != nil {
			return nil, err
		}
	}
	if input.Review {
		if latest != nil && input.BaseRevisionID == nil {
			return nil, model.BadInput("review needs baseRevisionId, so that nothing is accepted unseen")
		}
		if err := cmp.Or(p.policy.MayDecide(p.actor, p.page), p.expectLatest(input.BaseRevisionID)); err != nil {
			return nil, err
		}
	}

	texts := policy.Texts{}
	content, err := p.submitted(base, input, texts)
	if err == nil && base != latest {
		content, err = p.mergeEdit(base, content, input.Merge, texts)
	}
	if err != nil {
		return nil, err
	}
	revision, err := p.saveWith(draft{
		content: content, texts: texts, bot: p.actor.Holds(model.RightBot),
		minor: input.Minor && latest != nil && p.actor.Holds(model.RightMinorEdit),
	}, e)
	if err == nil && input.Review && !p.latest().Accepted() {
		err = p.review(p.latest(), 1, "")
	}
	return revision, err
}

// submitted applies an edit's texts to the revision that it was written on, which is nil for a new page.
func (p *pageWork) submitted(base *model.Revision, input model.EditInput, texts policy.Texts) (content model.Content, err error) {
	if base != nil {
		content = base.Content
	}
	if input.PrependText != nil || input.AppendText != nil {
		if input.Text, err = p.extended(base, input); err != nil {
			return nil, err
		}
	}
	slots := input.Slots
	if input.Text != nil {
		slots = append([]*model.SlotInput{{Role: model.MainSlot, Model: input.Model, Text: input.Text}}, slots...)
	} else if input.Model != nil {
		return nil, model.BadInput("model needs text as well")
	}
	if len(slots) == 0 {
		return nil, model.BadInput("give text, slots or both")
	}
	tooMany := model.BadInput("a revision holds at most %d slots", policy.MaxSlots)
	if len(slots) > 2*policy.MaxSlots {
		return nil, tooMany
	}
	var given []string
	for _, slot := range slots {
		if slices.Contains(given, slot.Role) {
			return nil, model.BadInput("the slot %.40q is given twice", slot.Role)
		}
		given = append(given, slot.Role)
		if content, err = p.withSlot(content, slot, base, texts); err != nil {
			return nil, err
		}
	}
	if len(content) > policy.MaxSlots {
		return nil, tooMany
	}
	if content.Main().Role == "" {
		return nil, model.BadInput("every revision has a main slot; give text")
	}
	// Slots that are carried over must be there to carry.
	if base == p.latest() && slices.ContainsFunc(content, func(slot model.Slot) bool { return !slices.Contains(given, slot.Role) }) {
		err = policy.Readable(base)
	}
	return content, err
}

// extended returns the base's main text between the edit's prependText and appendText.
func (p *pageWork) extended(base *model.Revision, input model.EditInput) (*string, error) {
	if input.Text != nil {
		return nil, model.BadInput("give either text, or prependText and appendText")
	}
	var text string
	if base != nil {
		var err error
		text, err = p.mainText(base)
		if err := cmp.Or(err, policy.Readable(base)); err != nil {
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
	if base != nil && base.Origin != model.OriginEdit && policy.Readable(base) == nil && old.Model == contentModel {
		if err := p.loadTexts(texts, model.Content{old}); err != nil || policy.NormalizeText(texts[old.Hash]) == text {
			return content, err
		}
	}
	return content.With(texts.Slot(input.Role, contentModel, text)), nil
}

func (p *pageWork) mergeEdit(base *model.Revision, submitted model.Content, mode model.MergeMode, texts policy.Texts) (model.Content, error) {
	latest := p.latest()
	if err := cmp.Or(policy.Readable(base), policy.Readable(latest)); err != nil {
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
