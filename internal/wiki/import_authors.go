package wiki

import (
	"cmp"
	"strings"

	"github.com/stetwiki/stet/internal/dump"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// importedPrefix sets an imported name apart from the account that has it here. No account's name can hold a ">".
const importedPrefix = "imported>"

func authorOf(c dump.Contributor) store.Author {
	if address, ok := model.ParseAddress(c.Name); ok {
		return store.Author{Name: address.String(), Kind: model.UserKindAddress}
	}
	author := store.Author{Name: strings.ToValidUTF8(c.Name[:min(len(c.Name), maxImportedName)], ""), Kind: model.UserKindImported}
	if !c.IsAddress {
		author.SourceID = &c.ID
	}
	if strings.HasPrefix(c.Name, "~") {
		author.Kind = model.UserKindTemporary
	}
	return author
}

// credit finds the user who is credited for each name in the revisions, and creates those who are new.
func (w *importWork) credit(revisions []*sourceRevision) (map[string]model.ID, error) {
	authors := map[string]store.Author{}
	var spellings, names []string
	for _, r := range revisions {
		if _, seen := authors[r.author.Name]; !seen && r.author.Name != "" {
			author := authorOf(r.author)
			authors[r.author.Name], spellings = author, append(spellings, r.author.Name)
			if names = append(names, author.Name); author.Kind != model.UserKindAddress {
				names = append(names, model.NormalizeUserName(author.Name), importedPrefix+author.Name)
			}
		}
	}
	users, err := w.tx.AuthorsByName(w.ctx, names)
	if err != nil {
		return nil, err
	}
	var missing []store.Author
	for _, spelling := range spellings {
		author := authors[spelling]
		holder, there := users[author.Name]
		if !there {
			holder = users[model.NormalizeUserName(author.Name)]
		}
		if holder.Kind == model.UserKindAccount && (holder.ClaimedBy == 0 || !there) {
			author.Name = importedPrefix + author.Name
			authors[spelling] = author
		}
		if _, there := users[author.Name]; !there {
			users[author.Name], missing = author, append(missing, author)
		}
	}
	created, err := w.tx.CreateAuthors(w.ctx, missing)
	ids := make(map[string]model.ID, len(authors))
	for spelling, author := range authors {
		ids[spelling] = cmp.Or(users[author.Name].ClaimedBy, users[author.Name].ID, created[author.Name].ID)
	}
	return ids, err
}
