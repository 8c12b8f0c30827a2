package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/ruleset"
	"github.com/stetwiki/stet/model"
)

func (Queries) Rules(ctx context.Context) ([]*model.Rule, error) {
	request := requestOf(ctx)
	rules, err := request.Ruleset.Rules(ctx, request.Session)
	if err != nil {
		return nil, err
	}
	return pointersTo(rules), nil
}

func (Queries) TestRule(ctx context.Context, condition string, lastEdits int, accepts bool) ([]*Revision, error) {
	read := queryContext(ctx)
	test := ruleset.Test{Condition: condition, LastEdits: lastEdits, Accepts: accepts}
	matches, err := requestOf(ctx).Ruleset.TestRule(ctx, read.session, test)
	if err != nil {
		return nil, err
	}
	return addListedRevisions(newResultSet[*model.Revision](read), matches), nil
}

func (Mutations) SaveRule(ctx context.Context, input model.RuleInput) (*model.Rule, error) {
	session, err := beginMutation(ctx)
	if err != nil {
		return nil, err
	}
	rule, err := requestOf(ctx).Ruleset.SaveRule(ctx, session, input)
	if err != nil {
		return nil, err
	}
	return &rule, nil
}

func (Mutations) DeleteRule(ctx context.Context, name string) (bool, error) {
	session, err := beginMutation(ctx)
	if err != nil {
		return false, err
	}
	return requestOf(ctx).Ruleset.DeleteRule(ctx, session, name)
}
