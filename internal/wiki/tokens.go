package wiki

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/stetwiki/stet/model"
)

const loginLife = 30 * 24 * time.Hour

// Login checks a password and issues a token with all grants. Failures are throttled by address and by name.
func (s *Session) Login(ctx context.Context, name, password string) (*model.IssuedToken, error) {
	if err := s.takeTurn(); err != nil {
		return nil, err
	}
	name = model.NormalizeUserName(name)
	refundAddress, err := s.loginsByAddress.take(addressKey(s.client.Address), s.now)
	if err != nil {
		return nil, err
	}
	refundName, err := s.loginsByName.take(string(secretHash(name)), s.now)
	if err != nil {
		return nil, err
	}
	// The store is read directly: on a private wiki, whoever logs in cannot read yet.
	user, err := s.store.UserByName(ctx, name)
	if err != nil {
		return nil, err
	}
	private, err := s.store.Credentials(ctx, model.Value(user).ID)
	if err != nil {
		return nil, err
	}
	if matches, err := passwordMatches(ctx, password, private.PasswordHash); err != nil || !matches {
		return nil, cmp.Or(err, error(model.Errorf(model.ErrorCodeUnauthenticated, "the name or the password is wrong")))
	}
	refundAddress()
	refundName()
	return transact(ctx, s.WithOnce(nil), func(w *work) (*model.IssuedToken, error) {
		return w.issue(user.ID, model.Token{Label: "login", Grants: model.AllGrant, ExpiresAt: new(w.now.Add(loginLife))})
	})
}

// NewToken describes a token to issue.
type NewToken struct {
	Label  string
	Grants []model.Grant
	Expiry *model.Expiry
}

// CreateToken issues a token for the actor, with no grant that the request's own token lacks.
func (s *Session) CreateToken(ctx context.Context, token NewToken) (*model.IssuedToken, error) {
	return mutate(ctx, s.WithOnce(nil), func(w *work) (*model.IssuedToken, error) {
		if err := w.mayManageTokens(); err != nil {
			return nil, err
		}
		return w.issueNew(w.actor.ID, token)
	})
}

// CreateTokenFor issues a token for any account. It is for the operator.
func (s *Session) CreateTokenFor(ctx context.Context, name string, token NewToken) (issued *model.IssuedToken, err error) {
	err = s.onAccount(ctx, name, func(w *work, user *model.User) (err error) {
		issued, err = w.issueNew(user.ID, token)
		return err
	})
	return issued, err
}

func (s *Session) mayManageTokens() error {
	return cmp.Or(s.actor.NeedAccount("manage tokens"), s.actor.NeedGrants(model.GrantAdmin))
}

func (w *work) issueNew(owner model.ID, token NewToken) (*model.IssuedToken, error) {
	expires, badExpiry := token.Expiry.At(w.now)
	// Every token can read.
	grants := slices.DeleteFunc(slices.Clone(model.AllGrant), func(grant model.Grant) bool {
		return grant != model.GrantRead && !slices.Contains(token.Grants, grant)
	})
	if err := cmp.Or(checkName("label", token.Label), badExpiry, w.actor.NeedGrants(grants...)); err != nil {
		return nil, err
	}
	return w.issue(owner, model.Token{Label: token.Label, Grants: grants, ExpiresAt: expires})
}

func (w *work) issue(owner model.ID, token model.Token) (*model.IssuedToken, error) {
	issued := &model.IssuedToken{Token: token, Secret: "stet_" + rand.Text() + rand.Text()}
	return issued, w.tx.CreateToken(w.ctx, owner, &issued.Token, secretHash(issued.Secret))
}

// Tokens lists the actor's tokens. An address has none.
func (s *Session) Tokens(ctx context.Context) ([]*model.Token, error) {
	if !s.actor.IsAccount() {
		return nil, nil
	}
	if err := s.mayManageTokens(); err != nil {
		return nil, err
	}
	return s.store.Tokens(ctx, s.actor.ID, s.now)
}

// Logout revokes the token that the request used, and reports whether it used one.
func (s *Session) Logout(ctx context.Context) (bool, error) {
	if s.token == nil {
		return false, nil
	}
	return transact(ctx, s, func(w *work) (bool, error) { return true, w.revoke(w.actor.ID, s.token.ID) })
}

// RevokeToken revokes one of the actor's tokens. A block does not stand in the way.
func (s *Session) RevokeToken(ctx context.Context, id model.ID) (bool, error) {
	if err := cmp.Or(s.mayManageTokens(), s.takeTurn()); err != nil {
		return false, err
	}
	return transact(ctx, s, func(w *work) (bool, error) { return true, w.revoke(w.actor.ID, id) })
}

// TokensOf lists any account's tokens. It is for the operator.
func (s *Session) TokensOf(ctx context.Context, name string) (tokens []*model.Token, err error) {
	err = s.onAccount(ctx, name, func(w *work, user *model.User) (err error) {
		tokens, err = w.tx.Tokens(ctx, user.ID, w.now)
		return err
	})
	return tokens, err
}

// RevokeTokenOf revokes a token of any account. It is for the operator.
func (s *Session) RevokeTokenOf(ctx context.Context, name string, id model.ID) error {
	return s.onAccount(ctx, name, func(w *work, user *model.User) error { return w.revoke(user.ID, id) })
}

func (w *work) revoke(owner, id model.ID) error {
	found, err := w.tx.DeleteToken(w.ctx, owner, id)
	if err == nil && !found {
		return model.NotFound("the account has no token %d", id)
	}
	w.unpaged.AccessOf = owner
	return err
}
