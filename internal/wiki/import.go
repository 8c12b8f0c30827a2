package wiki

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/stetwiki/stet/internal/dump"
	"github.com/stetwiki/stet/model"
)

// ImportOptions say what to import, and who hears of it meanwhile.
type ImportOptions struct {
	// Files are paths, or "-" for standard input.
	Files []string
	// Accept makes each imported page's latest revision stable.
	Accept bool
	// Note, if set, is told of each page that is skipped or does not arrive as the file has it.
	Note func(string)
	// Progress, if set, is told how many of a file's bytes have been imported. The total is 0 if unknown.
	Progress func(file string, read, total int64)
}

// ImportCounts are what an import did to pages and revisions.
type ImportCounts struct {
	// Pages were created, and UpdatedPages were there and gained revisions or texts.
	Pages          int `json:"pages"`
	UpdatedPages   int `json:"updatedPages,omitempty"`
	UnchangedPages int `json:"-"`
	SkippedPages   int `json:"-"`
	AcceptedPages  int `json:"acceptedPages,omitempty"`
	Revisions      int `json:"revisions"`
	// Reverts is by how many the reverts on these pages grew.
	Reverts int `json:"-"`
	// FilledRevisions were stubs and got their texts.
	FilledRevisions     int `json:"filledRevisions,omitempty"`
	RenumberedPages     int `json:"-"`
	RenumberedRevisions int `json:"-"`
}

func (c ImportCounts) changes() int { return c.Revisions + c.FilledRevisions + c.AcceptedPages }

// ImportReport sums up an import.
type ImportReport struct {
	ImportCounts
	// WrongHashes counts the revisions in the files whose SHA-1 is not that of their text.
	WrongHashes int
	// SkippedElements counts, by name, the elements that Stet has no use for.
	SkippedElements map[string]int
}

// importer is one run of Import.
type importer struct {
	// session is the importer's own, since its site changes with the namespaces that are adopted.
	session Session
	options ImportOptions
	report  ImportReport
	started time.Time
	// entry is written with the first change and kept up to date, so that an import that is killed is logged too.
	entry model.LogEntry
	// postponed are the pages that need new ids. They wait, so as not to take ids that later pages could keep.
	postponed          []*sourcePage
	postponedRevisions int
}

// maxPostponed bounds the revisions that wait in memory, without their texts.
const maxPostponed = 100_000

// Import loads MediaWiki exports. Each page arrives whole or not at all. A faulty file keeps its complete pages and
// does not stop the files after it, so the report holds even with an error. It is for the operator.
func (s *Session) Import(ctx context.Context, options ImportOptions) (ImportReport, error) {
	if err := s.needOperator(); err != nil {
		return ImportReport{}, err
	}
	im := &importer{session: *s, options: options, started: s.time(), report: ImportReport{SkippedElements: map[string]int{}}}
	var faults []error
	for _, file := range options.Files {
		fault, err := im.importFile(ctx, file)
		if faults = append(faults, fault); err != nil {
			return im.report, errors.Join(append(faults, fmt.Errorf("import %s: %w", file, err))...)
		}
	}
	err := im.finish(ctx)
	return im.report, errors.Join(append(faults, err)...)
}

// importFile tells a fault of the file from an error that ends the import.
func (im *importer) importFile(ctx context.Context, file string) (fault, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	batches := readBatches(ctx, file)
	var site *dump.Site
	for {
		var b *batch
		select {
		case b = <-batches:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
		if b.site != site {
			if site = b.site; site != nil {
				err = im.adoptNamespaces(ctx, site)
			}
		}
		if err == nil {
			err = im.importBatch(ctx, b)
		}
		if err != nil {
			return nil, err
		}
		if im.options.Progress != nil {
			im.options.Progress(file, b.read, b.total)
		}
		if b.last {
			return b.fault, nil
		}
	}
}

func (im *importer) importBatch(ctx context.Context, b *batch) error {
	im.report.WrongHashes += b.wrongHashes
	for name, count := range b.skipped {
		im.report.SkippedElements[name] += count
	}
	if err := im.session.store.PutPackedTexts(ctx, b.texts); err != nil {
		return err
	}
	pages, err := im.nameTitles(ctx, b.site, b.pages)
	if err != nil {
		return err
	}
	if err := im.write(ctx, pages, false); err != nil || im.postponedRevisions < maxPostponed {
		return err
	}
	return im.writePostponed(ctx)
}

func (im *importer) writePostponed(ctx context.Context) error {
	for len(im.postponed) > 0 {
		count := 0
		for revisions := 0; count < min(len(im.postponed), batchPages) && revisions < batchRevisions; count++ {
			revisions += len(im.postponed[count].revisions)
		}
		if err := im.write(ctx, im.postponed[:count], true); err != nil {
			return err
		}
		im.postponed = im.postponed[count:]
	}
	im.postponed, im.postponedRevisions = nil, 0
	return nil
}

// write imports pages in one transaction, and in further ones those that meet a page which it changed.
func (im *importer) write(ctx context.Context, pages []*sourcePage, renumber bool) error {
	for len(pages) > 0 {
		done, err := transact(ctx, &im.session, func(w *work) (*importWork, error) {
			iw := &importWork{work: w, accept: im.options.Accept, renumber: renumber, started: im.started, counts: im.report.ImportCounts, entry: im.entry}
			if err := iw.importPages(pages); err != nil || iw.counts.changes() == im.report.changes() {
				return iw, err
			}
			return iw, iw.logImport()
		})
		if err != nil {
			return err
		}
		im.report.ImportCounts, im.entry, pages = done.counts, done.entry, done.again
		for _, note := range done.notes {
			im.note("%s", note)
		}
		for _, page := range done.postponed {
			page.newestText = nil
			im.postponed, im.postponedRevisions = append(im.postponed, page), im.postponedRevisions+len(page.revisions)
		}
	}
	return nil
}

func (w *importWork) logImport() (err error) {
	if w.entry.Details, err = json.Marshal(w.counts); w.entry.ID != 0 {
		w.tx.UpdateLogDetails(&w.entry)
		return err
	}
	w.entry.Type, w.entry.Action, w.entry.CreatedAt = model.LogImport, "upload", w.now
	w.tx.AppendLog(&w.entry)
	return err
}

// finish writes what is left, and announces the log entry now that it is final.
func (im *importer) finish(ctx context.Context) error {
	if err := im.writePostponed(ctx); err != nil {
		return err
	}
	if im.entry.ID != 0 {
		_, err := transact(ctx, &im.session, func(w *work) (struct{}, error) {
			w.unpaged.Events = []model.Event{{Kind: model.EventKindLogged, LogEntryID: im.entry.ID}}
			return struct{}{}, nil
		})
		if err != nil {
			return err
		}
	}
	// Pages that are all there already may be those of an import that was killed before this step.
	if im.entry.ID == 0 && im.report.UnchangedPages == 0 {
		return nil
	}
	return im.session.store.Analyze(ctx)
}

func (im *importer) note(format string, args ...any) {
	if im.options.Note != nil {
		im.options.Note(fmt.Sprintf(format, args...))
	}
}
