package resolvers

import (
	"fmt"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Lookahead says what a query will read first, where its arguments tell. A wrong guess costs only time.
func Lookahead(operation *graphql.OperationContext) (look wiki.Lookahead) {
	for _, field := range graphql.CollectFields(operation, operation.Operation.SelectionSet, nil) {
		if field.Name != "page" && field.Name != "revision" && field.Name != "diff" && field.Name != "pendingPages" {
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
			look.Versions = look.Versions || selects(operation, field.Selections, "latest") ||
				selects(operation, field.Selections, "stable") || selects(operation, field.Selections, "published")
		case "pendingPages":
			if arguments["filter"] == nil && arguments["after"] == nil && selects(operation, field.Selections, "nodes") {
				look.Queue, _ = graphql.UnmarshalInt(arguments["first"])
				look.QueueOrder = model.Order(fmt.Sprint(arguments["order"]))
				look.QueueLatest = selects(operation, field.Selections, "nodes", "latest")
			}
		}
	}
	return look
}

// selects reports whether a selection holds a path of fields.
func selects(operation *graphql.OperationContext, selections ast.SelectionSet, path ...string) bool {
	return len(path) == 0 || slices.ContainsFunc(graphql.CollectFields(operation, selections, nil), func(field graphql.CollectedField) bool {
		return field.Name == path[0] && selects(operation, field.Selections, path[1:]...)
	})
}
