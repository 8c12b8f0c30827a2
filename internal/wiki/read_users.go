package wiki

import (
	"context"
	"strings"

	"github.com/stetwiki/stet/model"
)

// Users finds users by the ids that the session's reads returned.
func (s *Session) Users(ctx context.Context, ids []model.ID) (map[model.ID]*model.User, error) {
	return s.read.Users(ctx, ids)
}

// User finds an account, an address or an imported name; "#123" names an account by id. Every address is a user,
// with the id 0 if it has never edited. For any other name that nobody has it returns nil.
func (s *Session) User(ctx context.Context, name string) (*model.User, error) {
	if digits, byID := strings.CutPrefix(name, "#"); byID {
		id, err := model.ParseID(digits)
		if err != nil {
			return nil, err
		}
		users, err := s.read.Users(ctx, []model.ID{id})
		if user := users[id]; user != nil && user.IsAccount() {
			return user, nil
		}
		return nil, err
	}
	if err := model.CheckString(name); err != nil {
		return nil, err
	}
	// An imported name need not be in normal form.
	normal := model.NormalizeUserName(name)
	user, err := s.read.UserByName(ctx, name, normal)
	if _, isAddress := model.ParseAddress(normal); err == nil && user == nil && isAddress {
		return &model.User{Name: normal, Kind: model.UserKindAddress}, nil
	}
	return user, err
}

// needUser finds a user that an input names.
func (w *work) needUser(name string) (*model.User, error) {
	user, err := w.User(w.ctx, name)
	if err == nil && user == nil {
		return nil, model.NotFound("there is no user %.90q", name)
	}
	return user, err
}
