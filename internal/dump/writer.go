package dump

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"
)

const schema = "http://www.mediawiki.org/xml/export-0.11"

// Writer writes one document in schema 0.11. The same calls always give the same bytes.
//
// It fills in a missing Origin with the revision's id, and computes a missing SHA1 where it has the
// text. Other missing values are left out. MediaWiki accepts that, but the schema wants the ids, the
// page's Namespace and each slot's Model and Format.
//
// A hidden name, comment or text is never written. A hidden slot's Size and SHA1 are written as given.
type Writer struct {
	out      *bufio.Writer
	depth    int
	inPage   bool
	closed   bool
	replaced int
}

// NewWriter starts a document. A zero site gives one without <siteinfo>.
func NewWriter(out io.Writer, site Site) *Writer {
	w := &Writer{out: bufio.NewWriterSize(out, bufferSize)}
	w.begin(rootName,
		attribute{"xmlns", schema + "/"},
		attribute{"xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"},
		attribute{"xsi:schemaLocation", schema + "/ " + schema + ".xsd"},
		attribute{"version", "0.11"},
		attribute{"xml:lang", site.Language})
	if cmp.Or(site.Name, site.DBName, site.Base, site.Generator, site.Case, site.Language) != "" || len(site.Namespaces) > 0 {
		w.site(site)
	}
	return w
}

func (w *Writer) site(site Site) {
	w.begin("siteinfo")
	w.optional("sitename", site.Name)
	w.optional("dbname", site.DBName)
	w.optional("base", site.Base)
	w.optional("generator", site.Generator)
	w.optional("case", site.Case)
	if len(site.Namespaces) > 0 {
		w.begin("namespaces")
		for _, namespace := range site.Namespaces {
			rule := CaseFirstLetter
			if namespace.CaseSensitive {
				rule = CaseSensitive
			}
			w.element("namespace", namespace.Name, attribute{"key", strconv.Itoa(namespace.ID)}, attribute{"case", rule})
		}
		w.end("namespaces")
	}
	w.end("siteinfo")
}

var errWriterClosed = errors.New("the export is already closed")

// Page ends the page before, if any, and starts another.
func (w *Writer) Page(page Page) error {
	switch {
	case w.closed:
		return errWriterClosed
	case page.Title == "":
		return fmt.Errorf("page %d has no title", page.ID)
	case w.inPage:
		w.end("page")
	}
	w.inPage = true
	w.begin("page")
	w.element("title", page.Title)
	if page.Namespace != nil {
		w.element("ns", strconv.Itoa(*page.Namespace))
	}
	w.id("id", page.ID)
	if page.Redirect != "" {
		w.element("redirect", "", attribute{"title", page.Redirect})
	}
	w.optional("restrictions", page.Restrictions)
	return w.status()
}

// Revision adds a revision to the current page.
func (w *Writer) Revision(revision Revision) error {
	if err := w.check(revision); err != nil {
		return err
	}
	slots, hash := w.settle(revision)
	w.begin("revision")
	w.id("id", revision.ID)
	w.id("parentid", revision.ParentID)
	w.element("timestamp", revision.Timestamp.UTC().Format(time.RFC3339Nano))
	w.contributor(revision.Contributor)
	if revision.Minor {
		w.element("minor", "")
	}
	if revision.CommentHidden {
		w.element("comment", "", deletedAttribute)
	} else {
		w.optional("comment", revision.Comment)
	}
	w.slot(slots[0])
	for _, slot := range slots[1:] {
		w.begin("content")
		w.element("role", slot.Role)
		w.slot(slot)
		w.end("content")
	}
	w.element("sha1", hash)
	w.end("revision")
	return w.status()
}

// check refuses, before anything of it is written, a revision that could not be read back.
func (w *Writer) check(revision Revision) error {
	switch {
	case w.closed:
		return errWriterClosed
	case !w.inPage:
		return fmt.Errorf("revision %d comes before any page", revision.ID)
	case !isWritable(revision.Timestamp):
		return fmt.Errorf("revision %d is dated in the year %d", revision.ID, revision.Timestamp.UTC().Year())
	case len(revision.Slots) == 0 || revision.Slots[0].Role != MainRole:
		return fmt.Errorf("revision %d does not start with its main slot", revision.ID)
	}
	roles := map[string]bool{}
	for _, slot := range revision.Slots {
		if slot.Role == "" || roles[slot.Role] {
			return fmt.Errorf("revision %d has a slot with the empty or repeated role %q", revision.ID, slot.Role)
		}
		roles[slot.Role] = true
	}
	return nil
}

// settle returns the slots and the revision's hash as they will be written.
func (w *Writer) settle(revision Revision) (slots []Slot, hash string) {
	slots, hash = slices.Clone(revision.Slots), revision.SHA1
	hidden := false
	for i := range slots {
		slot := &slots[i]
		slot.Origin = cmp.Or(slot.Origin, revision.ID)
		hidden = hidden || slot.Hidden
		if slot.Absent || slot.Hidden {
			continue
		}
		if text := w.clean(slot.Text); text != slot.Text {
			slot.Text, slot.SHA1, hash = text, "", ""
		}
		slot.Size = len(slot.Text)
		if slot.SHA1 == "" {
			slot.SHA1 = SHA1(slot.Text)
		}
	}
	if hash == "" && !hidden {
		hash = RevisionSHA1(slots)
	}
	return slots, hash
}

var deletedAttribute = attribute{"deleted", "deleted"}

func (w *Writer) contributor(c Contributor) {
	switch {
	case c.Hidden:
		w.element("contributor", "", deletedAttribute)
	case c == Contributor{}:
		w.element("contributor", "")
	case c.IsAddress:
		w.begin("contributor")
		w.id("id", c.ID)
		w.element("ip", c.Name)
		w.end("contributor")
	default:
		w.begin("contributor")
		w.optional("username", c.Name)
		w.element("id", strconv.FormatInt(c.ID, 10))
		w.end("contributor")
	}
}

func (w *Writer) slot(slot Slot) {
	w.id("origin", slot.Origin)
	w.optional("model", slot.Model)
	w.optional("format", slot.Format)
	attributes := []attribute{{"bytes", strconv.Itoa(slot.Size)}}
	if slot.SHA1 != "" {
		attributes = append(attributes, attribute{"sha1", slot.SHA1})
	}
	switch {
	case slot.Hidden:
		w.element("text", "", append(attributes, deletedAttribute)...)
	case !slot.Absent:
		w.cleanElement("text", slot.Text, append(attributes, attribute{"xml:space", "preserve"}))
	case slot.Size != 0:
		w.element("text", "", attributes...)
	// Only a pointer into storage tells a stub of no size from an empty text. These point nowhere.
	case slot.Role == MainRole:
		w.element("text", "", append(attributes, attribute{"id", "0"})...)
	default:
		w.element("text", "", append(attributes, attribute{"location", "tt:0"})...)
	}
}

// Replaced counts the characters so far that XML cannot hold, and that were written as U+FFFD:
// most C0 controls, U+FFFE, U+FFFF and bytes that are not UTF-8.
func (w *Writer) Replaced() int { return w.replaced }

// Close ends the document and flushes it. It leaves the underlying writer open.
func (w *Writer) Close() error {
	if !w.closed {
		if w.inPage {
			w.end("page")
		}
		w.end(rootName)
		w.closed = true
	}
	return w.out.Flush()
}
