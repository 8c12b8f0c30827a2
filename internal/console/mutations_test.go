package console

import (
	"io/fs"
	"os"
	"regexp"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
)

// leftOut has the mutations that have no place in the console, each with the reason.
var leftOut = map[string]string{
	"issueTokenFor": "only an app's backend calls it, for users whom it has signed in itself",
}

// sentMutation finds the field of a mutation, with or without an alias. Each of the console's has one.
var sentMutation = regexp.MustCompile(`mutation \w+(?:\([^)]*\))? \{\s*(?:\w+: )?(\w+)`)

func TestEveryMutationIsUsedOrLeftOutForAReason(t *testing.T) {
	source, err := os.ReadFile("../../schema.graphqls")
	if err != nil {
		t.Fatal(err)
	}
	schema := gqlparser.MustLoadSchema(&ast.Source{Input: string(source)})

	used := map[string]bool{}
	_ = fs.WalkDir(files, "assets", func(name string, _ fs.DirEntry, _ error) error {
		script, _ := files.ReadFile(name)
		for _, match := range sentMutation.FindAllSubmatch(script, -1) {
			used[string(match[1])] = true
		}
		return nil
	})

	for _, field := range schema.Mutation.Fields {
		if excused := leftOut[field.Name] != ""; used[field.Name] == excused {
			t.Errorf("%s: the console uses it: %t; it is listed as left out: %t", field.Name, used[field.Name], excused)
		}
	}
	for name := range leftOut {
		if schema.Mutation.Fields.ForName(name) == nil {
			t.Errorf("%s is listed as left out, but is no mutation", name)
		}
	}
}
