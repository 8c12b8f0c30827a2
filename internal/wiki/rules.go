package wiki

import (
	"context"
	"slices"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/site"
	"github.com/stetwiki/stet/model"
)

// ruling is what the rules say of an edit.
type ruling struct {
	// tags are the draft's, and those of the tagging rules that match.
	tags []model.Tag
	// accepting is the first accepting rule that matches, or nil. Policy decides whether it may accept.
	accepting *site.Rule
}

// applyRules tries every rule on an edit. A rule that fails blocks no edit.
func (p *pageWork) applyRules(r *model.Revision, links model.Links, d draft) (_ ruling, err error) {
	if len(p.Site.Rules()) == 0 {
		return ruling{tags: d.tags}, nil
	}
	edit := TriedEdit{
		Revision: r, Page: p.page, Author: &p.Actor.User,
		Text: d.texts[r.Content.Main().Hash], Links: links, OldLinks: p.page.Links,
	}
	if parent := p.latest(); parent != nil && !parent.ContentHidden() {
		if edit.OldText, err = p.mainText(parent); err != nil {
			return ruling{}, err
		}
	}
	trial, err := p.Session.Trial(p.ctx, edit)
	if err != nil {
		return ruling{}, err
	}
	ruled := ruling{tags: slices.Clone(d.tags)}
	for _, rule := range p.Site.Rules() {
		matched, err := trial.Matches(rule.Condition)
		if err != nil {
			p.Session.wiki.log.WarnContext(p.ctx, "a rule failed on an edit", "rule", rule.Name, "revision", r.ID, "error", err)
		}
		tag, known := p.Site.Tag(rule.Tag)
		switch {
		case !matched || !known:
		case !rule.Accepts:
			p.ruleHits = append(p.ruleHits, rule.Name)
			if !slices.Contains(namesOf(ruled.tags), tag.Name) {
				ruled.tags = append(ruled.tags, tag)
			}
		// The tag may have become a problem tag since the rule was saved.
		case ruled.accepting == nil && tag.Defers == nil:
			ruled.accepting = &rule
		}
	}
	return ruled, nil
}

// TriedEdit is an edit that rules are tried on, with its own and its parent's main text.
type TriedEdit struct {
	Revision        *model.Revision
	Page            *model.Page
	Author          *model.User
	Text, OldText   string
	Links, OldLinks model.Links
}

// Trial gathers what a rule's condition can ask about an edit.
func (s *Session) Trial(ctx context.Context, edit TriedEdit) (*rules.Trial, error) {
	brokenRedirect := false
	if target, noTarget := s.site.Parse(edit.Links.Redirect); noTarget == nil {
		found, err := s.read.PagesByTitle(ctx, []model.Title{target})
		if err != nil {
			return nil, err
		}
		brokenRedirect = len(found) == 0
	}
	// A page counts as in the categories that it had or gets, or removing one would evade a rule about it.
	categories := slices.Concat(edit.OldLinks.Categories, edit.Links.Categories)
	slices.Sort(categories)
	r, author, title := edit.Revision, edit.Author, edit.Page.Title
	return rules.NewTrial(rules.Edit{
		OldText: edit.OldText, NewText: edit.Text, OldSize: r.Content.Size() - r.SizeDelta, NewSize: r.Content.Size(),
		Summary: r.Summary, Minor: r.Minor, IsNew: r.Seq == 1, IsBrokenRedirect: brokenRedirect,
		IsRevert: r.Revert != nil && !r.Revert.Reinstates, Risk: r.Risk.Score(),
		Author: rules.Author{
			Name: author.Name, Groups: s.Policy().AllGroups(author, s.now), EditCount: author.EditCount,
			AgeDays: policy.AgeDays(author, s.now), Anonymous: author.IsAnonymous(),
		},
		Page: rules.Page{Title: s.site.Format(title), Namespace: title.Namespace, Categories: slices.Compact(categories)},
	}), nil
}
