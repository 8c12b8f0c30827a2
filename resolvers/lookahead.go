package resolvers

import (
	"fmt"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Lookahead says what a query will read first, where its arguments tell. A wrong guess costs only time.
func Lookahead(operation *graphql.OperationContext) (look wiki.Lookahead) {
	for _, field := range graphql.CollectFields(operation, operation.Operation.SelectionSet, nil) {
		if field.Name != "page" && field.Name != "revision" && field.Name != "diff" {
			continue
		}
		arguments := field.ArgumentMap(operation.Variables)
		id := func(argument string) model.ID {
			id, _ := model.ParseID(fmt.Sprint(arguments[argument]))
			return id
		}
		switch field.Name {
		case "revision":
			look.Revisions = append(look.Revisions, id("id"))
		case "diff":
			look.Revisions = append(look.Revisions, id("from"), id("to"))
		case "page":
			if look.Title, _ = arguments["title"].(string); look.Title == "" {
				look.PageID = id("id")
			}
			for _, part := range graphql.CollectFields(operation, field.Selections, nil) {
				look.Versions = look.Versions || part.Name == "latest" || part.Name == "stable" || part.Name == "published"
			}
		}
	}
	return look
}
