package wiki

import (
	"cmp"
	"context"

	"github.com/stetwiki/stet/model"
)

// LoginAsBot is Login that also takes the secret of one of the account's tokens as the password. The token that it
// then issues has that token's grants, and ends when that token does.
func (s *Session) LoginAsBot(ctx context.Context, name, password string) (*model.IssuedToken, error) {
	parent, err := s.store.IdentifyToken(ctx, secretHash(password))
	if err != nil {
		return nil, err
	}
	if parent == nil || parent.User.Name != model.NormalizeUserName(name) || model.Expired(parent.Token.ExpiresAt, s.now) {
		return s.Login(ctx, name, password)
	}
	if err := s.takeTurn(); err != nil {
		return nil, err
	}
	// Whoever is throttled must not learn that a guess was right.
	for limit, client := range map[*throttle]string{
		s.loginsByAddress: addressKey(s.client.Address), s.loginsByName: string(secretHash(parent.User.Name)),
	} {
		refund, err := limit.take(client, s.now)
		if err != nil {
			return nil, err
		}
		refund()
	}
	return transact(ctx, s.WithOnce(nil), func(w *work) (*model.IssuedToken, error) {
		if there, err := w.tx.HoldToken(ctx, parent.Token.ID); err != nil || !there {
			return nil, cmp.Or(err, error(model.Errorf(model.ErrorCodeUnauthenticated, "the bot password has just been revoked")))
		}
		token := model.Token{Label: "login with token " + parent.Token.ID.String(), Grants: parent.Token.Grants, ExpiresAt: new(w.now.Add(loginLife))}
		if model.Expired(parent.Token.ExpiresAt, *token.ExpiresAt) {
			token.ExpiresAt = parent.Token.ExpiresAt
		}
		issued, err := w.issue(parent.User.ID, token)
		w.tx.TieToken(issued.Token.ID, parent.Token.ID)
		return issued, err
	})
}
