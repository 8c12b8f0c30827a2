package wiki

import (
	"cmp"
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// maxTestedEdits bounds testRule, which reads two texts for each.
const maxTestedEdits = 10_000

func compile(condition string) (*rules.Condition, error) {
	compiled, err := rules.Compile(condition)
	if err != nil {
		return nil, model.BadInput("condition: %v", err)
	}
	return compiled, nil
}

// Rules lists the rules by name.
func (s *Session) Rules(ctx context.Context) ([]model.Rule, error) {
	if err := s.actor.Need(model.RightManageRules); err != nil {
		return nil, err
	}
	return s.read.Rules(ctx)
}

// SaveRule creates or changes a rule, and creates its tag as a passive one if there is none.
func (s *Session) SaveRule(ctx context.Context, input model.RuleInput) (model.Rule, error) {
	return mutate(ctx, s, func(w *work) (rule model.Rule, err error) {
		if err := cmp.Or(w.actor.Need(model.RightManageRules), checkName("name", input.Name), checkTagName("tag", input.Tag)); err != nil {
			return rule, err
		}
		if _, err := compile(input.Condition); err != nil {
			return rule, err
		}
		tag := model.Tag{Name: input.Tag, Description: "Applied by the rule " + input.Name + ".", Defers: new(model.DeferralKindPassive)}
		created, err := w.tx.EnsureTag(ctx, tag)
		if err != nil {
			return rule, err
		}
		if created {
			w.record(model.LogEntry{Type: model.LogTag, Action: "save", ActorID: w.actor.ID, Target: tag.Name}, details{"defers": tag.Defers})
		}
		// The condition stays out of the log, where vandals could study it.
		w.record(model.LogEntry{Type: model.LogRule, Action: "save", ActorID: w.actor.ID, Target: input.Name},
			details{"tag": input.Tag, "enabled": input.Enabled})
		return w.tx.PutRule(ctx, model.Rule{Name: input.Name, Condition: input.Condition, Tag: input.Tag, Enabled: input.Enabled})
	})
}

// DeleteRule removes a rule. Its tag stays.
func (s *Session) DeleteRule(ctx context.Context, name string) (bool, error) {
	return mutate(ctx, s, func(w *work) (bool, error) {
		if err := w.actor.Need(model.RightManageRules); err != nil {
			return false, err
		}
		if found, err := w.tx.DeleteRule(ctx, name); err != nil || !found {
			return false, cmp.Or(err, error(model.NotFound("there is no rule %.40q", name)))
		}
		w.record(model.LogEntry{Type: model.LogRule, Action: "delete", ActorID: w.actor.ID, Target: name}, nil)
		return true, nil
	})
}

// applyRules returns the draft's tags and those of the rules that match it. A rule that fails blocks no edit.
func (p *pageWork) applyRules(r *model.Revision, links model.Links, d draft) ([]model.Tag, error) {
	if len(p.site.rules) == 0 {
		return d.tags, nil
	}
	facts := trialFacts{revision: r, page: p.page, links: links, author: &p.actor.User, text: d.texts[r.Content.Main().Hash]}
	if parent := p.latest(); parent != nil {
		var err error
		if facts.oldText, err = p.mainText(parent); err != nil {
			return nil, err
		}
		facts.oldLinks = p.page.Links
	}
	trial, err := p.trial(p.ctx, facts)
	if err != nil {
		return nil, err
	}
	tags := slices.Clone(d.tags)
	for _, rule := range p.site.rules {
		matched, err := trial.Matches(rule.condition)
		if err != nil {
			p.log.WarnContext(p.ctx, "a rule failed on an edit", "rule", rule.Name, "revision", r.ID, "error", err)
		}
		if tag, known := p.site.Tag(rule.Tag); matched && known {
			p.hits = append(p.hits, rule.Name)
			if !slices.Contains(namesOf(tags), tag.Name) {
				tags = append(tags, tag)
			}
		}
	}
	return tags, nil
}

type trialFacts struct {
	revision        *model.Revision
	page            *model.Page
	author          *model.User
	text, oldText   string
	links, oldLinks model.Links
}

func (s *Session) trial(ctx context.Context, f trialFacts) (*rules.Trial, error) {
	r, broken := f.revision, false
	if target, err := s.site.Parse(f.links.Redirect); f.links.Redirect != "" && err == nil {
		found, err := s.read.PagesByTitle(ctx, []model.Title{target})
		if err != nil {
			return nil, err
		}
		broken = len(found) == 0
	}
	// A page counts as in the categories that it had or gets, or removing one would evade a rule about it.
	categories := slices.Concat(f.oldLinks.Categories, f.links.Categories)
	slices.Sort(categories)
	return rules.NewTrial(rules.Edit{
		OldText: f.oldText, NewText: f.text, OldSize: r.Content.Size() - r.SizeDelta, NewSize: r.Content.Size(),
		Summary: r.Summary, Minor: r.Minor, IsNew: r.Seq == 1, IsRevert: r.Revert != nil, IsBrokenRedirect: broken,
		Author: rules.Author{
			Name: f.author.Name, Groups: s.policy.AllGroups(f.author, s.now), EditCount: f.author.EditCount,
			AgeDays: policy.AgeDays(f.author, s.now), Anonymous: f.author.IsAnonymous(),
		},
		Page: rules.Page{Title: s.site.Format(f.page.Title), Namespace: f.page.Title.Namespace, Categories: slices.Compact(categories)},
	}), nil
}

// TestRule returns the recent edits that a condition matches, newest first and at most MaxFirst of them.
// Authors and titles are as they are now. Edits with parts that the actor cannot see are passed over.
func (s *Session) TestRule(ctx context.Context, source string, lastEdits int) ([]*model.Revision, error) {
	if err := s.actor.Need(model.RightManageRules); err != nil {
		return nil, err
	}
	if lastEdits < 1 || lastEdits > maxTestedEdits {
		return nil, model.BadInput("lastEdits must be from 1 to %d, not %d", maxTestedEdits, lastEdits)
	}
	condition, err := compile(source)
	if err != nil {
		return nil, err
	}
	// Small steps keep few texts in memory.
	const step = 25
	var matches []*model.Revision
	for after := ""; lastEdits > 0 && len(matches) < model.MaxFirst; lastEdits -= step {
		recent, err := s.read.RecentChanges(ctx, store.ChangeQuery{Scope: s.scope()}, model.Window{First: min(step, lastEdits), After: after})
		if err != nil {
			return nil, err
		}
		found, err := s.matching(ctx, condition, s.redactAll(recent.Nodes))
		if err != nil {
			return nil, err
		}
		if matches = append(matches, found...); !recent.PageInfo.HasNextPage {
			break
		}
		after = *recent.PageInfo.EndCursor
	}
	return matches[:min(len(matches), model.MaxFirst)], nil
}

func (s *Session) matching(ctx context.Context, condition *rules.Condition, edits []*model.Revision) (matches []*model.Revision, err error) {
	var parentIDs, pageIDs, authorIDs []model.ID
	var hashes []model.Hash
	for _, r := range edits {
		parentIDs, pageIDs, authorIDs = append(parentIDs, r.ParentID), append(pageIDs, r.PageID), append(authorIDs, r.AuthorID)
		hashes = append(hashes, r.Content.Main().Hash)
	}
	parents, noParents := s.Revisions(ctx, parentIDs)
	pages, noPages := s.Pages(ctx, pageIDs)
	authors, noAuthors := s.Users(ctx, authorIDs)
	for _, parent := range parents {
		hashes = append(hashes, parent.Content.Main().Hash)
	}
	texts, noTexts := s.read.Texts(ctx, hashes)
	if err := cmp.Or(noParents, noPages, noAuthors, noTexts); err != nil {
		return nil, err
	}
	for _, r := range edits {
		main, old := r.Content.Main(), model.Value(parents[r.ParentID]).Content.Main()
		if r.Null || main.Hash.IsZero() || r.ParentID != 0 && old.Hash.IsZero() || authors[r.AuthorID] == nil || pages[r.PageID] == nil {
			continue
		}
		trial, err := s.trial(ctx, trialFacts{
			revision: r, page: &pages[r.PageID].Page, author: authors[r.AuthorID], text: texts[main.Hash], oldText: texts[old.Hash],
			links: s.site.links(main.Model, texts[main.Hash]), oldLinks: s.site.links(old.Model, texts[old.Hash]),
		})
		if err != nil {
			return nil, err
		}
		// As on a live edit, a failure is no match.
		if matched, _ := trial.Matches(condition); matched {
			matches = append(matches, r)
		}
	}
	return matches, ctx.Err()
}
