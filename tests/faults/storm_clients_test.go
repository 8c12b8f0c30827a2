package faults_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

// write is a mutation and its answer.
type write struct {
	// mark is unique. It is the Idempotency-Key, and the summary or comment.
	mark, mutation string
	input          vars
	refusal        model.ErrorCode
	// revision is the id of the revision that it saved, if any.
	revision string
}

// lostRaces are the refusals that a writer may meet because others were quicker.
var lostRaces = []model.ErrorCode{
	model.ErrorCodeEditConflict, model.ErrorCodeUndoConflict, model.ErrorCodeReviewConflict,
	model.ErrorCodeAlreadyRolledBack, model.ErrorCodeOnlyAuthor,
}

const thinking = 150 * time.Millisecond

type writer struct {
	*storm
	id        int
	client    *harness.Client
	moderates bool
	random    *rand.Rand
	writes    []write
}

func (w *writer) run() {
	for !w.calm.Load() && w.ctx.Err() == nil {
		// Without pauses the appended lines, which never conflict, would make nearly every other write lose its race.
		time.Sleep(time.Duration(w.random.Int64N(int64(thinking))))
		next := w.choose(fmt.Sprintf("write %d.%d", w.id, len(w.writes)))
		client, query := w.client.With("Idempotency-Key", next.mark), harness.Mutation(next.mutation, "revision { id }")
		answer := w.insist(client, query, vars{"input": next.input})
		if next.refusal = answer.Code(); next.refusal == "" {
			w.acknowledged.Add(1)
		} else if !slices.Contains(lostRaces, next.refusal) {
			w.t.Errorf("%s %v: %s", next.mutation, next.input, answer.Body.Raw)
		}
		if next.mutation != "review" {
			next.revision = answer.Value().Get("revision.id").Str
		}
		// Few kills fall between a commit and its answer, so some answers are taken as lost.
		if w.random.IntN(10) == 0 && next.refusal == "" {
			if again := w.insist(client, query, vars{"input": next.input}); again.Body.Raw != answer.Body.Raw && w.ctx.Err() == nil {
				w.t.Errorf("%s was answered %s, and then %s", next.mark, answer.Body.Raw, again.Body.Raw)
			}
		}
		w.writes = append(w.writes, next)
	}
}

// insist sends a request to any server until one gives an answer other than UNAVAILABLE.
func (w *writer) insist(client *harness.Client, query string, variables vars) harness.Response {
	for client = w.anyServer(client); client != nil; client = w.anyServer(client) {
		response, err := client.Send(w.ctx, query, variables)
		if err == nil && response.Code() != model.ErrorCodeUnavailable {
			return response
		}
		w.resent.Add(1)
		time.Sleep(backOff + rand.N(4*backOff))
	}
	return harness.Response{}
}

func (w *writer) choose(mark string) write {
	title, dice := stormPages[w.random.IntN(len(stormPages))], w.random.IntN(20)
	as := func(mutation string, input vars) write { return write{mark: mark, mutation: mutation, input: input} }
	appending := as("edit", vars{"title": title, "appendText": "\n" + mark, "summary": mark})
	switch {
	case !w.moderates && dice == 0:
		// This keeps the texts short.
		return as("edit", vars{"title": title, "text": mark, "summary": mark})
	case !w.moderates && dice > 6:
		return appending
	}

	answer := w.insist(w.client, `query($title: String!) { page(title: $title) {
		id stable { id } latest { id parent { id } author { name } } } }`, vars{"title": title})
	if answer.Code() != "" {
		w.t.Errorf("reading %s: %s", title, answer.Body.Raw)
	}
	page := answer.Value()
	latest, stable := page.Get("latest.id").Str, page.Get("stable.id").Str
	switch {
	case !page.Get("latest.parent.id").Exists():
		return appending
	case !w.moderates:
		return as("undo", vars{"revisionId": latest, "summary": mark})
	case dice < 8 || latest == stable:
		return as("rollback", vars{"title": title, "user": page.Get("latest.author.name").Str, "summary": mark})
	case dice < 12:
		return as("review", vars{"revisionId": latest, "expectedStableId": stable, "comment": mark})
	}
	return as("rejectChanges", vars{"pageId": page.Get("id").Str, "expectedLatestId": latest, "summary": mark})
}

// follower reads one feed to the storm's end, resuming by cursor on any server.
type follower struct {
	*storm
	feed, transport, cursor string
	random                  *rand.Rand
	seen                    []gjson.Result
	resumed                 int
}

func (f *follower) run() {
	selection := "cursor kind pageId revision { id summary }"
	if f.feed == "events" {
		selection += " logEntry { id }"
	}
	query := fmt.Sprintf("subscription($after: String) { %s(after: $after) { %s } }", f.feed, selection)
	for client := f.anyServer(f.admin); client != nil; client = f.anyServer(client) {
		subscription, err := transports[f.transport](client, f.ctx, query, vars{"after": f.cursor})
		if err != nil {
			time.Sleep(backOff)
			continue
		}
		if f.read(subscription) {
			return
		}
		f.resumed++
	}
}

// read takes events until the subscription fails, or for a while, so that it also resumes within a transaction's events.
func (f *follower) read(subscription *harness.Subscription) (done bool) {
	defer subscription.Close()
	for response := range subscription.Responses {
		if response.Code() == model.ErrorCodeUnavailable {
			time.Sleep(backOff)
			return false
		}
		if response.Code() != "" {
			f.t.Errorf("%s over %s after %s: %s", f.feed, f.transport, f.cursor, response.Body.Raw)
			return true
		}
		event := response.Value()
		f.seen, f.cursor = append(f.seen, event), event.Get("cursor").Str
		if done = event.Get("revision.summary").Str == lastWord; done || f.random.IntN(30) == 0 {
			break
		}
	}
	return done
}
