package api

import (
	"fmt"
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

type subscribe = func(*harness.Client, string, ...vars) *harness.Subscription

func onBothTransports(t *testing.T, test func(*testing.T, subscribe)) {
	t.Parallel()
	t.Run("SSE", func(t *testing.T) { test(t, (*harness.Client).Stream) })
	t.Run("WebSocket", func(t *testing.T) { test(t, (*harness.Client).Socket) })
}

func TestPendingChangesAreLiveFreshAndResumable(t *testing.T) {
	onBothTransports(t, func(t *testing.T, subscribe subscribe) {
		s := start(t)
		const query = `subscription($after: String) { pendingChanges(after: $after) { cursor kind revision { text } page { latest { text } pending { count } } } }`
		const shown = "[kind,revision.text,page.latest.text,page.pending.count]"
		s.admin.Edit("Weir", "One")
		s.anon.Edit("Weir", "Before the subscription")
		s.admin.Edit("Mill", "One")
		beginning := s.anon.Must(`{ pendingPages { totalCount } eventCursor }`).Get("eventCursor").Str
		live := subscribe(s.anon, query)

		second := s.anon.Edit("Mill", "Two").Revision
		entered := live.Next()
		equal(t, entered.Get(shown), `["ENTERED", "Two", "Two", 1]`)
		third := s.user.Edit("Mill", "Three").Revision
		equal(t, live.Next().Get(shown), `["UPDATED", "Three", "Three", 2]`)
		s.editor.Do("review", vars{"revisionId": second})
		equal(t, live.Next().Get(shown), `["UPDATED", "Two", "Three", 1]`)
		s.editor.Do("review", vars{"revisionId": third})
		equal(t, live.Next().Get(shown), `["LEFT", "Three", "Three"]`)

		// A server that started later has none of it in memory.
		elsewhere := s.anon.On(s.Twin().Site)
		equal(t, subscribe(elsewhere, query, vars{"after": beginning}).Next().Get("cursor"), entered.Get("cursor").Raw)
		resumed := subscribe(elsewhere, query, vars{"after": entered.Get("cursor").Str})
		s.editor.Do("unreview", vars{"revisionId": third})
		for _, want := range []string{`["UPDATED", "Three"]`, `["UPDATED", "Two"]`, `["LEFT", "Three"]`, `["ENTERED", "Three"]`} {
			equal(t, resumed.Next().Get("[kind,revision.text]"), want)
		}
	})
}

func TestAFilteredQueueStaysRight(t *testing.T) {
	s := start(t)
	page := s.admin.Edit("Mill", "Water").Page
	follow := func(filter string) *harness.Subscription {
		return s.anon.Socket(`subscription { pendingChanges(filter: {` + filter + `}) { kind } }`)
	}
	want := map[*harness.Subscription]string{
		follow(`category: "running_water"`): "ENTERED LEFT ENTERED UPDATED LEFT",
		follow(`maxSizeDelta: 5`):           "ENTERED LEFT ENTERED LEFT",
		follow(`namespaces: [10]`):          "ENTERED LEFT",
		follow(`redirect: true`):            "ENTERED UPDATED LEFT",
	}
	s.anon.Edit("Mill", "Waters")
	s.anon.Edit("Mill", "[[Category:Running water]]")
	s.anon.Edit("Mill", "Wat")
	s.anon.Edit("Mill", "#REDIRECT [[Weir]] [[Category:Running water]]")
	s.editor.Do("movePage", vars{"pageId": page, "newTitle": "Template:Mill"})
	s.must(byID(s.admin, "deletePage", page))
	for subscription, kinds := range want {
		var got string
		for len(got) < len(kinds) {
			got += subscription.Next().Get("kind").Str + " "
		}
		if got != kinds+" " {
			t.Errorf("got %q, want %q", got, kinds)
		}
	}
}

func TestEvents(t *testing.T) {
	s := start(t)
	beginning := s.anon.Must(`{ eventCursor }`).Str
	page := s.admin.Edit("Mill", "Good").Page
	s.anon.Edit("Mill", "Bad")
	s.admin.Do("rollback", vars{"pageId": page, "user": "192.0.2.1"})
	s.admin.Do("movePage", vars{"pageId": page, "newTitle": "Talk:Mill", "leaveRedirect": false})
	s.admin.Must(`mutation { block(target: "192.0.2.1") { target } }`)
	s.user.Edit("Help:Other", "x")
	s.must(byID(s.admin, "deletePage", page))

	follow := func(filter, after string) *harness.Subscription {
		return s.admin.Stream(fmt.Sprintf(`subscription { events(after: %q, filter: {%s}) {
			cursor kind actor { name } title previousTitle revision { text } logEntry { action } } }`, after, filter))
	}
	const shown = "[kind,actor.name,title,previousTitle,revision.text,logEntry.action]"
	all := []string{
		`["REVISION_SAVED", "Admin", "Mill", null, "Good"]`,
		`["LOGGED", "Admin", "Mill", null, "Good", "autoreview"]`,
		`["PUBLISHED", "Admin", "Mill", null, "Good"]`,
		`["REVISION_SAVED", "192.0.2.1", "Mill", null, "Bad"]`,
		`["REVISION_SAVED", "Admin", "Mill", null, "Good"]`,
		`["LOGGED", "Admin", "Mill", null, "Good", "autoreview"]`,
		`["REVISION_REVERTED", "Admin", "Mill", null, "Bad"]`,
		`["LOGGED", "Admin", "Mill", null, "Good", "rollback"]`,
		`["PUBLISHED", "Admin", "Mill", null, "Good"]`,
		`["REVISION_SAVED", "Admin", "Talk:Mill", "Mill", "Good"]`,
		`["LOGGED", "Admin", "Talk:Mill", "Mill", "Good", "move"]`,
		`["PUBLISHED", "Admin", "Talk:Mill", "Mill", "Good"]`,
		`["LOGGED", "Admin", null, null, "block"]`,
		`["REVISION_SAVED", "User", "Help:Other", null, "x"]`,
		`["PUBLISHED", "User", "Help:Other", null, "x"]`,
		`["LOGGED", "Admin", "Talk:Mill", null, "delete"]`,
		`["PUBLISHED", "Admin", "Talk:Mill", null]`,
	}
	// Every event is read by resuming after the one before.
	after := beginning
	for _, want := range all {
		events := follow("", after)
		event := events.Next()
		equal(t, event.Get(shown), want)
		after = event.Get("cursor").Str
		events.Close()
	}
	for filter, picked := range map[string][]int{
		"kinds: [REVISION_REVERTED, PUBLISHED], pageId: " + page: {2, 6, 8, 11, 16},
		"namespaces: [1]":                      {9, 10, 11, 15, 16},
		"namespaces: [0, 12], kinds: [LOGGED]": {1, 5, 7, 10},
	} {
		events := follow(filter, beginning)
		for _, i := range picked {
			equal(t, events.Next().Get(shown), all[i])
		}
	}
}

func TestCursorsExpire(t *testing.T) {
	onBothTransports(t, func(t *testing.T, subscribe subscribe) {
		s := start(t)
		const query = `subscription($after: String) { events(after: $after) { title } }`
		old := s.anon.Must(`{ eventCursor }`).Str
		s.user.Edit("Old", "x")
		kept := s.anon.Must(`{ eventCursor }`).Str
		s.Clock.Advance(31 * day)
		if err := s.Wiki.Prune(t.Context()); err != nil {
			t.Fatal(err)
		}
		s.user.Edit("New", "x")
		equal(t, subscribe(s.anon, query, vars{"after": kept}).Next(), `{"title": "New"}`)
		for after, code := range map[string]model.ErrorCode{old: model.ErrorCodeCursorExpired, "999-0": model.ErrorCodeCursorExpired, "soon": badInput, "": badInput} {
			response, _ := subscribe(s.anon, query, vars{"after": after}).Receive()
			s.want(code, response)
		}
	})
}

func TestOpenSubscriptionsFollowAccessOnEveryServer(t *testing.T) {
	onBothTransports(t, func(t *testing.T, subscribe subscribe) {
		s := start(t, "[revoke]\n\"*\" = [\"viewpending\"]\n[groups]\nsysop = [\"viewpending\", \"userrights\"]\ninsider = [\"viewpending\"]")
		elsewhere := s.Twin().Site
		s.admin.Edit("Mill", "Good")
		ends := func(subscription *harness.Subscription, code model.ErrorCode) {
			t.Helper()
			response, _ := subscription.Receive()
			s.want(code, response)
			if more, open := subscription.Receive(); open {
				t.Errorf("the subscription went on with %s", more.Body.Raw)
			}
		}
		const queue = `subscription { pendingChanges { revision { text } } }`
		ends(subscribe(s.anon, queue), forbidden)

		revoked, demoted, lapsing := s.Account("Revoked", "insider"), s.Account("Demoted", "insider"), s.Account("Lapsing")
		s.admin.Do("changeGroups", vars{"user": "Lapsing", "add": []string{"insider"}, "expiry": "1 day"})
		subscriptions := []*harness.Subscription{
			subscribe(revoked.On(elsewhere), queue), subscribe(demoted.On(elsewhere), queue), subscribe(lapsing.On(elsewhere), queue),
		}
		writer := s.Account("Writer", "insider")
		writer.Edit("Mill", "Seen")
		for _, subscription := range subscriptions {
			equal(t, subscription.Next(), `{"revision": {"text": "Seen"}}`)
		}
		revoked.Must(`mutation { logout }`)
		ends(subscriptions[0], model.ErrorCodeUnauthenticated)
		s.admin.Do("changeGroups", vars{"user": "Demoted", "remove": []string{"insider"}})
		ends(subscriptions[1], forbidden)
		s.Clock.Advance(2 * day)
		writer.Edit("Mill", "Unseen")
		ends(subscriptions[2], forbidden)
	})
}

func TestHidingTakesEffectOnAnOpenSubscription(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "Good")
	queue := s.anon.On(s.Twin().Site).Socket(`subscription { pendingChanges { page { pending { revisions(first: 1) { nodes { text } } } } } }`)
	const first = "page.pending.revisions.nodes.0.text"
	secret := s.anon.Edit("Mill", "Secret").Revision
	equal(t, queue.Next().Get(first), `"Secret"`)
	s.otherAnon.Edit("Mill", "Covered")
	equal(t, queue.Next().Get(first), `"Secret"`)
	s.admin.Do("setRevisionVisibility", vars{"revisionId": secret, "hide": []string{"CONTENT"}})
	equal(t, queue.Next().Get(first), `null`)
}

func TestSubscribersWithOneQueryEachGetTheirOwnView(t *testing.T) {
	s := start(t)
	page := s.admin.Edit("Mill", "Good").Page
	s.must(byID(s.user, "watch", page))
	secret := s.anon.Edit("Mill", "Secret").Revision
	s.otherAnon.Edit("Mill", "Covered")
	s.admin.Do("setRevisionVisibility", vars{"revisionId": secret, "hide": []string{"CONTENT"}})

	type expectation struct {
		subscription *harness.Subscription
		path, want   string
	}
	var expected []expectation
	for _, c := range []struct{ declared, selection, path, admin, user string }{
		{"", "page { pending { revisions(first: 1) { nodes { text } } } }", "page.pending.revisions.nodes.0.text", `"Secret"`, `null`},
		{"", "page { viewerCan { reviewLevel } }", "page.viewerCan.reviewLevel", `3`, `0`},
		{"", "... { page { watch { expiresAt } } }", "page.watch", `null`, `{"expiresAt": null}`},
		{"", "revision { author { contributions(filter: {watched: true}) { nodes { id } } } }", "revision.author.contributions.nodes.#", `0`, `1`},
		{"($n: Int!)", "page { history(first: $n) { nodes { id } } }", "page.history.nodes.#", `1`, `2`},
	} {
		query := "subscription" + c.declared + " { pendingChanges { " + c.selection + " } }"
		expected = append(expected, expectation{s.admin.Socket(query, vars{"n": 1}), c.path, c.admin},
			expectation{s.user.Socket(query, vars{"n": 2}), c.path, c.user})
	}
	// Both may see the same, and their filters make the one change mean different things.
	const filtered = `subscription($n: Int) { pendingChanges(filter: {maxSizeDelta: $n}) { kind } }`
	expected = append(expected, expectation{s.anon.Socket(filtered, vars{"n": 1}), "kind", `"ENTERED"`},
		expectation{s.user.Socket(filtered, vars{"n": 9}), "kind", `"UPDATED"`})
	s.thirdAnon.Edit("Mill", "Goods")
	for _, e := range expected {
		equal(t, e.subscription.Next().Get(e.path), e.want)
	}
}

func TestAnErrorInAnEventHasItsWholePath(t *testing.T) {
	s := start(t)
	events := s.anon.Socket(`subscription { events { page { history(first: 0) { nodes { id } } } } }`)
	s.user.Edit("Mill", "One")
	response, _ := events.Receive()
	equal(t, response.Body.Get("errors.0.[extensions.code,path]"), `["BAD_INPUT", ["events", "page", "history"]]`)
}
