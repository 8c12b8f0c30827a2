package mwapi

import (
	"maps"
	"math"

	"github.com/stetwiki/stet/internal/compare"
	"github.com/stetwiki/stet/internal/mwapi/difftable"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// contextLines is how many unchanged lines MediaWiki shows around a change.
const contextLines = 2

func compareModule() *module {
	return readAction("compare", (*call).compare,
		param.String("fromtitle"), param.Integer("fromid"), param.Integer("fromrev"),
		param.String("totitle"), param.Integer("toid"), param.Integer("torev"), param.Choice("torelative", "prev", "next", "cur"),
		param.Text("totext"), param.Choice("toslots", model.MainSlot).Multi().Strict(), param.Text("totext-main"),
		param.Parts("prop", "diff ids title", "diffsize rel size timestamp user comment parsedcomment"),
	).refusing("fromslots fromtext fromtext-main frompst fromcontentformat fromcontentmodel fromsection " +
		"topst tocontentformat tocontentmodel tosection tosection-main slots")
}

// side is one of the two things that are compared: a revision, or else a text. The zero side is the empty text.
type side struct {
	revision *model.Revision
	text     string
}

func (c *call) compare() error {
	c.OneOf("fromtitle", "fromid", "fromrev")
	c.OneOf("totitle", "toid", "torev", "torelative", "totext", "totext-main")
	from, to := c.readSides()
	if c.Err != nil {
		return c.Err
	}
	rows, err := c.diffRows(from, to)
	if err != nil {
		return err
	}
	parts := c.Set("prop")
	result := c.answer.Child("compare")
	if parts["diff"] {
		result[c.style.Content("body")] = rows
	}
	if parts["diffsize"] {
		result["diffsize"] = len(rows)
	}
	result.Add(c.describeSide("from", from.revision, parts)).Add(c.describeSide("to", to.revision, parts))
	if parts["rel"] {
		result.Add(c.describeNeighbours(from.revision, to.revision))
	}
	return c.Err
}

func (c *call) readSides() (from, to side) {
	from.revision = c.readRevision("from")
	if c.Err != nil {
		return from, to
	}
	switch c.Text("torelative") {
	case "prev":
		return side{revision: c.neighbour(from.revision, -1)}, from
	case "next":
		to.revision = c.neighbour(from.revision, 1)
		if to.revision == nil {
			c.Warn("compare-no-next", "revision %d is its page's latest, so it is compared with itself", from.revision.ID)
			to = from
		}
		return from, to
	case "cur":
		return from, side{revision: c.neighbour(from.revision, math.MaxInt32)}
	}
	if given := c.Given("totext", "totext-main"); len(given) > 0 {
		return from, side{text: c.Text(given[0])}
	}
	return from, side{revision: c.readRevision("to")}
}

// readRevision reads the parameters with a prefix that name a revision, or a page for its latest.
func (c *call) readRevision(prefix string) *model.Revision {
	id := c.ID(prefix + "rev")
	if !c.Has(prefix + "rev") {
		target := c.targetIn(prefix+"title", prefix+"id")
		c.Fail(target.need())
		id = model.Value(target.page).Latest.ID
	}
	r, err := c.revision(id)
	c.Fail(err)
	if r.ID == 0 {
		c.Fail(refuse("nosuchrevid", "there is no revision %d", id))
	}
	return &r
}

// neighbour finds the revision some steps after another, or nil. A long step ends at the page's latest.
func (c *call) neighbour(r *model.Revision, steps int) *model.Revision {
	pages, err := c.session.Pages(c.ctx, []model.ID{r.PageID})
	c.Fail(err)
	page := pages[r.PageID]
	if page == nil {
		c.Fail(refuse("nosuchrevid", "there is no revision %d", r.ID))
		return nil
	}
	seq := r.Seq + steps
	if steps > 1 {
		seq = min(seq, page.Latest.Seq)
	}
	found, err := c.session.Stretches(c.ctx, []wiki.Stretch{{Page: page, First: seq, Last: seq}})
	c.Fail(err)
	if len(found) == 0 || len(found[0]) == 0 {
		return nil
	}
	return found[0][0]
}

func (c *call) diffRows(from, to side) (_ string, err error) {
	var d *compare.Diff
	options := compare.Options{Slot: model.MainSlot, Context: contextLines}
	switch {
	case from.revision == nil:
		d, err = c.diffOfCreation(to.revision, options)
	case to.revision == nil:
		d, err = compare.WithText(c.ctx, c.session, from.revision.ID, to.text, contextLines)
	default:
		d, err = compare.Revisions(c.ctx, c.session, from.revision.ID, to.revision.ID, options)
	}
	if err != nil {
		return "", codes{model.ErrorCodeNotFound: "nosuchrevid", model.ErrorCodeRevisionHidden: "missingcontent"}.rename(err)
	}
	return difftable.Rows(d.Get().Hunks()), nil
}

func (c *call) diffOfCreation(first *model.Revision, options compare.Options) (*compare.Diff, error) {
	c.Warn("compare-no-prev", "revision %d is its page's first, so it is compared with an empty text", first.ID)
	diffs, err := compare.WithParents(c.ctx, c.session, []*model.Revision{first}, options)
	if err != nil {
		return nil, err
	}
	if diffs[0] == nil {
		return nil, refuse("missingcontent", "the text of revision %d is not available", first.ID)
	}
	return diffs[0], nil
}

// describeSide writes a revision, which may be nil, under keys with a prefix.
func (c *call) describeSide(prefix string, r *model.Revision, parts param.Set) object {
	if r == nil {
		return nil
	}
	users, err := c.usersOf([]*model.Revision{r})
	c.Fail(err)
	pages, err := c.session.Pages(c.ctx, []model.ID{r.PageID})
	c.Fail(err)
	asked := maps.Clone(parts)
	asked["userid"] = parts["user"]
	asked["parsedcomment"] = parts["parsedcomment"] || parts["comment"]
	described := describeShared(r, users[r.AuthorID], asked)
	delete(described, "anon")
	for key, isHidden := range describeHidden(r.Hidden, "texthidden") {
		described.Flag(key, isHidden.(bool))
	}
	if parts["ids"] {
		described.Add(object{"id": r.PageID, "revid": r.ID})
	}
	if page := pages[r.PageID]; parts["title"] && page != nil {
		described.Add(c.titled(page.Title))
	}
	described.Flag("archive", r.Deleted)
	prefixed := object{}
	for key, value := range described {
		prefixed[prefix+key] = value
	}
	return prefixed
}

func (c *call) describeNeighbours(from, to *model.Revision) object {
	described := object{}
	if from != nil && from.ParentID != 0 {
		described["prev"] = from.ParentID
	}
	if to == nil {
		return described
	}
	if next := c.neighbour(to, 1); next != nil {
		described["next"] = next.ID
	}
	return described
}
