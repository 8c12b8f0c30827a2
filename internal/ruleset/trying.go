package ruleset

import (
	"context"

	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

const (
	// maxTestedEdits bounds TestRule, which reads two texts for each.
	maxTestedEdits = 10_000
	// editsPerStep keeps few texts in memory.
	editsPerStep = 25
)

// Test is a rule to try on recent edits.
type Test struct {
	Condition string
	LastEdits int
	// Accepts keeps only the matches that an accepting rule would have accepted.
	Accepts bool
}

// pastEdit is an edit that a rule is tried on, with its parent, which is nil for a page's first.
type pastEdit struct {
	wiki.TriedEdit
	parent *model.Revision
}

// TestRule returns the recent edits that a condition matches, newest first and at most MaxFirst of them.
// Authors and titles are as they are now. Edits with parts that the actor cannot see are passed over.
func (r *Service) TestRule(ctx context.Context, s *wiki.Session, test Test) ([]*model.Revision, error) {
	if err := s.Actor().Need(model.RightManageRules); err != nil {
		return nil, err
	}
	if test.LastEdits < 1 || test.LastEdits > maxTestedEdits {
		return nil, model.BadInput("lastEdits must be from 1 to %d, not %d", maxTestedEdits, test.LastEdits)
	}
	condition, err := compile(s.Actor(), test.Condition)
	if err != nil {
		return nil, err
	}
	var matches []pastEdit
	var read []*model.Revision
	var after string
	// Whether a rule accepts an edit depends on the older ones, so that test cannot stop early.
	for left := test.LastEdits; left > 0 && (test.Accepts || len(matches) < model.MaxFirst); left -= editsPerStep {
		window := model.Window{First: min(editsPerStep, left), After: after}
		recent, err := s.RecentChanges(ctx, model.ChangeFilter{}, model.OrderNewestFirst, window)
		if err != nil {
			return nil, err
		}
		found, err := r.matching(ctx, s, condition, recent.Nodes)
		if err != nil {
			return nil, err
		}
		matches = append(matches, found...)
		read = append(read, recent.Nodes...)
		if !recent.PageInfo.HasNextPage {
			break
		}
		after = *recent.PageInfo.EndCursor
	}
	if test.Accepts {
		if matches, err = accepted(ctx, s, matches, read); err != nil {
			return nil, err
		}
	}
	var revisions []*model.Revision
	for _, match := range matches[:min(len(matches), model.MaxFirst)] {
		revisions = append(revisions, match.Revision)
	}
	return revisions, nil
}

func (r *Service) matching(ctx context.Context, s *wiki.Session, condition *rules.Condition, revisions []*model.Revision) ([]pastEdit, error) {
	edits, err := r.readEdits(ctx, s, revisions)
	if err != nil {
		return nil, err
	}
	var matches []pastEdit
	for _, edit := range edits {
		trial, err := s.Trial(ctx, edit.TriedEdit)
		if err != nil {
			return nil, err
		}
		// As on a live edit, a failure is no match.
		if matched, _ := trial.Matches(condition); matched {
			// The texts of thousands of matches would fill the memory.
			edit.Text = ""
			edit.OldText = ""
			matches = append(matches, edit)
		}
	}
	return matches, ctx.Err()
}

// readEdits gathers what rules ask about, for those of the revisions that are edits which the actor sees whole.
func (r *Service) readEdits(ctx context.Context, s *wiki.Session, revisions []*model.Revision) ([]pastEdit, error) {
	var parentIDs, pageIDs, authorIDs []model.ID
	var hashes []model.Hash
	for _, revision := range revisions {
		parentIDs = append(parentIDs, revision.ParentID)
		pageIDs = append(pageIDs, revision.PageID)
		authorIDs = append(authorIDs, revision.AuthorID)
		hashes = append(hashes, revision.Content.Main().Hash)
	}
	parents, err := s.Revisions(ctx, parentIDs)
	if err != nil {
		return nil, err
	}
	pages, err := s.Pages(ctx, pageIDs)
	if err != nil {
		return nil, err
	}
	authors, err := s.Users(ctx, authorIDs)
	if err != nil {
		return nil, err
	}
	for _, parent := range parents {
		hashes = append(hashes, parent.Content.Main().Hash)
	}
	// The texts go into no response, so the session's limit on those does not apply.
	texts, err := r.wiki.Store().Texts(ctx, hashes)
	if err != nil {
		return nil, err
	}

	var edits []pastEdit
	for _, revision := range revisions {
		main := revision.Content.Main()
		old := model.Value(parents[revision.ParentID]).Content.Main()
		page, author := pages[revision.PageID], authors[revision.AuthorID]
		hasTexts := !main.Hash.IsZero() && (revision.ParentID == 0 || !old.Hash.IsZero())
		if revision.Null || !hasTexts || author == nil || page == nil {
			continue
		}
		tried := wiki.TriedEdit{
			Revision: revision, Page: &page.Page, Author: author, Text: texts[main.Hash], OldText: texts[old.Hash],
			Links: s.Site().Links(main.Model, texts[main.Hash]), OldLinks: s.Site().Links(old.Model, texts[old.Hash]),
		}
		edits = append(edits, pastEdit{TriedEdit: tried, parent: parents[revision.ParentID]})
	}
	return edits, nil
}
