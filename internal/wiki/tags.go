package wiki

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// Tags lists every tag by name.
func (s *Session) Tags() ([]model.Tag, error) {
	if err := s.actor.Need(model.RightRead); err != nil {
		return nil, err
	}
	return s.site.tags, nil
}

// applicable finds the tags with these names, each once, if the actor may add and remove them.
func (w *work) applicable(names []string) (tags []model.Tag, err error) {
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		tag, known := w.site.Tag(name)
		if !known {
			return nil, model.BadInput("there is no tag %.40q; create it with saveTag first", name)
		}
		if err := policy.MayApplyTag(w.actor, tag); err != nil {
			return nil, err
		}
		tags = append(tags, tag)
	}
	return tags, nil
}

// ChangeTags adds and removes a revision's tags. A problem tag defers the page, and removing the last ends that.
func (s *Session) ChangeTags(ctx context.Context, input model.ChangeTagsInput) (Outcome, error) {
	return onRevision(ctx, s, input.RevisionID, "reason", input.Reason, func(p *pageWork, r *model.Revision, reason string) error {
		add, badAdd := p.applicable(input.Add)
		remove, badRemove := p.applicable(input.Remove)
		if err := cmp.Or(badAdd, badRemove); err != nil {
			return err
		}
		if len(add)+len(remove) == 0 || slices.ContainsFunc(add, func(tag model.Tag) bool { return slices.Contains(input.Remove, tag.Name) }) {
			return model.BadInput("name at least one tag in add or remove, and none in both")
		}
		add = slices.DeleteFunc(add, func(tag model.Tag) bool { return slices.Contains(r.Tags, tag.Name) })
		remove = slices.DeleteFunc(remove, func(tag model.Tag) bool { return !slices.Contains(r.Tags, tag.Name) })
		if len(add)+len(remove) == 0 {
			return nil
		}
		return p.changeTags(r, add, namesOf(remove), reason)
	})
}

func namesOf(tags []model.Tag) []string {
	names := make([]string, len(tags))
	for i, tag := range tags {
		names[i] = tag.Name
	}
	return names
}

func (p *pageWork) changeTags(r *model.Revision, add []model.Tag, removed []string, reason string) error {
	solved := func(problem model.Problem) bool { return problem.Seq == r.Seq && slices.Contains(removed, problem.Tag) }
	// A tag that was made exempt since it landed still holds the page, so removing it is a reviewer's decision.
	if slices.ContainsFunc(p.page.Deferral.Problems, solved) {
		if err := p.actor.Need(model.RightProblemTags); err != nil {
			return err
		}
	}
	p.retag(r, namesOf(add), removed)
	p.record(model.LogTag, "update", r.ID, reason, details{"added": namesOf(add), "removed": removed})
	if err := p.addProblems(r, add); err != nil {
		return err
	}
	return p.retagProblems(slices.DeleteFunc(slices.Clone(p.page.Deferral.Problems), solved))
}

// checkName refuses what cannot name a tag, a rule or a token.
func checkName(argument, name string) error {
	const maxBytes = 255
	odd := func(r rune) bool { return unicode.IsControl(r) || r == '|' }
	if name == "" || len(name) > maxBytes || name != strings.TrimSpace(name) || strings.ContainsFunc(name, odd) {
		return model.BadInput("%s must have 1 to %d bytes, with no space at either end, no control character and no |", argument, maxBytes)
	}
	return model.CheckString(name)
}

func checkTagName(argument, name string) error {
	if strings.HasPrefix(name, "mw-") {
		return model.BadInput("%s: tags that start with mw- are the server's own; choose another name", argument)
	}
	return checkName(argument, name)
}

// SaveTag creates or changes a tag. A description that is left out stays.
func (s *Session) SaveTag(ctx context.Context, input model.TagInput) (model.Tag, error) {
	return mutate(ctx, s, func(w *work) (model.Tag, error) {
		description, badDescription := policy.Summary("description", input.Description)
		if err := cmp.Or(w.actor.Need(model.RightManageChangeTags), checkTagName("name", input.Name), badDescription); err != nil {
			return model.Tag{}, err
		}
		if old, _ := w.site.Tag(input.Name); input.Description == nil {
			description = old.Description
		}
		tag := model.Tag{Name: input.Name, Description: description, Defers: input.Defers}
		w.record(model.LogEntry{Type: model.LogTag, Action: "save", ActorID: w.actor.ID, Target: tag.Name}, details{"defers": tag.Defers})
		return tag, w.tx.PutTag(ctx, tag)
	})
}
