package scoring

import (
	"context"
	"log/slog"
	"maps"

	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// Decode falls back on the built-in weights, since an unreadable model is no reason to refuse edits.
func Decode(stored store.RiskModel, log *slog.Logger) *risk.Model {
	decoded, err := risk.Decode(stored.ID, stored.Encoded)
	if err != nil {
		log.Error("the model of risk cannot be read, so the built-in weights score edits; run stet risk train", "error", err)
		return risk.BuiltIn()
	}
	return decoded
}

// Again is AsOfThen after a part was hidden or shown. A revision keeps the model that gave its score, since a change of
// model would mark it out among its neighbours. One without a score gets it from the model in force.
func Again(ctx context.Context, read *store.Reader, inForce *risk.Model, revisions []*model.Revision,
	log *slog.Logger) (map[model.ID]model.Risk, error) {
	byModel := map[int][]*model.Revision{}
	for _, r := range revisions {
		id := inForce.ID()
		if r.Risk.Scored() {
			id = r.Risk.Basis.ModelID
		}
		byModel[id] = append(byModel[id], r)
	}
	risks := map[model.ID]model.Risk{}
	for id, some := range byModel {
		by := inForce
		if id != inForce.ID() {
			stored, err := read.RiskModel(ctx, id)
			if err != nil {
				return nil, err
			}
			by = Decode(stored, log)
		}
		scored, err := AsOfThen(ctx, read, by, some)
		if err != nil {
			return nil, err
		}
		maps.Copy(risks, scored)
	}
	return risks, nil
}
