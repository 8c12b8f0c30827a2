package mwapi

import (
	"cmp"
	"fmt"
	"html"
	"math/big"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

const unsupportedForRevisions = "section expandtemplates generatexml parse diffto difftotext difftotextpst contentformat"

var slotsParameter = param.String("slots").Multi()

func revisionPartsParameter(more string) param.Parameter {
	return param.Parts("prop", "ids timestamp flags comment user",
		"userid size sha1 tags parsedcomment content contentmodel roles slotsize slotsha1 "+more)
}

func (q *query) asksForTexts() bool {
	parts := q.Set("prop")
	return parts["content"] || parts["slotsha1"]
}

// revision returns the zero revision if the actor sees none with this id, as when its page was deleted just now.
func (c *call) revision(id model.ID) (model.Revision, error) {
	found, err := c.session.Revisions(c.ctx, []model.ID{id})
	return model.Value(found[id]), err
}

// usersOf finds the authors and the reviewers of revisions.
func (c *call) usersOf(list []*model.Revision) (map[model.ID]*model.User, error) {
	if len(list) == 0 {
		return nil, nil
	}
	authors := distinct(list, func(r *model.Revision) model.ID { return r.AuthorID })
	reviewers := distinct(list, func(r *model.Revision) model.ID { return r.Flag.ReviewerID })
	return c.session.Users(c.ctx, append(authors, reviewers...))
}

// describeRevisions writes what prop and slots ask of each revision.
func (q *query) describeRevisions(list []*model.Revision) ([]object, error) {
	parts := q.Set("prop")
	texts, err := q.chosenTexts(list)
	if err != nil {
		return nil, err
	}
	users, err := q.usersOf(list)
	if err != nil {
		return nil, err
	}
	entries := make([]object, len(list))
	for i, r := range list {
		entry := describeShared(r, users[r.AuthorID], parts).Add(q.describeSlots(r, texts, parts))
		if parts["ids"] {
			entry.Add(object{"revid": r.ID, "parentid": r.ParentID})
		}
		if parts["flags"] {
			entry["minor"] = r.Minor
		}
		if parts["flagged"] && r.Accepted() {
			entry["flagged"] = q.describeFlag(r.Flag, users[r.Flag.ReviewerID])
		}
		entries[i] = entry
	}
	return entries, nil
}

// chosenSlots are those that the parameter slots names, or without it the main one.
func (q *query) chosenSlots(r *model.Revision) []model.Slot {
	roles := q.List("slots")
	if roles == nil {
		roles = []string{model.MainSlot}
	}
	return slices.DeleteFunc(slices.Clone(r.Content), func(slot model.Slot) bool {
		return !slices.Contains(roles, "*") && !slices.Contains(roles, slot.Role)
	})
}

func (q *query) chosenTexts(list []*model.Revision) (map[model.Hash]string, error) {
	if !q.asksForTexts() {
		return nil, nil
	}
	var slots []model.Slot
	for _, r := range list {
		slots = append(slots, q.chosenSlots(r)...)
	}
	texts, err := q.session.Texts(q.ctx, slots)
	if err != nil {
		return nil, err
	}
	if !q.Set("prop")["content"] {
		return texts, nil
	}
	// A text that many revisions share is read once, but would be written out for each.
	size := 0
	for _, slot := range slots {
		size += len(texts[slot.Hash])
	}
	return texts, q.api.checkSize(size)
}

// describeShared writes the parts that read the same in a history, in recent changes and in contributions.
// The author is nil if hidden from the viewer.
func describeShared(r *model.Revision, author *model.User, parts param.Set) object {
	entry := describeAuthor(author, r.Hidden, parts).Add(describeComment(r.Summary, r.Hidden, r.Blanked, parts))
	if parts["timestamp"] {
		entry["timestamp"] = timestamp(r.CreatedAt)
	}
	if parts["size"] {
		entry["size"] = r.Content.Size()
	}
	if parts["sha1"] {
		entry.Flag("sha1hidden", r.Hidden.Has(model.PartContent))
		if r.SHA1 != "" {
			entry["sha1"] = hexSHA1(r.SHA1)
		}
	}
	if parts["tags"] {
		entry["tags"] = append([]string{}, r.Tags...)
	}
	return entry
}

// describeAuthor writes who made a revision or a log entry.
func describeAuthor(author *model.User, hidden model.Parts, parts param.Set) object {
	entry := object{}
	if !parts["user"] && !parts["userid"] {
		return entry
	}
	entry.Flag("userhidden", hidden.Has(model.PartAuthor))
	if author == nil && hidden.Has(model.PartAuthor) {
		return entry
	}
	// An import or the operator may leave no name, and clients expect either a user or userhidden.
	author = new(model.Value(author))
	if parts["user"] {
		entry["user"] = author.Name
	}
	if parts["userid"] {
		entry["userid"] = accountID(author)
	}
	entry.Flag("anon", author.IsAnonymous())
	return entry
}

// describeComment writes a summary or a reason. Stet renders no wikitext, so its HTML is the same text, escaped.
func describeComment(comment string, hidden, blanked model.Parts, parts param.Set) object {
	entry := object{}
	entry.Flag("commenthidden", hidden.Has(model.PartSummary) && (parts["comment"] || parts["parsedcomment"]))
	if blanked.Has(model.PartSummary) {
		return entry
	}
	if parts["comment"] {
		entry["comment"] = comment
	}
	if parts["parsedcomment"] {
		entry["parsedcomment"] = html.EscapeString(comment)
	}
	return entry
}

// describeSlots writes each slot as an object of its own, or without the parameter slots as a part of the revision's.
func (q *query) describeSlots(r *model.Revision, texts map[model.Hash]string, parts param.Set) object {
	entry := object{}
	if parts["roles"] {
		var roles []string
		for _, slot := range r.Content {
			roles = append(roles, slot.Role)
		}
		entry["roles"] = roles
	}
	if q.List("slots") == nil {
		return entry.Add(q.describeText(r, r.Content.Main(), texts, parts))
	}
	var slots answer.Keyed
	for _, slot := range q.chosenSlots(r) {
		described := q.describeText(r, slot, texts, parts)
		if parts["slotsize"] {
			described["size"] = slot.Size
		}
		described.Flag("sha1hidden", parts["slotsha1"] && r.Hidden.Has(model.PartContent))
		if text, readable := texts[slot.Hash]; readable && parts["slotsha1"] {
			described["sha1"] = hexSHA1(model.TextSHA1(text))
		}
		if len(described) > 0 {
			slots = slots.With(slot.Role, described)
		}
	}
	if slots != nil {
		entry["slots"] = slots
	}
	return entry
}

func (q *query) describeText(r *model.Revision, slot model.Slot, texts map[model.Hash]string, parts param.Set) object {
	entry := object{}
	if parts["contentmodel"] {
		entry["contentmodel"] = slot.Model
	}
	if !parts["content"] {
		return entry
	}
	hidden := r.Hidden.Has(model.PartContent)
	text, readable := texts[slot.Hash]
	entry.Flag("texthidden", hidden)
	entry.Flag("textmissing", !hidden && !readable)
	if readable {
		entry.Add(object{"contentmodel": slot.Model, "contentformat": contentFormat(slot.Model), q.style.Content("content"): text})
	}
	return entry
}

var contentFormats = map[string]string{
	model.ModelWikitext: "text/x-wiki", model.ModelMarkdown: "text/markdown", model.ModelJSON: "application/json",
	"css": "text/css", "javascript": "text/javascript",
}

func contentFormat(contentModel string) string {
	return cmp.Or(contentFormats[contentModel], "text/plain")
}

func hexSHA1(base36 string) string {
	number, valid := new(big.Int).SetString(base36, 36)
	if !valid {
		return ""
	}
	return fmt.Sprintf("%040x", number)
}
