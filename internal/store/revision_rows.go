package store

import (
	"time"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

type revisionRow struct {
	bun.BaseModel `bun:"table:revisions,alias:r"`

	ID            int64 `bun:",pk"`
	PageID        int64
	ParentID      int64
	Seq           int
	AuthorID      int64
	Summary       string
	CreatedAt     time.Time
	MainModel     string
	MainSize      int
	MainHash      hashColumn
	OtherSlots    []model.Slot
	SizeDelta     int
	SHA1          string `bun:"sha1"`
	Minor         bool
	Bot           bool
	Origin        int16
	IsNull        bool
	Mark          int16
	Hidden        int16
	Deleted       bool
	Tags          []string
	Revert        *model.Revert
	RevertedByID  int64
	Level         int
	ReviewerID    int64
	ReviewedAt    *time.Time
	Automatic     bool
	Trusted       bool
	RepeatsHidden bool
	Erased        int16
	Risk          int
	RiskReasons   int32
	RiskModelID   int
	RiskNamespace int

	// Namespace repeats the page's.
	Namespace int
	// Naming is set if the summary was generated.
	Naming *model.Naming
	// SourceID is set where an import could not keep the revision's id: the export's, or 0 if it gave none.
	SourceID *int64
	// RevertApprovedAt is when RevertedByID was set, if that was not in the revert's own save.
	RevertApprovedAt *time.Time
}

var (
	revisionTable = tableOf[revisionRow]()
	// revisionColumns are those that a model.Revision holds.
	revisionColumns = revisionTable.except("namespace", "naming", "source_id", "revert_approved_at")
	scanRevision    = newScanner(revisionColumns.targets, revisionRow.toModel)
)

func (row revisionRow) toModel() *model.Revision {
	main := model.Slot{Role: model.MainSlot, Model: row.MainModel, Size: row.MainSize, Hash: model.Hash(row.MainHash)}
	risk := unpackRisk(row.Risk, row.RiskReasons)
	risk.Basis = model.RiskBasis{ModelID: row.RiskModelID, Namespace: row.RiskNamespace}
	return &model.Revision{
		ID:            model.ID(row.ID),
		PageID:        model.ID(row.PageID),
		ParentID:      model.ID(row.ParentID),
		Seq:           row.Seq,
		AuthorID:      model.ID(row.AuthorID),
		Summary:       row.Summary,
		CreatedAt:     row.CreatedAt,
		Content:       append(model.Content{main}, row.OtherSlots...),
		SizeDelta:     row.SizeDelta,
		SHA1:          row.SHA1,
		Minor:         row.Minor,
		Bot:           row.Bot,
		Origin:        model.Origin(row.Origin),
		Null:          row.IsNull,
		Mark:          model.Mark(row.Mark),
		Hidden:        model.Parts(row.Hidden),
		Deleted:       row.Deleted,
		Tags:          row.Tags,
		Revert:        row.Revert,
		RevertedByID:  model.ID(row.RevertedByID),
		Trusted:       row.Trusted,
		RepeatsHidden: row.RepeatsHidden,
		Erased:        model.Parts(row.Erased),
		Risk:          risk,
		Flag: model.Flag{
			Level:      row.Level,
			ReviewerID: model.ID(row.ReviewerID),
			ReviewedAt: row.ReviewedAt,
			Automatic:  row.Automatic,
		},
	}
}

// newRevisionRow fills in the revisionColumns.
func newRevisionRow(r *model.Revision) revisionRow {
	main := r.Content.Main()
	return revisionRow{
		ID:            int64(r.ID),
		PageID:        int64(r.PageID),
		ParentID:      int64(r.ParentID),
		Seq:           r.Seq,
		AuthorID:      int64(r.AuthorID),
		Summary:       r.Summary,
		CreatedAt:     r.CreatedAt,
		MainModel:     main.Model,
		MainSize:      main.Size,
		MainHash:      hashColumn(main.Hash),
		OtherSlots:    nullIfEmpty(r.Content[1:]),
		SizeDelta:     r.SizeDelta,
		SHA1:          r.SHA1,
		Minor:         r.Minor,
		Bot:           r.Bot,
		Origin:        int16(r.Origin),
		IsNull:        r.Null,
		Mark:          int16(r.Mark),
		Hidden:        int16(r.Hidden),
		Deleted:       r.Deleted,
		Tags:          nullIfEmpty(r.Tags),
		Revert:        r.Revert,
		RevertedByID:  int64(r.RevertedByID),
		Level:         r.Flag.Level,
		ReviewerID:    int64(r.Flag.ReviewerID),
		ReviewedAt:    r.Flag.ReviewedAt,
		Automatic:     r.Flag.Automatic,
		Trusted:       r.Trusted,
		RepeatsHidden: r.RepeatsHidden,
		Erased:        int16(r.Erased),
		Risk:          r.Risk.Millionths,
		RiskReasons:   packReasons(r.Risk),
		RiskModelID:   r.Risk.Basis.ModelID,
		RiskNamespace: r.Risk.Basis.Namespace,
	}
}

// revisionTagRow indexes one tag of a revision, with the keys of every kind of list.
type revisionTagRow struct {
	bun.BaseModel `bun:"table:revision_tags,alias:t"`

	PageID     int64  `bun:",pk"`
	Tag        string `bun:",pk"`
	Seq        int    `bun:",pk"`
	RevisionID int64
	AuthorID   int64
	CreatedAt  time.Time
}

var revisionTagTable = tableOf[revisionTagRow]()

// newRevisionTagRow fills in all but the tag.
func newRevisionTagRow(r *model.Revision) revisionTagRow {
	return revisionTagRow{
		PageID:     int64(r.PageID),
		Seq:        r.Seq,
		RevisionID: int64(r.ID),
		AuthorID:   int64(r.AuthorID),
		CreatedAt:  r.CreatedAt,
	}
}
