package api

import (
	"sync"
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

func TestARepeatedRequestIsCarriedOutOnce(t *testing.T) {
	s := start(t)
	const appendTwice = `mutation($text: String!) { a: edit(input: {title: "Mill", appendText: $text}) { revision { id tags } }
		b: edit(input: {title: "Mill", appendText: "b"}) { revision { id } } }`
	keyed, elsewhere := s.anon.With("Idempotency-Key", "one"), s.Twin().Site
	s.admin.Edit("Mill", "_")

	answers := make([]string, 6)
	var senders sync.WaitGroup
	for i := range answers {
		senders.Go(func() {
			client := []*harness.Client{keyed, keyed.On(elsewhere)}[i%2]
			response, err := client.Send(t.Context(), appendTwice, vars{"text": "a"})
			if answers[i] = response.Body.Raw; err != nil || response.Code() != "" {
				t.Errorf("%v %s", err, response.Body.Raw)
			}
		})
	}
	senders.Wait()
	for _, answer := range answers {
		if answer != answers[0] {
			t.Errorf("the answers differ: %s and %s", answer, answers[0])
		}
	}
	equal(t, history(s.anon, "Mill", "text", "text"), `["_", "_a", "_ab"]`)

	// It gets its objects as they are now.
	s.admin.Do("rollback", vars{"title": "Mill", "user": "192.0.2.1"})
	equal(t, keyed.Must(appendTwice, vars{"text": "a"}).Get("a.revision.tags"), `["mw-reverted"]`)
	keyed.Refused(badInput, appendTwice, vars{"text": "different"})
	s.otherAnon.With("Idempotency-Key", "one").Must(appendTwice, vars{"text": "c"})
	equal(t, s.anon.Page("Mill", "latest { text }"), `{"latest": {"text": "_cb"}}`)

	s.Clock.Advance(2 * day)
	if err := s.Wiki.Prune(t.Context()); err != nil {
		t.Fatal(err)
	}
	keyed.Must(appendTwice, vars{"text": "different"})
}

func TestARefusalDoesNotUseUpAKey(t *testing.T) {
	s := start(t)
	keyed, edit := s.user.With("Idempotency-Key", "k"), vars{"title": "Mill", "appendText": "!", "existingOnly": true}
	keyed.Cannot(notFound, "edit", edit)
	s.admin.Edit("Mill", "One")
	keyed.Do("edit", edit)
	keyed.Do("edit", edit)
	equal(t, history(s.anon, "Mill", "text", "text"), `["One", "One!"]`)
}

func TestEveryKindOfResultIsRepeated(t *testing.T) {
	s := start(t)
	for _, title := range []string{"A", "B", "C"} {
		s.admin.Edit(title, "Good")
		s.anon.Edit(title, "Bad")
	}
	for _, mutation := range []string{
		`rollbackUser(input: {user: "192.0.2.1", first: 2}) { outcomes { revision { id } error } pageInfo { endCursor } }`,
		`createAccount(name: "Twice", password: "long enough") { id name }`,
		`block(target: "User", expiry: "1 day") { target expiresAt }`, `unblock(target: "User")`,
		`saveRule(input: {name: "r", tag: "t", condition: "false"}) { name hits }`, `deleteRule(name: "r")`,
		`saveTag(input: {name: "t", defers: ACTIVE}) { name defers }`, `deletePage(pageId: 3)`,
	} {
		keyed := s.admin.With("Idempotency-Key", model.TextSHA1(mutation))
		first, cursor := keyed.Must("mutation { "+mutation+" }").Raw, s.anon.Must("{ eventCursor }").Raw
		equal(t, keyed.Must("mutation { "+mutation+" }"), first)
		equal(t, s.anon.Must("{ eventCursor }"), cursor)
	}
	equal(t, titles(s.anon, "pendingPages"), `["A"]`)

	keyed := s.admin.With("Idempotency-Key", "secret")
	const issue = `mutation { createToken(label: "tool", grants: []) { secret } }`
	if first := keyed.Must(issue).Raw; keyed.Must(issue).Raw == first {
		t.Error("a secret was kept and given out again")
	}
}
