package resolvers

import (
	"context"

	"github.com/stetwiki/stet/model"
)

func (Queries) Viewer(ctx context.Context) (*Viewer, error) {
	return &Viewer{read: queryContext(ctx)}, nil
}

// Viewer resolves whoever sent the request.
type Viewer struct{ read readContext }

func (v *Viewer) User() (*User, error) {
	return newObject[User](v.read, &v.read.session.Actor().User), nil
}

func (v *Viewer) Rights() []string {
	var rights []string
	for _, right := range v.read.session.Actor().Rights() {
		rights = append(rights, string(right))
	}
	return rights
}

func (v *Viewer) AssignableGroups() []string {
	return v.read.session.Policy().GroupsManagedBy(v.read.session.Actor())
}

func (v *Viewer) Tokens() ([]*model.Token, error) {
	return requestOf(v.read.ctx).Accounts.Tokens(v.read.ctx, v.read.session)
}

func (v *Viewer) Promotions() ([]model.Promotion, error) {
	return v.read.session.Promotions(v.read.ctx)
}

func (v *Viewer) Watchlist(first *int, after *string, last *int, before *string) (*PageConnection, error) {
	list, err := v.read.session.Watchlist()
	if err != nil {
		return nil, err
	}
	return newPageConnection(v.read, list, window(first, after, last, before))
}
