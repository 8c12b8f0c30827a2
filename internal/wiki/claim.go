package wiki

import (
	"cmp"
	"context"

	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// claimPages is how many pages one transaction of a claim holds.
const claimPages = 50

// Claim hands an imported author to its owner.
type Claim struct {
	// Author is the imported name, as the wiki shows it.
	Author string
	// Into names the owner's account. Without it, the author becomes an account under its own name.
	Into string
	// Password is for a new account. Without one that can use only tokens.
	Password *string
}

// ClaimAuthor credits an account with an imported author's revisions, and with those that later imports bring.
// If it is interrupted, the same call finishes the job. It is for the operator.
func (s *Session) ClaimAuthor(ctx context.Context, claim Claim) (*model.User, error) {
	err := s.needOperator()
	var hash string
	switch {
	case err != nil || claim.Password == nil:
	case claim.Into != "":
		err = model.BadInput("a password goes with a new account; %q keeps its own", claim.Into)
	default:
		hash, err = hashPassword(ctx, *claim.Password)
	}
	if err != nil {
		return nil, err
	}
	author, err := transact(ctx, s, func(w *work) (store.Author, error) { return w.claim(claim, hash) })
	for more := author.ClaimedBy != author.ID; more && err == nil; {
		more, err = transact(ctx, s, func(w *work) (bool, error) { return w.reassign(author.ID, author.ClaimedBy) })
	}
	return s.changedUser(ctx, author.ClaimedBy, err)
}

func (w *work) claim(claim Claim, passwordHash string) (author store.Author, err error) {
	w.tx.LockImports()
	user, err := w.needUser(claim.Author)
	if err != nil {
		return author, err
	}
	if user.IsAccount() || user.Kind == model.UserKindAddress {
		return author, model.BadInput("%q is not an imported author; where an account has an author's name, the author is %q",
			user.Name, importedPrefix+"NAME")
	}
	account := user
	if claim.Into != "" {
		account, err = w.needAccount(claim.Into)
	} else if name, bad := model.CheckAccountName(user.Name); bad != nil || name != user.Name {
		err = model.BadInput("no account can have the name %q; add an account, and claim the author into that", user.Name)
	}
	authors, unread := w.tx.Authors(w.ctx, []model.ID{user.ID})
	if err := cmp.Or(err, unread); err != nil {
		return author, err
	}
	switch author = authors[user.ID]; author.ClaimedBy {
	case account.ID:
		return author, nil
	case 0:
	default:
		return author, model.Errorf(model.ErrorCodeAlreadyExists, "%q belongs to the account #%d already", user.Name, author.ClaimedBy)
	}
	if account == user {
		if w.tx.MakeAccount(user.ID, w.now); passwordHash != "" {
			w.tx.SetPassword(user.ID, passwordHash)
		}
	}
	author.ClaimedBy = account.ID
	w.tx.Claim(author.ID, account.ID)
	w.record(model.LogEntry{Type: model.LogAccount, Action: "claim", Target: account.Name}, nil)
	return author, nil
}

// reassign moves the revisions on some of an author's pages, and reports whether there were any.
func (w *work) reassign(from, to model.ID) (more bool, err error) {
	w.tx.LockImports()
	pages, err := w.tx.PagesEditedBy(w.ctx, from, claimPages)
	if err != nil {
		return false, err
	}
	for _, id := range pages {
		p, err := w.open(store.Locator{PageID: id}, true)
		if err != nil {
			return false, err
		}
		edits, err := w.tx.Reassign(w.ctx, id, from, to)
		if err != nil {
			return false, err
		}
		w.count(from, count{edits: -edits})
		w.count(to, count{edits: edits})
		if err := p.rename(to); err != nil {
			return false, err
		}
	}
	if len(pages) > 0 {
		return true, nil
	}
	users, err := w.tx.Users(w.ctx, []model.ID{from})
	if err == nil {
		w.count(from, count{reverted: -users[from].RevertedEditCount})
		w.count(to, count{reverted: users[from].RevertedEditCount})
	}
	return false, err
}
