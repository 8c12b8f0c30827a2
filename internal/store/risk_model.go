package store

import (
	"context"

	"github.com/uptrace/bun"
)

// riskModelRow is the only row of its table, which is empty until a model is trained.
type riskModelRow struct {
	bun.BaseModel `bun:"table:risk_model,alias:m"`

	// Single is always true.
	Single  bool `bun:",pk"`
	Encoded []byte
}

var (
	riskModelTable  = tableOf[riskModelRow]()
	selectRiskModel = prepare("read the model of risk", riskModelTable.selectExpr(`m.encoded`).Where(`m.single`))
	putRiskModel    = prepare("store the model of risk", riskModelTable.insertRow().On(`CONFLICT (single) DO UPDATE`))
)

// RiskModel returns what PutRiskModel stored last, or nil.
func (r *Reader) RiskModel(ctx context.Context) ([]byte, error) {
	return queryFirst(ctx, r, scanValue[[]byte], selectRiskModel.with())
}

// PutRiskModel replaces the model that scores edits, on every server.
func (tx *Tx) PutRiskModel(encoded []byte) {
	tx.queue(raiseSiteVersion)
	tx.queue(putRiskModel, riskModelTable.values(riskModelRow{Single: true, Encoded: encoded})...)
}
