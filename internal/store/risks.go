package store

import (
	"context"

	"github.com/stetwiki/stet/model"
)

// packReasons puts a risk's reasons into one number, a byte each.
func packReasons(risk model.Risk) (packed int32) {
	for i, reason := range risk.Reasons {
		packed |= int32(reason) << (8 * i)
	}
	return packed
}

func unpackRisk(millionths int, reasons int32) model.Risk {
	risk := model.Risk{Millionths: millionths}
	for i := range risk.Reasons {
		risk.Reasons[i] = model.RiskReason(reasons >> (8 * i) & 0xff)
	}
	return risk
}

var (
	riskColumns = revisionTable.only("id", "risk", "risk_reasons", "risk_model_id", "risk_namespace")
	updateRisk  = prepare("update the revision's risk", riskColumns.updateRow())
)

// UpdateRisks writes the risks of revisions of a locked page.
func (tx *Tx) UpdateRisks(revisions []*model.Revision) {
	for _, r := range revisions {
		tx.queue(updateRisk, riskColumns.values(newRevisionRow(r))...)
	}
}

var scanPendingRisk = newScanner(func(risk *model.PendingRisk) []any {
	return []any{&risk.Highest.Millionths, &risk.Unscored}
}, func(risk model.PendingRisk) *model.PendingRisk { return &risk })

var selectRiskIn = prepare("read the risk of a range", revisionTable.selectExpr(`max(r.risk), bool_or(r.risk = 0 AND NOT r.is_null)`).
	Where(`r.page_id = $1 AND r.seq BETWEEN $2 AND $3 AND NOT r.deleted`).
	Having(`count(*) > 0`))

// RiskIn sums up the risks of some revisions of a page, without their reasons. It returns nil if the page is deleted.
func (r *Reader) RiskIn(ctx context.Context, page model.ID, seqs model.Seqs) (*model.PendingRisk, error) {
	return queryFirst(ctx, r, scanPendingRisk, selectRiskIn.with(int64(page), seqs.First, seqs.Last))
}
