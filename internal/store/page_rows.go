package store

import (
	"time"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

type pageRow struct {
	bun.BaseModel `bun:"table:pages,alias:p"`

	ID                   int64 `bun:",pk"`
	Namespace            int
	Name                 string
	Deleted              bool
	LatestID             int64
	LatestSeq            int
	LatestSize           int
	AcceptedID           int64
	AcceptedSeq          int
	AcceptedSize         int
	TopLevel             int
	PendingSince         *time.Time
	Risk                 int
	RiskReasons          int32
	Unscored             bool
	MarkedSeq            int
	CoveredSeq           int
	Redirect             string
	Categories           []string
	AcceptedRedirect     string
	AcceptedCategories   []string
	VouchedID            int64
	VouchedAtTitle       bool
	DefaultVersion       string
	Restriction          string
	StabilizationExpires *time.Time
	EditProtection       string
	MoveProtection       string
	ProtectionExpires    *time.Time
	DeferralKind         string
	DeferralSince        *time.Time
	DeferralProblems     []model.Problem
	Hold                 *holdValue
}

// holdValue is the JSON of a page's hold. Most pages have none, and NULL costs nothing to read.
type holdValue struct {
	ID         model.ID        `json:"id"`
	Seq        int             `json:"seq"`
	Size       int             `json:"size"`
	Redirect   string          `json:"redirect,omitempty"`
	Categories []string        `json:"categories,omitempty"`
	Pins       []model.Include `json:"pins,omitempty"`
	Kept       bool            `json:"kept,omitempty"`
}

func (v *holdValue) toModel() model.Hold {
	if v == nil {
		return model.Hold{}
	}
	return model.Hold{
		Point: model.Point{ID: v.ID, Seq: v.Seq, Size: v.Size},
		Links: model.Links{Redirect: v.Redirect, Categories: v.Categories},
		Pins:  v.Pins,
		Kept:  v.Kept,
	}
}

func newHoldValue(h model.Hold) *holdValue {
	if h.ID == 0 && !h.Kept {
		return nil
	}
	return &holdValue{
		ID: h.ID, Seq: h.Seq, Size: h.Size, Redirect: h.Links.Redirect, Categories: h.Links.Categories, Pins: h.Pins, Kept: h.Kept,
	}
}

var (
	pageTable = tableOf[pageRow]()
	scanPage  = newScanner(pageTable.targets, pageRow.toModel)
)

func (row pageRow) toModel() *model.Page {
	return &model.Page{
		ID:             model.ID(row.ID),
		Title:          model.Title{Namespace: row.Namespace, Name: row.Name},
		Deleted:        row.Deleted,
		Latest:         model.Point{ID: model.ID(row.LatestID), Seq: row.LatestSeq, Size: row.LatestSize},
		Accepted:       model.Point{ID: model.ID(row.AcceptedID), Seq: row.AcceptedSeq, Size: row.AcceptedSize},
		TopLevel:       row.TopLevel,
		PendingSince:   row.PendingSince,
		PendingRisk:    model.PendingRisk{Highest: unpackRisk(row.Risk, row.RiskReasons), Unscored: row.Unscored},
		MarkedSeq:      row.MarkedSeq,
		CoveredSeq:     row.CoveredSeq,
		Links:          model.Links{Redirect: row.Redirect, Categories: row.Categories},
		AcceptedLinks:  model.Links{Redirect: row.AcceptedRedirect, Categories: row.AcceptedCategories},
		VouchedID:      model.ID(row.VouchedID),
		VouchedAtTitle: row.VouchedAtTitle,
		Hold:           row.Hold.toModel(),
		Stabilization: model.Stabilization{
			Default:     model.Version(row.DefaultVersion),
			Restriction: row.Restriction,
			ExpiresAt:   row.StabilizationExpires,
		},
		Protection: model.Protection{
			Edit:      row.EditProtection,
			Move:      row.MoveProtection,
			ExpiresAt: row.ProtectionExpires,
		},
		Deferral: model.Deferral{
			Kind:     model.DeferralKind(row.DeferralKind),
			Since:    row.DeferralSince,
			Problems: row.DeferralProblems,
		},
	}
}

func newPageRow(p *model.Page) pageRow {
	return pageRow{
		ID:                   int64(p.ID),
		Namespace:            p.Title.Namespace,
		Name:                 p.Title.Name,
		Deleted:              p.Deleted,
		LatestID:             int64(p.Latest.ID),
		LatestSeq:            p.Latest.Seq,
		LatestSize:           p.Latest.Size,
		AcceptedID:           int64(p.Accepted.ID),
		AcceptedSeq:          p.Accepted.Seq,
		AcceptedSize:         p.Accepted.Size,
		TopLevel:             p.TopLevel,
		PendingSince:         p.PendingSince,
		Risk:                 p.PendingRisk.Highest.Millionths,
		RiskReasons:          packReasons(p.PendingRisk.Highest),
		Unscored:             p.PendingRisk.Unscored,
		MarkedSeq:            p.MarkedSeq,
		CoveredSeq:           p.CoveredSeq,
		Redirect:             p.Links.Redirect,
		Categories:           nullIfEmpty(p.Links.Categories),
		AcceptedRedirect:     p.AcceptedLinks.Redirect,
		AcceptedCategories:   nullIfEmpty(p.AcceptedLinks.Categories),
		VouchedID:            int64(p.VouchedID),
		VouchedAtTitle:       p.VouchedAtTitle,
		DefaultVersion:       string(p.Stabilization.Default),
		Restriction:          p.Stabilization.Restriction,
		StabilizationExpires: p.Stabilization.ExpiresAt,
		EditProtection:       p.Protection.Edit,
		MoveProtection:       p.Protection.Move,
		ProtectionExpires:    p.Protection.ExpiresAt,
		DeferralKind:         string(p.Deferral.Kind),
		DeferralSince:        p.Deferral.Since,
		DeferralProblems:     nullIfEmpty(p.Deferral.Problems),
		Hold:                 newHoldValue(p.Hold),
	}
}

// pageCategoryRow indexes one category of a page's latest, accepted or held revision, with the page's sort keys.
type pageCategoryRow struct {
	bun.BaseModel `bun:"table:page_categories,alias:c"`

	PageID       int64  `bun:",pk"`
	Category     string `bun:",pk"`
	Namespace    int
	Name         string
	PendingSince *time.Time
}

var pageCategoryTable = tableOf[pageCategoryRow]()

// newPageCategoryRow fills in all but the category.
func newPageCategoryRow(p *model.Page) pageCategoryRow {
	return pageCategoryRow{
		PageID:       int64(p.ID),
		Namespace:    p.Title.Namespace,
		Name:         p.Title.Name,
		PendingSince: p.PendingSince,
	}
}
