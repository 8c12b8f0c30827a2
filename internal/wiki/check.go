package wiki

import (
	"context"
	"fmt"
	"slices"

	"github.com/stetwiki/stet/internal/delta"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// CheckReport counts what Check read, and the faults that it found.
type CheckReport struct {
	Texts, Pages, Revisions, Faults int
}

// checker is one run of Check.
type checker struct {
	tx     *store.Tx
	tell   func(string)
	report CheckReport
	// page is the one whose revisions are being read.
	page *pageCheck
}

// Check verifies the stored data as it is at one moment, and tells of each fault. Faults are no error. It changes
// nothing, holds up no writer, and is for the operator.
func (s *Session) Check(ctx context.Context, fault func(string)) (CheckReport, error) {
	if err := s.needOperator(); err != nil {
		return CheckReport{}, err
	}
	c := &checker{tell: fault}
	err := s.store.Snapshot(ctx, func(tx *store.Tx) error {
		c.tx = tx
		if err := c.checkTexts(ctx); err != nil {
			return err
		}
		if err := tx.EachMismatch(ctx, func(fault string) { c.fault("%s", fault) }); err != nil {
			return err
		}
		span := func(page *model.Page) (int, int) {
			c.report.Pages++
			return 1, page.Latest.Seq
		}
		err := eachStretch(ctx, &tx.Reader, span, func(pages map[model.ID]*model.Page, revisions []*model.Revision) error {
			c.checkHistories(pages, revisions)
			return c.checkContents(ctx, revisions)
		})
		if err == nil {
			c.page.finish()
		}
		return err
	})
	return c.report, err
}

func (c *checker) fault(format string, args ...any) {
	c.report.Faults++
	c.tell(fmt.Sprintf(format, args...))
}

// checkTexts reads past the cache of texts.
func (c *checker) checkTexts(ctx context.Context) error {
	var keyframe model.Hash
	var base string
	return c.tx.EachPackedText(ctx, func(hash model.Hash, packed store.PackedText) {
		c.report.Texts++
		if packed.Keyframe.IsZero() {
			keyframe, base = hash, ""
		} else if packed.Keyframe != keyframe {
			c.fault("text %x: its keyframe %x is missing, or is a delta itself", hash[:], packed.Keyframe[:])
			return
		}
		text, err := delta.Expand(packed.Data, base)
		if packed.Keyframe.IsZero() {
			base = text
		}
		if err != nil {
			c.fault("text %x: %v", hash[:], err)
		} else if actual := model.HashOf(text); actual != hash {
			c.fault("text %x: its SHA-256 is %x", hash[:], actual[:])
		}
	})
}

func (c *checker) checkHistories(pages map[model.ID]*model.Page, revisions []*model.Revision) {
	for _, r := range revisions {
		if c.page == nil || c.page.ID != r.PageID {
			c.page.finish()
			c.page = &pageCheck{Page: pages[r.PageID], checker: c}
		}
		c.page.add(r)
		c.report.Revisions++
	}
}

// checkContents compares sizes and SHA-1 hashes with the texts.
func (c *checker) checkContents(ctx context.Context, revisions []*model.Revision) error {
	texts, unreadable := c.tx.Texts(ctx, hashesOf(revisions...))
	if unreadable != nil {
		// Only if the database still answers does the fault lie with a text.
		if _, err := c.tx.SiteVersion(ctx); err != nil {
			return unreadable
		}
		if len(revisions) == 1 {
			c.fault("revision %d: %v", revisions[0].ID, unreadable)
			return nil
		}
		for one := range slices.Chunk(revisions, 1) {
			if err := c.checkContents(ctx, one); err != nil {
				return err
			}
		}
		return nil
	}
	for _, r := range revisions {
		for _, slot := range r.Content {
			if size := len(texts[slot.Hash]); !slot.Hash.IsZero() && size != slot.Size {
				c.fault("revision %d: the size of slot %q is %d, but its text has %d bytes", r.ID, slot.Role, slot.Size, size)
			}
		}
		if !r.Content.Complete() {
			if r.Origin == model.OriginEdit {
				c.fault("revision %d: is an edit without a text", r.ID)
			}
		} else if actual := r.Content.SHA1(func(slot model.Slot) string { return model.TextSHA1(texts[slot.Hash]) }); actual != r.SHA1 {
			c.fault("revision %d: its sha1 is %q, but that of its text is %q", r.ID, r.SHA1, actual)
		}
	}
	return nil
}
