package ruleset

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// accepted picks, from a rule's matches, newest first, those that it would have accepted. Pages, tags and blocks are
// judged as they are now.
func accepted(ctx context.Context, s *wiki.Session, matches []pastEdit) ([]pastEdit, error) {
	authors := make([]*model.User, len(matches))
	for i, match := range matches {
		authors[i] = match.Author
	}
	blocks, err := s.Blocks(ctx, authors)
	if err != nil {
		return nil, err
	}
	taken := map[model.ID]bool{}
	for _, match := range slices.Backward(matches) {
		r := match.Revision
		// An edit that was accepted as it was saved needed no rule.
		needsRule := !acceptedBy(r, r) || !policy.AcceptedByPerson(r)
		save := policy.Save{
			Actor: &policy.Actor{Block: blocks[match.Author]}, Page: match.Page, Revision: r, Parent: match.parent, Tags: tagsOf(s, r),
		}
		taken[r.ID] = needsRule && (taken[r.ParentID] || acceptedBy(match.parent, r)) && s.Policy().RuleMayAccept(save)
	}
	return slices.DeleteFunc(matches, func(match pastEdit) bool { return !taken[match.Revision.ID] }), nil
}

// acceptedBy reports whether a revision, which may be nil, had its flag by the time that another was saved.
func acceptedBy(r, saved *model.Revision) bool {
	return r.Accepted() && !model.Value(r.Flag.ReviewedAt).After(saved.CreatedAt)
}

func tagsOf(s *wiki.Session, r *model.Revision) []model.Tag {
	tags := make([]model.Tag, len(r.Tags))
	for i, name := range r.Tags {
		tags[i], _ = s.Site().Tag(name)
	}
	return tags
}
