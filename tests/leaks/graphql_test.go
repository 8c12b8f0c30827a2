package leaks

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stetwiki/stet/graph"
	"github.com/stetwiki/stet/tests/harness"
)

var schema = graph.NewExecutableSchema(graph.Config{}).Schema()

// everything selects every field of a type, and so on through this many further pages, revisions and users.
// It is made from the schema, so a new field is tried without anyone remembering to.
func everything(typeName string, hops int) string {
	return "{ __typename " + strings.Join(everyField(typeName, hops), " ") + " }"
}

func everyField(typeName string, hops int) (fields []string) {
	for _, field := range schema.Types[typeName].Fields {
		name, left := field.Type.Name(), hops
		if name == "Page" || name == "Revision" || name == "User" {
			left--
		}
		switch {
		case schema.Types[name].Kind != ast.Object:
			fields = append(fields, field.Name)
		case left < 0 || typeName == "Viewer" && field.Name == "tokens":
		case field.Name == "edges":
			// An edge holds the very object that nodes has.
			fields = append(fields, "edges { cursor node { __typename } }")
		case field.Name == "includes":
			fields = append(fields, "includes "+everything(name, left), "latestIncludes: includes(version: LATEST) "+everything(name, left))
		default:
			fields = append(fields, field.Name+" "+everything(name, left))
		}
	}
	return fields
}

func each(format string, values []string) (arguments []string) {
	for _, value := range values {
		arguments = append(arguments, fmt.Sprintf(format, value))
	}
	return arguments
}

type probe struct {
	arguments []string
	// harmless marks a field that holds no text and no name of a page or revision.
	harmless bool
	// echoes marks one that is asked by name, and so may answer with that name.
	echoes bool
	// listsAccounts marks one whose rows are accounts. Those are public, unless the log hides them.
	listsAccounts bool
}

func (f *fixture) probes() map[string]probe {
	plain := probe{arguments: []string{""}}
	harmless := probe{arguments: []string{""}, harmless: true}
	var diffs, rejections []string
	for i, id := range f.revisions {
		diffs = append(diffs, fmt.Sprintf("(from: %s, to: %s)", f.revisions[0], id), fmt.Sprintf("(from: %s, to: %s)", id, f.revisions[max(i-1, 0)]))
	}
	for page, latest := range f.latest {
		rejections = append(rejections, fmt.Sprintf("(input: {pageId: %s, expectedLatestId: %s})", page, latest),
			fmt.Sprintf("(input: {pageId: %s, expectedLatestId: %[2]s, revisionIds: [%[2]s]})", page, latest))
	}
	return map[string]probe{
		"page":            {arguments: each("(id: %s)", f.pages)},
		"pagesByTitle":    {arguments: []string{`(titles: ["` + strings.Join(f.titles, `", "`) + `"])`}},
		"revision":        {arguments: each("(id: %s)", f.revisions)},
		"diff":            {arguments: diffs},
		"diffText":        {arguments: each(`(from: %s, text: "")`, f.revisions)},
		"undoPreview":     {arguments: each("(input: {revisionId: %s, merge: WORDS})", f.revisions)},
		"rollbackPreview": {arguments: each("(pageId: %s)", f.pages)},
		"rejectPreview":   {arguments: rejections},
		"user":            {arguments: each("(name: %q)", []string{"Admin", "Newcomer", hiddenAuthor, deletedAuthor, pendingAuthor}), echoes: true},
		"node":            {arguments: each("(nodeId: %q)", f.nodes)},
		"users":           {arguments: []string{""}, listsAccounts: true},
		"search":          {arguments: each("(query: %q)", []string{"z", "mill", "ferry", "weir", "bridge", "gone", "sign", "chapel"})},
		"includedBy": {arguments: slices.Concat(
			each("(title: %q)", []string{"Template:Sign", "Template:Gone", "Template:" + pendingTemplate}),
			each(`(title: "None", pageId: %s)`, f.pages))},
		"testRule": {arguments: []string{`(condition: "true")`}},

		"pages": plain, "recentChanges": plain, "pendingPages": plain, "unreviewedPages": plain, "problemPages": plain,
		"stabilizedPages": plain, "deletedPages": plain, "viewer": plain, "log": plain,
		"reviewStats": harmless, "flagConfig": harmless, "namespaces": harmless, "tags": harmless, "rules": harmless, "eventCursor": harmless,
		"siteName": harmless, "signIn": harmless, "groups": harmless, "blocks": plain,
	}
}

// public removes what is public although it holds a secret word: that an account of that name was made.
func public(answer string) string {
	for _, name := range []string{hiddenAuthor, deletedAuthor, pendingAuthor} {
		answer = strings.ReplaceAll(answer, `target":"`+name+`"`, "")
	}
	return answer
}

func TestNoQueryLeaks(t *testing.T) {
	t.Parallel()
	f := plant(t)
	probes, seen := f.probes(), map[string]bool{}
	for _, field := range schema.Query.Fields {
		if strings.HasPrefix(field.Name, "__") {
			continue
		}
		t.Run(field.Name, func(t *testing.T) {
			p, listed := probes[field.Name]
			if !listed {
				t.Fatal("the field is not in the table")
			}
			ask := func(client *harness.Client) string { return ask(t, client, field, p) }
			found := leaked(ask(f.admin), slices.Concat(hiddenSecrets, pendingSecrets))
			if len(found) == 0 && !p.harmless {
				t.Error("not even the admin finds a secret, so the test shows nothing")
			}
			for _, secret := range found {
				seen[secret] = true
			}
			for _, viewer := range f.viewers {
				if found := leaked(ask(viewer.client), viewer.secrets); found != nil {
					t.Errorf("%s gets %v", viewer.name, found)
				}
			}
		})
	}
	for _, secret := range slices.Concat(hiddenSecrets, pendingSecrets) {
		if !seen[secret] {
			t.Errorf("the admin never finds %s", secret)
		}
	}
}

func ask(t *testing.T, client *harness.Client, field *ast.FieldDefinition, p probe) string {
	selection := ""
	if name := field.Type.Name(); schema.Types[name].Kind == ast.Object {
		selection = everything(name, 2)
		if name == "Page" || name == "Revision" {
			selection = everything(name, 1)
		}
	}
	if field.Type.Name() == "Node" {
		selection = everythingOfNode()
	}
	var answers strings.Builder
	for _, arguments := range p.arguments {
		response := client.For(t).Try("{ " + field.Name + arguments + selection + " }")
		// An error further down would blank the rest of the answer, and any leak with it.
		for _, path := range response.Body.Get("errors.#.path.#").Array() {
			if path.Int() != 1 {
				t.Fatalf("%s%s: %s", field.Name, arguments, response.Body.Get("errors.0").Raw)
			}
		}
		if !response.Body.Get("data").Exists() {
			t.Fatalf("%s%s: %s", field.Name, arguments, response.Message())
		}
		answer := public(response.Body.Raw)
		if p.echoes {
			answer = strings.Replace(answer, response.Value().Get("name").Raw, "", 1)
		}
		if p.listsAccounts {
			for _, name := range []string{hiddenAuthor, deletedAuthor, pendingAuthor} {
				answer = strings.Replace(answer, `"name":"`+name+`"`, "", 1)
			}
		}
		answers.WriteString(answer)
	}
	return answers.String()
}

// everythingOfNode gives each type's fields aliases of their own, since fields of one name must have one type.
func everythingOfNode() string {
	var fragments []string
	for _, definition := range schema.PossibleTypes["Node"] {
		var fields []string
		for _, field := range everyField(definition.Name, 1) {
			if name, _, _ := strings.Cut(field, " "); !strings.HasSuffix(name, ":") {
				field = definition.Name + "_" + name + ": " + field
			}
			fields = append(fields, field)
		}
		fragments = append(fragments, "... on "+definition.Name+" { "+strings.Join(fields, " ")+" }")
	}
	return "{ " + strings.Join(fragments, " ") + " }"
}

func TestNoSubscriptionLeaksOnReplay(t *testing.T) {
	t.Parallel()
	f := plant(t)
	// Both feeds end with this page, and every viewer who may subscribe gets an event about it.
	last := f.admin.Edit("Last", "Reviewed.").Page
	f.server.Granted("Newcomer", "EDIT").Edit("Last", "Pending.")
	for _, field := range schema.Subscription.Fields {
		replay := func(client *harness.Client) string {
			events := client.Socket(fmt.Sprintf("subscription { %s(after: %q) %s }", field.Name, f.start, everything(field.Type.Name(), 2)))
			defer events.Close()
			var answers strings.Builder
			for {
				response, _ := events.Receive()
				answers.WriteString(public(response.Body.Raw))
				if response.Value().Get("pageId").Str == last || response.Code() == "FORBIDDEN" {
					return answers.String()
				}
				if !response.Value().IsObject() || response.Code() != "" {
					t.Fatalf("%s: %.500s", field.Name, response.Body.Raw)
				}
			}
		}
		if found := leaked(replay(f.admin), []string{hiddenText, hiddenAuthor, deletedText, pendingText}); len(found) != 4 {
			t.Errorf("%s: the admin finds only %v, so the test shows too little", field.Name, found)
		}
		for _, viewer := range f.viewers {
			if found := leaked(replay(viewer.client), viewer.secrets); found != nil {
				t.Errorf("%s: %s gets %v", field.Name, viewer.name, found)
			}
		}
	}
}

// A filter can give a secret away by what it matches, without ever printing it.
func TestNoFilterIsAnOracle(t *testing.T) {
	t.Parallel()
	f := plant(t)
	inspector, address := f.viewers[0].client, f.viewers[2].client
	for _, c := range []struct {
		viewer *harness.Client
		query  string
	}{
		{inspector, `{ page(title: "Ferry") { history(filter: {author: "` + hiddenAuthor + `"}) { nodes { id } } } }`},
		{inspector, `{ user(name: "` + hiddenAuthor + `") { contributions { nodes { id } } } }`},
		{inspector, `{ pendingPages(filter: {author: "` + hiddenAuthor + `"}) { nodes { id } } }`},
		{inspector, `{ users(prefix: "` + hiddenAccount + `") { nodes { id } } }`},
		{inspector, `{ user(name: "#` + f.hiddenAccountID + `") { id } }`},
		{address, `{ pendingPages(filter: {author: "` + pendingAuthor + `"}) { nodes { id } } }`},
		{inspector, `{ log(filter: {actor: "` + hiddenAuthor + `"}) { nodes { id } } }`},
		{inspector, `{ testRule(condition: "edit.newText contains '` + hiddenText + `'") { id } }`},
		{inspector, `{ testRule(condition: "edit.oldText contains '` + hiddenText + `'") { id } }`},
		{inspector, `{ testRule(condition: "edit.summary contains '` + hiddenSummary + `'") { id } }`},
		{inspector, `{ testRule(condition: "author.name == '` + hiddenAuthor + `'") { id } }`},
		{inspector, `mutation { rollbackUser(input: {user: "` + hiddenAuthor + `", dryRun: true}) { outcomes { page { id } } } }`},
		{address, `{ pages(filter: {category: "` + pendingCategory + `"}) { nodes { id } } }`},
		{address, `{ search(query: "` + pendingText + `") { nodes { page { id } } } }`},
		{address, `{ search(query: "` + unreviewedTitle + `") { nodes { page { id } } } }`},
		{address, `{ includedBy(title: "Template:` + pendingTemplate + `") { nodes { id } } }`},
		{address, `{ pages(filter: {redirect: true}) { nodes { id } } }`},
		{address, `{ pages(filter: {titlePrefix: "` + unreviewedTitle + `"}) { nodes { id } } }`},
		{address, `{ recentChanges(filter: {tag: "suspect"}) { nodes { id } } }`},
		{address, `{ user(name: "` + pendingAuthor + `") { contributions { nodes { id } } } }`},
		{address, `{ page(title: "Mill") { history(filter: {reviewed: false}) { nodes { id } } } }`},
	} {
		if !strings.Contains(f.admin.Must(c.query).Raw, `"id"`) {
			t.Errorf("%s matches nothing even for the admin", c.query)
		}
		if answer := c.viewer.Must(c.query).Raw; strings.Contains(answer, `"id"`) {
			t.Errorf("%s gives %s", c.query, answer)
		}
	}
	harness.Equal(t, address.Must(`{ pendingPages { totalCount } problemPages { totalCount } }`),
		`{"pendingPages": {"totalCount": 0}, "problemPages": {"totalCount": 0}}`)
	harness.Equal(t, address.Must(`{ pages(filter: {category: "Buildings"}) { nodes { title categories } } }`),
		`{"nodes": [{"title": "Mill", "categories": ["Buildings"]}]}`)
}
