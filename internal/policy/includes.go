package policy

import "github.com/stetwiki/stet/model"

// Rendering is one of the ways to render a page.
type Rendering int

// The renderings are those of Page.includes(version:) and Page.publishedIncludes.
const (
	RenderingLatest Rendering = iota
	RenderingStable
	RenderingPublished
)

// Root is where a rendering of a page starts.
type Root struct {
	RevisionID model.ID
	// Pinned says that its templates are: by the page's hold if that is AtHold, and otherwise by the revision's record.
	Pinned, AtHold bool
}

// Root says where a rendering of a page starts.
func (p *Policy) Root(page *ViewedPage, rendering Rendering) Root {
	pins := p.publishing.PinsIncludes
	switch {
	case rendering == RenderingLatest:
		return Root{RevisionID: page.Latest.ID}
	case page.Guarded:
		return Root{RevisionID: page.Published.ID, Pinned: pins, AtHold: page.AtHold}
	case rendering == RenderingStable && page.Stable.ID != 0:
		return Root{RevisionID: page.Stable.ID, Pinned: pins && page.ReviewableBySettings && page.Stable == page.Accepted}
	}
	return Root{RevisionID: page.Published.ID}
}

// PinsCarried lists the revisions whose pins an acceptance keeps if nobody looks at the templates, the first to count
// first. The page is as it was before, and original is what the accepted revision restores, or nil.
func PinsCarried(page *model.Page, original *model.Revision) []model.ID {
	if original.Accepted() {
		return []model.ID{page.Accepted.ID, original.ID}
	}
	return []model.ID{page.Accepted.ID}
}

// Pinnable reports whether a revision, which may be nil, can be a pin. A stub without a hash could be given any text.
func Pinnable(r *model.Revision) bool { return r != nil && (r.Content.Complete() || r.SHA1 != "") }

// PinFor is the revision of a template that a review pins: the one that a review of the template has accepted, or
// else what its readers get.
func PinFor(template *ViewedPage) model.ID {
	if !template.Guarded && template.ReviewableBySettings && template.Accepted.ID != 0 {
		return template.Accepted.ID
	}
	return template.Published.ID
}

// Pinned is what decides the revision that a guarded page renders one of its templates with. Each part is as the viewer
// sees it, and nil if there is none.
type Pinned struct {
	// Pin is the revision that the page's review recorded, and Owner the page of that, whatever its title is now.
	Pin   *model.Revision
	Owner *ViewedPage
	// Holder is the page that has the template's title now.
	Holder *ViewedPage
	// Revisions holds the vouched revisions of both pages.
	Revisions map[model.ID]*model.Revision
}

// Revision is the pin, or a later revision of its page that has been vouched for. Without a pin, or if its page is
// deleted, it is one that has been vouched for under the template's title. Otherwise it is 0, which renders as nothing.
func (p Pinned) Revision() model.ID {
	renders := func(r *model.Revision) bool { return r != nil && !r.ContentHidden() }
	if p.Pin != nil && p.Owner != nil && !p.Owner.Deleted {
		vouched := p.Revisions[p.Owner.VouchedID]
		switch {
		case renders(vouched) && (vouched.Seq > p.Pin.Seq || !renders(p.Pin)):
			return vouched.ID
		case renders(p.Pin):
			return p.Pin.ID
		}
		return 0
	}
	if p.Holder != nil && p.Holder.VouchedAtTitle && renders(p.Revisions[p.Holder.VouchedID]) {
		return p.Holder.VouchedID
	}
	return 0
}

// Vouches reports whether a revision's flag is someone's word for its text, so that it may replace a pin. A flag that
// a null revision or an untrusted revert only carried over is not, nor one that protecting the page gave.
func Vouches(r *model.Revision) bool {
	return r.Accepted() && (!r.Flag.Automatic || r.TrustedEdit() || r.Origin == model.OriginImport)
}

// Basis is what a revision's flag rests on.
type Basis int

const (
	// BasisNone is that of a flag which protecting a page gives to whatever readers had, or an accepting rule to an edit.
	BasisNone Basis = iota
	// BasisRepetition is that of a revision which repeats the accepted one.
	BasisRepetition
	// BasisWord is someone's word for the text: a review, or a trusted author's edit.
	BasisWord
)

// Accept returns a page after a revision of it has got a flag. The links of the accepted revision are left to the caller.
func Accept(page model.Page, r *model.Revision, basis Basis) model.Page {
	newest := r.Seq >= page.Accepted.Seq
	switch {
	case basis == BasisWord && (newest || page.VouchedID == 0):
		page.VouchedID = r.ID
		page.VouchedAtTitle = true
	case basis == BasisRepetition && newest && page.VouchedID != 0 && page.VouchedID == page.Accepted.ID:
		page.VouchedID = r.ID
	}
	if newest {
		page.Accepted = r.Point()
	}
	page.TopLevel = max(page.TopLevel, r.Flag.Level)
	page.CoveredSeq = max(page.CoveredSeq, r.Seq)
	return page
}

// Flags sums up the flags of a page's revisions, but for those whose own content was hidden. Each revision is nil if there is none.
type Flags struct {
	TopLevel int
	// Newest is the newest that is accepted, and NewestVouched the newest for which Vouches holds.
	Newest, NewestVouched *model.Revision
	// Vouched is the revision that the page names as vouched for, which may have lost its flag.
	Vouched *model.Revision
}

// Reaccept returns a page after a flag was lowered, removed, hidden or shown. The links of the accepted revision are left to
// the caller.
func Reaccept(page model.Page, flags Flags) model.Page {
	page.TopLevel = flags.TopLevel
	page.Accepted = model.Point{}
	if flags.Newest != nil {
		page.Accepted = flags.Newest.Point()
	}
	newestVouched := model.Value(flags.NewestVouched)
	if !flags.Vouched.Accepted() || flags.Vouched.Seq < newestVouched.Seq {
		page.VouchedID = newestVouched.ID
		// That review may be from a time when the page had another title.
		page.VouchedAtTitle = false
	}
	return page
}

// HoldPins says where the pins of a page's hold come from.
type HoldPins struct {
	// Kept are pins that stay. Then come those of the records of these revisions, the first to count first.
	Kept    []model.Include
	Records []model.ID
	// Freezes pins the other templates as their readers get them, and Completes as a review does.
	Freezes, Completes bool
}

// HoldPins says how a hold is pinned once Settle has placed it in t.After. Reviewed is the revision that the operation
// reviewed, or 0. Readers keep the templates that they had, unless a reviewer has looked.
func (p *Policy) HoldPins(t Transition, reviewed model.ID) HoldPins {
	old, now := p.publishing.standingUndeleted(t.Before), p.publishing.standingUndeleted(t.After)
	held := t.After.Hold.ID
	switch {
	case !p.publishing.PinsIncludes || !now.AtHold || held == 0:
		return HoldPins{}
	case held == reviewed:
		return HoldPins{Records: []model.ID{held}}
	case !old.Guarded:
		return HoldPins{Freezes: true}
	case !old.AtHold:
		return HoldPins{Records: []model.ID{old.Published.ID, held}}
	case held == old.Published.ID:
		return HoldPins{Kept: t.Before.Hold.Pins}
	}
	return HoldPins{Kept: t.Before.Hold.Pins, Records: []model.ID{held}, Completes: t.Released}
}
