package store

import (
	"context"

	"github.com/uptrace/bun"
)

// RiskModel is a trained model as it is stored. The zero RiskModel stands for the built-in weights.
type RiskModel struct {
	ID      int
	Encoded []byte
}

type riskModelRow struct {
	bun.BaseModel `bun:"table:risk_models,alias:m"`

	ID      int `bun:",pk"`
	InForce bool
	Encoded []byte
}

var (
	riskModelTable = tableOf[riskModelRow]()
	scanRiskModel  = newRowScanner(func(m *RiskModel) []any { return []any{&m.ID, &m.Encoded} })

	selectRiskModelInForce = prepare("read the model of risk in force", riskModelTable.selectExpr(`m.id, m.encoded`).Where(`m.in_force`))
	selectRiskModel        = prepare("read a model of risk", riskModelTable.selectExpr(`m.id, m.encoded`).Where(`m.id = $1`))
)

// RiskModelInForce returns the model that scores new edits.
func (r *Reader) RiskModelInForce(ctx context.Context) (RiskModel, error) {
	return queryFirst(ctx, r, scanRiskModel, selectRiskModelInForce.with())
}

// RiskModel returns a model by its id, or the zero RiskModel if there is none.
func (r *Reader) RiskModel(ctx context.Context, id int) (RiskModel, error) {
	return queryFirst(ctx, r, scanRiskModel, selectRiskModel.with(id))
}

var (
	newRiskModelColumns = riskModelTable.except("id")
	insertRiskModel     = prepare("store a model of risk", newRiskModelColumns.insertRow())
	retireRiskModel     = prepare("retire the model of risk", riskModelTable.newUpdate().Set(`in_force = false`).Where(`m.in_force`))
)

// RetireRiskModel has every server score by the built-in weights.
func (tx *Tx) RetireRiskModel() {
	tx.queue(raiseSiteVersion)
	tx.queue(retireRiskModel)
}

// PutRiskModel has every server score by a new model.
func (tx *Tx) PutRiskModel(encoded []byte) {
	tx.RetireRiskModel()
	tx.queue(insertRiskModel, newRiskModelColumns.values(riskModelRow{InForce: true, Encoded: encoded})...)
}

var deleteUnusedRiskModels = prepare("delete the unused models of risk", riskModelTable.newDelete().
	Where(`NOT m.in_force AND NOT EXISTS (?)`, revisionTable.selectExpr(`1`).Where(`r.risk_model_id = m.id`)))

// DeleteUnusedRiskModels deletes the retired models that gave no stored score. It reads every revision.
func (tx *Tx) DeleteUnusedRiskModels(ctx context.Context) error {
	return tx.withTableScans(ctx, func() error {
		tx.queue(deleteUnusedRiskModels)
		return tx.Flush(ctx)
	})
}
