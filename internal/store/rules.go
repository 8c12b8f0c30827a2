package store

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

type ruleRow struct {
	bun.BaseModel `bun:"table:rules,alias:rule"`

	Name      string `bun:",pk"`
	Condition string
	Tag       string
	Enabled   bool
	Hits      int
	Accepts   bool
}

var (
	ruleTable = tableOf[ruleRow]()
	scanRule  = newScanner(ruleTable.targets, ruleRow.toModel)
)

func (row ruleRow) toModel() model.Rule {
	return model.Rule{Name: row.Name, Condition: row.Condition, Tag: row.Tag, Enabled: row.Enabled, Hits: row.Hits, Accepts: row.Accepts}
}

func newRuleRow(rule model.Rule) ruleRow {
	return ruleRow{Name: rule.Name, Condition: rule.Condition, Tag: rule.Tag, Enabled: rule.Enabled, Hits: rule.Hits, Accepts: rule.Accepts}
}

var selectRules = prepare("read the rules", ruleTable.newSelect().OrderExpr(`rule.name`))

// Rules lists the rules by name, with their hits so far.
func (r *Reader) Rules(ctx context.Context) ([]model.Rule, error) {
	return queryAll(ctx, r, scanRule, selectRules.with())
}

var (
	ruleInputColumns = ruleTable.except("hits")
	putRule          = prepare("store the rule",
		ruleInputColumns.insertRowReturning(ruleTable.nameList()).On(`CONFLICT (name) DO UPDATE`))
)

// PutRule adds or replaces a rule and returns it. One that is replaced keeps its hits.
func (tx *Tx) PutRule(ctx context.Context, rule model.Rule) (model.Rule, error) {
	tx.queue(raiseSiteVersion)
	return queryFirst(ctx, &tx.Reader, scanRule, putRule.with(ruleInputColumns.values(newRuleRow(rule))...))
}

var deleteRule = prepare("delete the rule", ruleTable.newDelete().Where(`rule.name = $1`).Returning(`true`))

// DeleteRule removes a rule, and reports whether there was one.
func (tx *Tx) DeleteRule(ctx context.Context, name string) (bool, error) {
	tx.queue(raiseSiteVersion)
	return tx.returnsRow(ctx, deleteRule.with(name))
}

var countHit = prepare("count the rule's hit", ruleTable.newUpdate().Set(`hits = hits + 1`).Where(`rule.name = $1`))

// CountHit adds one to a rule's hits.
func (tx *Tx) CountHit(rule string) {
	tx.queue(countHit, rule)
}
