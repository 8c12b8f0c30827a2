package mwapi

import (
	"html"
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

func tagsModule() *module {
	return submodule(groupList, "tags", "tg", (*query).tags,
		param.Parts("prop", "", "displayname description hitcount defined source active")).with(windowParameters)
}

func (q *query) tags() error {
	tags, err := q.session.Tags()
	if err != nil {
		return err
	}
	window := q.window()
	tags = slices.DeleteFunc(slices.Clone(tags), func(tag model.Tag) bool { return tag.Name < window.After })
	if len(tags) > window.First {
		q.goOn("continue", tags[window.First].Name)
		tags = tags[:window.First]
	}
	hits, err := q.countHits(tags)
	var entries []object
	for _, tag := range tags {
		source := "manual"
		if tag.Software {
			source = "extension"
		}
		// The name for display and the description are HTML.
		entries = append(entries, picked(q.Set("prop"), object{
			"displayname": html.EscapeString(tag.Name), "description": html.EscapeString(tag.Description),
			"hitcount": hits[tag.Name], "defined": true, "active": true, "source": []string{source},
		}).Add(object{"name": tag.Name}))
	}
	q.list(entries)
	return err
}

func (q *query) countHits(tags []model.Tag) (map[string]int, error) {
	if !q.Set("prop")["hitcount"] {
		return nil, nil
	}
	names := make([]string, len(tags))
	for i, tag := range tags {
		names[i] = tag.Name
	}
	return q.api.Census.Tags(q.ctx, q.session, names)
}

// picked keeps the keys of an object that are among the parts.
func picked(parts param.Set, all object) object {
	maps.DeleteFunc(all, func(key string, _ any) bool { return !parts[key] })
	return all
}
