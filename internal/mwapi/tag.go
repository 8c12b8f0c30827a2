package mwapi

import (
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

func tagModule() *module {
	return writeAction("tag", tokenCSRF, (*call).tag,
		param.Integer("rcid").Multi(), param.Integer("revid").Multi(),
		param.String("add").Multi(), param.String("remove").Multi(), param.String("reason"),
	).refusing("logid tags")
}

// tag takes rcid and revid alike, since a recent change has its revision's id.
func (c *call) tag() error {
	c.SomeOf("rcid", "revid")
	input := model.ChangeTagsInput{Add: c.manualTags("add"), Remove: c.manualTags("remove"), Reason: c.summary("reason")}
	if c.Err != nil {
		return c.Err
	}
	results := []object{}
	for _, name := range []string{"rcid", "revid"} {
		for _, input.RevisionID = range c.IDs(name) {
			result, err := c.tagRevision(input, name)
			// What holds for every revision is the request's refusal, unless some have been changed already.
			if len(results) == 0 && model.CodeOf(err) == model.ErrorCodeForbidden {
				return err
			}
			if err != nil {
				result = object{"status": "failure", "errors": c.describeErrors(err)}
			}
			results = append(results, result.Add(object{name: input.RevisionID}))
		}
	}
	c.answer["tag"] = results
	return nil
}

func (c *call) tagRevision(input model.ChangeTagsInput, idName string) (object, error) {
	before, err := c.revision(input.RevisionID)
	if err != nil {
		return nil, err
	}
	if before.ID == 0 || before.Deleted {
		return c.style.Within(object{"status": "error"}, refuse("nosuch"+idName, "there is no revision %d", input.RevisionID)), nil
	}
	if _, err := c.session.ChangeTags(c.ctx, input); err != nil {
		return nil, err
	}
	added := slices.DeleteFunc(append([]string{}, input.Add...), func(tag string) bool { return slices.Contains(before.Tags, tag) })
	removed := slices.DeleteFunc(append([]string{}, input.Remove...), func(tag string) bool { return !slices.Contains(before.Tags, tag) })
	if len(added)+len(removed) == 0 {
		return object{"status": "success", "noop": true}, nil
	}
	entry, err := c.newestEntry(model.LogKind{Type: model.LogTag, Action: "update"}, before.PageID)
	return object{"status": "success", "actionlogid": entry.ID, "added": added, "removed": removed}, err
}
