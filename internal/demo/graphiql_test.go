package demo_test

import (
	"strings"
	"testing"

	"github.com/stetwiki/stet/internal/demo"
	"github.com/stetwiki/stet/internal/graphiql"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func TestGraphiQLsExamplesDoWhatTheySay(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	password := load(t, s).Named(demo.Admin).Password
	examples := graphiql.Examples()
	if len(examples) != 6 {
		t.Fatalf("there are %d examples, and this test runs 6", len(examples))
	}
	page, queue, edit, login, rollback, follow := examples[0], examples[1], examples[2], examples[3], examples[4], examples[5]
	visitor := s.Address("192.0.2.200")

	if got := visitor.Must(page); got.Get("published.id").Str == got.Get("latest.id").Str {
		t.Errorf("nothing is pending on the page: %s", got.Raw)
	}
	harness.Equal(t, visitor.Must(queue).Get("totalCount"), `9`)
	admin := s.Token(visitor.Must(strings.Replace(login, "PASSWORD", password, 1)).Get("secret").Str)
	changes := admin.Socket(follow)
	harness.Equal(t, visitor.Must(edit).Get("page.pending"), `{"count": 1}`)
	harness.Equal(t, changes.Next().Get("[kind,page.title]"), `["ENTERED", "Weather"]`)
	visitor.Refused(model.ErrorCodeForbidden, rollback)
	harness.Equal(t, admin.Must(rollback).Get("page"), `{"pending": null}`)
	harness.Equal(t, changes.Next().Get("[kind,page.title]"), `["LEFT", "Ferry"]`)
	admin.Refused(model.ErrorCodeAlreadyRolledBack, rollback)
}
