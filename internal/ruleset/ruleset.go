// Package ruleset manages a wiki's tags and the rules that apply them. Saving an edit, in package wiki, tries them.
package ruleset

import (
	"cmp"
	"context"
	"strings"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Service has the operations on tags and rules, each as a session's actor.
type Service struct{ wiki *wiki.Wiki }

// New returns the operations on a wiki's tags and rules.
func New(w *wiki.Wiki) *Service { return &Service{wiki: w} }

// SaveTag creates or changes a tag. A description that is left out stays.
func (r *Service) SaveTag(ctx context.Context, s *wiki.Session, input model.TagInput) (model.Tag, error) {
	return wiki.Mutate(ctx, r.wiki, s, func(w *wiki.Work) (model.Tag, error) {
		description, badDescription := policy.Summary("description", input.Description)
		if err := cmp.Or(w.Actor.Need(model.RightManageChangeTags), checkTagName("name", input.Name), badDescription); err != nil {
			return model.Tag{}, err
		}
		if input.Description == nil {
			old, _ := w.Site.Tag(input.Name)
			description = old.Description
		}
		tag := model.Tag{Name: input.Name, Description: description, Defers: input.Defers}
		logTag(w, tag)
		return tag, w.Tx.PutTag(ctx, tag)
	})
}

func checkTagName(argument, name string) error {
	if strings.HasPrefix(name, "mw-") {
		return model.BadInput("%s: tags that start with mw- are the server's own; choose another name", argument)
	}
	return policy.CheckName(argument, name)
}

func logTag(w *wiki.Work, tag model.Tag) {
	w.Log(model.LogEntry{Type: model.LogTag, Action: "save", ActorID: w.Actor.ID, Target: tag.Name}, wiki.Details{"defers": tag.Defers})
}

// Rules lists the rules by name.
func (r *Service) Rules(ctx context.Context, s *wiki.Session) ([]model.Rule, error) {
	if err := s.Actor().Need(model.RightManageRules, model.RightRead); err != nil {
		return nil, err
	}
	return r.wiki.Store().Rules(ctx)
}

// SaveRule creates or changes a rule, and creates its tag if there is none: a passive one, or a harmless one for
// an accepting rule.
func (r *Service) SaveRule(ctx context.Context, s *wiki.Session, input model.RuleInput) (model.Rule, error) {
	return wiki.Mutate(ctx, r.wiki, s, func(w *wiki.Work) (model.Rule, error) {
		err := cmp.Or(w.Actor.Need(model.RightManageRules), policy.CheckName("name", input.Name), checkTagName("tag", input.Tag))
		if err != nil {
			return model.Rule{}, err
		}
		if _, err := compile(w.Actor, input.Condition); err != nil {
			return model.Rule{}, err
		}
		tag := model.Tag{Name: input.Tag, Description: "Applied by the rule " + input.Name + ".", Defers: new(model.DeferralKindPassive)}
		if input.Accepts {
			if err := checkAccepting(w, input.Tag); err != nil {
				return model.Rule{}, err
			}
			tag.Defers = nil
		}
		created, err := w.Tx.EnsureTag(ctx, tag)
		if err != nil {
			return model.Rule{}, err
		}
		if created {
			logTag(w, tag)
		}
		// The condition stays out of the log, where vandals could study it.
		w.Log(model.LogEntry{Type: model.LogRule, Action: "save", ActorID: w.Actor.ID, Target: input.Name},
			wiki.Details{"tag": input.Tag, "enabled": input.Enabled, "accepts": input.Accepts})
		rule := model.Rule{Name: input.Name, Condition: input.Condition, Tag: input.Tag, Enabled: input.Enabled, Accepts: input.Accepts}
		return w.Tx.PutRule(ctx, rule)
	})
}

// checkAccepting refuses an accepting rule unless the actor could review what it accepts, and its tag is harmless.
func checkAccepting(w *wiki.Work, tagName string) error {
	if err := w.Actor.Need(model.RightReview, model.RightViewPending); err != nil {
		return err
	}
	if !w.Actor.HasRightIgnoringGrants(model.RightEdit) {
		return w.Actor.Need(model.RightEdit)
	}
	if tag, _ := w.Site.Tag(tagName); tag.Defers != nil {
		return model.BadInput("tag: %q is a problem tag; an accepting rule needs a harmless one, so name a new tag", tagName)
	}
	return nil
}

func compile(actor *policy.Actor, condition string) (*rules.Condition, error) {
	compiled, err := rules.Compile(condition)
	if err != nil {
		return nil, model.BadInput("condition: %v", err)
	}
	if compiled.ReadsRisk() {
		return compiled, actor.Viewer().NeedRisk()
	}
	return compiled, nil
}

// DeleteRule removes a rule. Its tag stays.
func (r *Service) DeleteRule(ctx context.Context, s *wiki.Session, name string) (bool, error) {
	return wiki.Mutate(ctx, r.wiki, s, func(w *wiki.Work) (bool, error) {
		if err := w.Actor.Need(model.RightManageRules); err != nil {
			return false, err
		}
		found, err := w.Tx.DeleteRule(ctx, name)
		if err != nil {
			return false, err
		}
		if !found {
			return false, model.NotFound("there is no rule %.40q", name)
		}
		w.Log(model.LogEntry{Type: model.LogRule, Action: "delete", ActorID: w.Actor.ID, Target: name}, nil)
		return true, nil
	})
}
