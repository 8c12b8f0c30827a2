package wiki

import (
	"context"
	"slices"
	"strings"

	"github.com/stetwiki/stet/model"
)

// ReadTitle is a title that a client gave, or why it is none.
type ReadTitle struct {
	model.Title
	Err error
}

// ReadTitles parses titles. An import keeps names as they are spelled, so a page that has exactly the spelling
// given wins over the normal form. That costs a statement only if the two differ.
func (s *Session) ReadTitles(ctx context.Context, raw []string) ([]ReadTitle, error) {
	titles, spelled := make([]ReadTitle, len(raw)), make([][]model.Title, len(raw))
	var unusual []model.Title
	for i := range raw {
		titles[i].Title, titles[i].Err = s.site.Parse(raw[i])
		for _, spelling := range slices.Compact([]string{raw[i], strings.ReplaceAll(raw[i], "_", " ")}) {
			if title := s.site.asSpelled(spelling); title != titles[i].Title && model.CheckString(spelling) == nil {
				spelled[i] = append(spelled[i], title)
			}
		}
		unusual = append(unusual, spelled[i]...)
	}
	if unusual == nil {
		return titles, nil
	}
	pages, err := s.PagesByTitle(ctx, unusual)
	for i := range raw {
		if found := slices.IndexFunc(spelled[i], func(title model.Title) bool { return pages[title] != nil }); found >= 0 {
			titles[i] = ReadTitle{Title: spelled[i][found]}
		}
	}
	return titles, err
}

// ReadTitle is ReadTitles for one title.
func (s *Session) ReadTitle(ctx context.Context, raw string) (model.Title, error) {
	titles, err := s.ReadTitles(ctx, []string{raw})
	if err != nil {
		return model.Title{}, err
	}
	return titles[0].Title, titles[0].Err
}

// asSpelled splits off a title's namespace and leaves its name as it is.
func (s *Site) asSpelled(raw string) model.Title {
	if prefix, name, found := strings.Cut(raw, ":"); found {
		if title, prefixed := s.Prefix(prefix+":", model.NamespaceMain); prefixed {
			return model.Title{Namespace: title.Namespace, Name: name}
		}
	}
	return model.Title{Name: raw}
}
