package graph

import (
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/model"
)

// impersonalFields lists, by type, the fields that are the same for all viewers of one wiki.Audience. Any other field is
// rendered for each subscriber alone, which is slower but never wrong. So list a field only if it depends on nothing
// about the viewer but whether they see risks, and pending and hidden revisions;
// Page.watch and Page.viewerCan depend on more.
var impersonalFields = map[string][]string{
	"Subscription":  {"events", "pendingChanges"},
	"Event":         {"cursor", "kind", "actor", "pageId", "title", "previousTitle", "page", "revision", "logEntry", "at"},
	"PendingChange": {"cursor", "kind", "pageId", "page", "revision", "at"},
	"LogEntry": {
		"id", "nodeId", "type", "action", "actor", "target", "page", "revision", "reason", "details", "createdAt", "hidden",
	},

	"Page": {
		"id", "title", "namespace", "deleted", "redirectTarget", "categories", "latest", "stable", "published", "includes",
		"history", "reviewable", "synced", "pending", "stabilization", "deferral", "protection", "publishedIncludes", "nodeId",
	},
	"Namespace":     {"id", "name"},
	"Include":       {"title", "revision"},
	"Pending":       {"since", "count", "revisions", "sizeDelta", "diff", "risk"},
	"Stabilization": {"defaultVersion", "autoreviewRestriction", "expiresAt", "isSiteDefault"},
	"Deferral":      {"kind", "tags", "since", "provisional"},
	"Protection":    {"edit", "move", "expiresAt"},

	"Revision": {
		"id", "page", "parent", "author", "summary", "createdAt", "size", "sizeDelta", "sha1", "text", "slots", "diff",
		"minor", "bot", "patrolled", "isNull", "hidden", "tags", "tagDetails", "revert", "revertedBy", "flag",
		"redirectTarget", "categories", "nodeId", "next", "status", "risk",
	},
	"Slot":   {"role", "model", "size", "text"},
	"Tag":    {"name", "description", "software", "defers"},
	"Revert": {"method", "original", "oldestReverted", "newestReverted", "reverted", "exact"},
	"Flag":   {"level", "label", "reviewer", "reviewedAt", "automatic"},
	"Diff":   {"hunks", "unified", "linesAdded", "linesRemoved"},
	"Hunk":   {"fromLine", "toLine", "spans"},
	"Span":   {"kind", "text", "revision", "move"},
	"Risk":   {"score", "reasons"},

	"User":  {"id", "nodeId", "name", "kind", "groups", "editCount", "revertedEditCount", "registeredAt", "block", "contributions"},
	"Block": {"target", "reason", "expiresAt", "accounts"},

	"RevisionConnection": {"nodes", "edges", "pageInfo"},
	"RevisionEdge":       {"cursor", "node"},
	"PageInfo":           {"hasNextPage", "hasPreviousPage", "startCursor", "endCursor"},
}

// sharedSelection names what a subscription selects of each event. It is zero if the rendering cannot be shared.
func sharedSelection(operation *graphql.OperationContext) model.Hash {
	selections := operation.Operation.SelectionSet
	root, isField := selections[0].(*ast.Field)
	if !isField || len(selections) > 1 {
		return model.Hash{}
	}
	// The root field's arguments only pick the events, so subscribers may differ in those.
	if !listedAsImpersonal(root) || anyPersonal(root.SelectionSet) {
		return model.Hash{}
	}
	return model.HashOf(operation.OperationName + "\x00" + operation.RawQuery)
}

func listedAsImpersonal(field *ast.Field) bool {
	return field.Name == "__typename" || slices.Contains(impersonalFields[field.ObjectDefinition.Name], field.Name)
}

func anyPersonal(selections ast.SelectionSet) bool {
	return slices.ContainsFunc(selections, isPersonal)
}

// isPersonal reports whether a selection can depend on the viewer or on variables, as a directive can.
func isPersonal(selection ast.Selection) bool {
	switch selection := selection.(type) {
	case *ast.Field:
		return !listedAsImpersonal(selection) || selection.Directives != nil ||
			slices.ContainsFunc(selection.Arguments, isPersonalArgument) || anyPersonal(selection.SelectionSet)
	case *ast.InlineFragment:
		return selection.Directives != nil || anyPersonal(selection.SelectionSet)
	case *ast.FragmentSpread:
		return selection.Directives != nil || anyPersonal(selection.Definition.SelectionSet)
	}
	return true
}

// isPersonalArgument is true of every filter, since a filter can ask for the pages that the viewer watches.
func isPersonalArgument(argument *ast.Argument) bool {
	return argument.Name == "filter" || holdsVariable(argument.Value)
}

func holdsVariable(value *ast.Value) bool {
	if value.Kind == ast.Variable {
		return true
	}
	return slices.ContainsFunc(value.Children, func(child *ast.ChildValue) bool { return holdsVariable(child.Value) })
}
