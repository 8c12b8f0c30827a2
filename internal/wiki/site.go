package wiki

import (
	"context"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/wikitext"
	"github.com/stetwiki/stet/model"
)

// maxCategories bounds the index rows that one edit can write.
const maxCategories = 500

// Site is the namespaces, tags and rules at one version.
type Site struct {
	*model.Namespaces
	version int64
	tags    []model.Tag
	rules   []enabledRule
}

type enabledRule struct {
	model.Rule
	condition *rules.Condition
}

// siteAt returns the site at this version or a later one. Every session asks with the version that it read from
// the database, which is how a change reaches all servers at once.
func (w *Wiki) siteAt(ctx context.Context, version int64) (*Site, error) {
	if site := w.site.Load(); site != nil && site.version >= version {
		return site, nil
	}
	w.siteLoading.Lock()
	defer w.siteLoading.Unlock()
	if site := w.site.Load(); site != nil && site.version >= version {
		return site, nil
	}
	stored, err := w.store.LoadSite(ctx)
	if err != nil {
		return nil, err
	}
	site := &Site{
		Namespaces: model.NewNamespaces(stored.Namespaces), version: stored.Version,
		tags: slices.Concat(model.SoftwareTags, stored.Tags),
	}
	slices.SortFunc(site.tags, func(a, b model.Tag) int { return strings.Compare(a.Name, b.Name) })
	for _, rule := range stored.Rules {
		if !rule.Enabled {
			continue
		}
		if condition, err := rules.Compile(rule.Condition); err == nil {
			site.rules = append(site.rules, enabledRule{rule, condition})
		} else {
			w.log.Error("a rule no longer compiles and is passed over", "rule", rule.Name, "error", err)
		}
	}
	w.site.Store(site)
	return site, nil
}

// Tag finds a tag by name.
func (s *Site) Tag(name string) (model.Tag, bool) {
	i, found := slices.BinarySearchFunc(s.tags, name, func(tag model.Tag, name string) int { return strings.Compare(tag.Name, name) })
	if !found {
		return model.Tag{}, false
	}
	return s.tags[i], true
}

func (s *Site) scan(text string, transcluded bool) wikitext.Links {
	return wikitext.Scan(text, transcluded, func(prefix string) bool {
		title, prefixed := s.Prefix(prefix+":", model.NamespaceMain)
		return prefixed && title.Namespace == model.NamespaceCategory
	})
}

// links reads the redirect and the categories of a main slot. Only wikitext has any.
func (s *Site) links(contentModel, text string) (links model.Links) {
	if contentModel != model.ModelWikitext {
		return links
	}
	found := s.scan(text, false)
	if found.Redirect != "" {
		if target, err := s.Parse(found.Redirect); err == nil {
			links.Redirect = s.Format(target)
		}
	}
	for _, name := range found.Categories[:min(len(found.Categories), maxCategories)] {
		title, err := s.Parse(s.Format(model.Title{Namespace: model.NamespaceCategory, Name: name}))
		if err == nil && !slices.Contains(links.Categories, title.Name) {
			links.Categories = append(links.Categories, title.Name)
		}
	}
	return links
}

// category reads the category of a filter, with or without its prefix.
func (s *Site) category(raw *string) (*string, error) {
	if raw == nil {
		return nil, nil
	}
	title, err := s.ParseIn(*raw, model.NamespaceCategory)
	if err == nil && title.Namespace != model.NamespaceCategory {
		title, err = s.Parse(s.Format(model.Title{Namespace: model.NamespaceCategory, Name: *raw}))
	}
	if err != nil {
		return nil, model.BadInput("category: %v", err)
	}
	return &title.Name, nil
}

// known narrows a filter's namespaces to those that exist, each once and in order. Nil, for all, stays nil.
func (s *Site) known(namespaces []int) []int {
	if namespaces == nil {
		return nil
	}
	ids := []int{}
	for _, namespace := range s.All() {
		if slices.Contains(namespaces, namespace.ID) {
			ids = append(ids, namespace.ID)
		}
	}
	return ids
}
