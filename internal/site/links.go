package site

import (
	"slices"
	"strings"
	"sync"

	"github.com/stetwiki/stet/internal/language"
	"github.com/stetwiki/stet/internal/wikitext"
	"github.com/stetwiki/stet/model"
)

// maxCategories bounds the index rows that one edit can write.
const maxCategories = 500

// Scan reads wikitext in the site's language.
func (s *Site) Scan(text string, transcluded bool) wikitext.Links {
	return s.syntax.Scan(text, transcluded)
}

// Syntax is the wikitext of the site's language.
func (s *Site) Syntax() *wikitext.Syntax { return s.syntax }

// Links reads the redirect and the categories of a main slot. Only wikitext has any.
func (s *Site) Links(contentModel, text string) model.Links {
	if contentModel != model.ModelWikitext {
		return model.Links{}
	}
	found := s.Scan(text, false)
	links := model.Links{Redirect: s.RedirectTarget(found.Redirect)}
	for _, name := range found.Categories[:min(len(found.Categories), maxCategories)] {
		title, err := s.parseCategory(name)
		if err == nil && !slices.Contains(links.Categories, title.Name) {
			links.Categories = append(links.Categories, title.Name)
		}
	}
	return links
}

// RedirectTarget returns the normal spelling of a redirect's target, or "" if that names no page.
func (s *Site) RedirectTarget(raw string) string {
	if raw == "" {
		return ""
	}
	target, err := s.ParseTarget(raw)
	if err != nil || s.isClosed(target) {
		return ""
	}
	return s.Format(target)
}

var closedInEnglish = sync.OnceValue(func() []string { return language.Find("en").ClosedSpecialPages })

// isClosed reports whether a title is a special page that acts on its visitor, such as the one that logs out.
func (s *Site) isClosed(title model.Title) bool {
	name, _, _ := strings.Cut(title.Name, "/")
	isIt := func(closed string) bool { return strings.EqualFold(closed, name) }
	return title.Namespace == model.NamespaceSpecial &&
		(slices.ContainsFunc(closedInEnglish(), isIt) || slices.ContainsFunc(s.language.ClosedSpecialPages, isIt))
}

// parseCategory reads a category's name, which has no namespace prefix even if it seems to.
func (s *Site) parseCategory(name string) (model.Title, error) {
	return s.Parse(s.Format(model.Title{Namespace: model.NamespaceCategory, Name: name}))
}
