package ruleset

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// accepted picks, from a rule's matches among some revisions, newest first, those that it would have accepted. Pages,
// tags, blocks and flags count as they are now, so it errs towards too many.
func accepted(ctx context.Context, s *wiki.Session, matches []pastEdit, revisions []*model.Revision) ([]pastEdit, error) {
	authors := make([]*model.User, len(matches))
	for i, match := range matches {
		authors[i] = match.Author
	}
	blocks, err := s.Blocks(ctx, authors)
	if err != nil {
		return nil, err
	}
	// allowed are the matches that the rule may take if their parent is accepted.
	allowed := map[model.ID]bool{}
	hasFlag := map[model.ID]bool{}
	for _, match := range matches {
		r := match.Revision
		allowed[r.ID] = s.Policy().RuleMayAccept(policy.Save{
			Actor: &policy.Actor{Block: blocks[match.Author]}, Page: match.Page, Revision: r, Parent: match.parent, Tags: tagsOf(s, r),
		})
		hasFlag[r.ParentID] = match.parent.Accepted()
	}
	taken := map[model.ID]bool{}
	for _, r := range slices.Backward(revisions) {
		followsAccepted := hasFlag[r.ParentID]
		skipsReview := r.Trusted && (r.Null || s.Settings().Review.AutoReviewEdits)
		taken[r.ID] = followsAccepted && !skipsReview && allowed[r.ID]
		hasFlag[r.ID] = r.Accepted() || taken[r.ID] || followsAccepted && skipsReview
	}
	return slices.DeleteFunc(matches, func(match pastEdit) bool { return !taken[match.Revision.ID] }), nil
}

func tagsOf(s *wiki.Session, r *model.Revision) []model.Tag {
	tags := make([]model.Tag, len(r.Tags))
	for i, name := range r.Tags {
		tags[i], _ = s.Site().Tag(name)
	}
	return tags
}
