package wiki

import (
	"cmp"
	"context"
	"net/mail"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// NewAccount describes an account to create.
type NewAccount struct {
	Name string
	// Password may be nil for the operator only. Such an account can use only tokens.
	Password, Email *string
	Groups          []string
}

// CreateAccount registers a name that no account, address or imported author has.
func (s *Session) CreateAccount(ctx context.Context, account NewAccount) (*model.User, error) {
	name, badName := model.CheckAccountName(account.Name)
	private := store.Credentials{Email: model.Value(account.Email)}
	if err := cmp.Or(s.actor.Need(model.RightCreateAccount), badName, checkEmail(private.Email), s.takeTurn()); err != nil {
		return nil, err
	}
	if account.Password != nil || !s.actor.IsOperator() {
		var err error
		if private.PasswordHash, err = hashPassword(ctx, model.Value(account.Password)); err != nil {
			return nil, err
		}
	}
	id, err := transact(ctx, s, func(w *work) (model.ID, error) {
		if err := w.actor.NeedUnblocked(); err != nil {
			return 0, err
		}
		// An imported name need not be in normal form.
		taken := model.Errorf(model.ErrorCodeAlreadyExists, "the name %q is taken", name)
		if holder, err := w.User(ctx, account.Name); err != nil || holder != nil {
			return 0, cmp.Or(err, error(taken))
		}
		user := &model.User{Name: name, Kind: model.UserKindAccount, RegisteredAt: new(w.now)}
		if err := w.tx.CreateAccount(ctx, user, private); err != nil {
			return 0, err
		}
		if user.ID == 0 {
			return 0, taken
		}
		// The log must not tie a new account to the address that registered it.
		creator := w.actor.ID
		if w.actor.IsAnonymous() {
			creator = user.ID
		}
		w.record(model.LogEntry{Type: model.LogAccount, Action: "create", ActorID: creator, Target: name}, nil)
		if len(account.Groups) == 0 {
			return user.ID, nil
		}
		return user.ID, w.changeGroups(user, groupChange{add: account.Groups})
	})
	return s.changedUser(ctx, id, err)
}

// changedUser reads the account that a mutation made or changed, which its actor may see even on a private wiki.
func (s *Session) changedUser(ctx context.Context, id model.ID, err error) (*model.User, error) {
	if err != nil {
		return nil, err
	}
	users, err := s.store.Users(ctx, []model.ID{id})
	return users[id], err
}

func checkEmail(email string) error {
	const maxBytes = 254
	if parsed, err := mail.ParseAddress(email); email != "" && (err != nil || parsed.Address != email || len(email) > maxBytes) {
		return model.BadInput("email must be a bare address, such as name@example.org")
	}
	return nil
}

// needAccount finds an account that an input names.
func (w *work) needAccount(name string) (*model.User, error) {
	user, err := w.needUser(name)
	if err == nil && !user.IsAccount() {
		return nil, model.BadInput("%q is not an account", user.Name)
	}
	return user, err
}

func (s *Session) needOperator() error {
	if !s.actor.IsOperator() {
		return model.Forbidden("only the operator can do this, on the command line")
	}
	return nil
}

// onAccount runs one of the operator's own operations on an account.
func (s *Session) onAccount(ctx context.Context, name string, operation func(*work, *model.User) error) error {
	if err := s.needOperator(); err != nil {
		return err
	}
	_, err := transact(ctx, s, func(w *work) (struct{}, error) {
		user, err := w.needAccount(name)
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, operation(w, user)
	})
	return err
}

// SetPassword replaces an account's password. It is for the operator.
func (s *Session) SetPassword(ctx context.Context, name, password string) error {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	return s.onAccount(ctx, name, func(w *work, user *model.User) error {
		w.tx.SetPassword(user.ID, hash)
		return nil
	})
}

// ConfirmEmail marks an account's email as confirmed, replacing it if one is given. It is for the operator.
func (s *Session) ConfirmEmail(ctx context.Context, name, email string) error {
	return s.onAccount(ctx, name, func(w *work, user *model.User) error {
		private, err := w.tx.Credentials(ctx, user.ID)
		if err := cmp.Or(err, checkEmail(email)); err != nil {
			return err
		}
		if cmp.Or(email, private.Email) == "" {
			return model.BadInput("%s gave no email; name the one to confirm", user.Name)
		}
		w.tx.ConfirmEmail(user.ID, cmp.Or(email, private.Email))
		return nil
	})
}
