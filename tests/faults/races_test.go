package faults_test

import (
	"fmt"
	"maps"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

func TestRaces(t *testing.T) {
	t.Parallel()
	runRaces(t, newFleet(t, newCluster(t).URL()))
}

// race sends requests through both servers, and lets them go once all wait for their pages. They queue in the
// order given. It returns their outcomes.
func (f *fleet) race(t *testing.T, requests ...request) (outcomes []string) {
	t.Helper()
	awaitWriters, release := lockPages(t, f.url)
	var answers []<-chan string
	for i, r := range requests {
		r.client = r.client.On(f.site(i))
		answers = append(answers, r.send(t.Context()))
		awaitWriters(i + 1)
	}
	release()
	for _, answer := range answers {
		outcomes = append(outcomes, <-answer)
	}
	return outcomes
}

func wantOutcomes(t *testing.T, outcomes []string, want map[string]int) {
	t.Helper()
	got := map[string]int{}
	for _, outcome := range outcomes {
		got[outcome]++
	}
	if !maps.Equal(got, want) {
		t.Errorf("the outcomes are %v, want %v", got, want)
	}
}

func times(n int, r request) (requests []request) {
	for range n {
		requests = append(requests, r)
	}
	return requests
}

func runRaces(t *testing.T, f *fleet) {
	const vandal = "192.0.2.66"
	vandalized := func(t *testing.T, title string) (admin *harness.Client, good, bad harness.Saved) {
		admin = f.admin.For(t)
		good = admin.Edit(title, "Good.")
		return admin, good, f.site(1).Address(vandal).For(t).Edit(title, "Bad.")
	}
	wantHistory := func(t *testing.T, title, texts string) {
		t.Helper()
		harness.Equal(t, f.admin.For(t).Page(title, "history(order: OLDEST_FIRST) { nodes { text } }").Get("history.nodes.#.text"), "%s", texts)
	}

	t.Run("one of 20 rollbacks wins", func(t *testing.T) {
		admin, _, _ := vandalized(t, "Rollbacks")
		outcomes := f.race(t, times(20, request{admin, "rollback", vars{"title": "Rollbacks", "user": vandal}})...)
		wantOutcomes(t, outcomes, map[string]int{"": 1, "ALREADY_ROLLED_BACK": 19})
		wantHistory(t, "Rollbacks", `["Good.", "Bad.", "Good."]`)
	})

	t.Run("accept or reject wins", func(t *testing.T) {
		for _, acceptFirst := range []bool{true, false} {
			title := fmt.Sprint("Decision ", acceptFirst)
			admin, good, bad := vandalized(t, title)
			requests := []request{
				{admin, "review", vars{"revisionId": bad.Revision, "expectedStableId": good.Revision}},
				{admin, "rejectChanges", vars{"pageId": bad.Page, "expectedLatestId": bad.Revision}},
			}
			if !acceptFirst {
				requests[0], requests[1] = requests[1], requests[0]
			}
			outcomes := f.race(t, requests...)
			wantOutcomes(t, outcomes, map[string]int{"": 1, "REVIEW_CONFLICT": 1})
			published := "Good."
			if accepted := (outcomes[0] == "") == acceptFirst; accepted {
				published = "Bad."
			}
			harness.Equal(t, admin.Page(title, "published { text } pending { count }"), `{"published": {"text": %q}, "pending": null}`, published)
		}
	})

	t.Run("opposing moves do not deadlock", func(t *testing.T) {
		admin := f.admin.For(t)
		for round := range 3 {
			// Each is a redirect to the other, which a move may replace.
			left, right := fmt.Sprint("Left ", round), fmt.Sprint("Right ", round)
			a, b := admin.Edit(left, "#REDIRECT [["+right+"]]"), admin.Edit(right, "#REDIRECT [["+left+"]]")
			wantOutcomes(t, f.race(t,
				request{admin, "movePage", vars{"pageId": a.Page, "newTitle": right}},
				request{admin, "movePage", vars{"pageId": b.Page, "newTitle": left}},
			), map[string]int{"": 1, "NOT_FOUND": 1})
		}
	})

	t.Run("a request sent again before its answer is carried out once", func(t *testing.T) {
		admin := f.admin.For(t)
		admin.Edit("Twice", "One.")
		awaitWriters, release := lockPages(t, f.url)
		edit := request{admin.With("Idempotency-Key", "twice"), "edit", vars{"title": "Twice", "appendText": " Two."}}
		first := edit.send(t.Context())
		awaitWriters(1)
		edit.client = edit.client.On(f.site(1))
		second := edit.send(t.Context())
		awaitWriters(2)
		release()
		wantOutcomes(t, []string{<-first, <-second}, map[string]int{"": 2})
		wantHistory(t, "Twice", `["One.", "One. Two."]`)
	})
}
