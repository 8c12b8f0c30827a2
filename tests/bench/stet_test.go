package bench

import (
	"context"
	"errors"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/tests/harness"
)

var (
	editMutation     = harness.Mutation("edit", "page { id } revision { id }")
	undoMutation     = harness.Mutation("undo", "revision { id }")
	rollbackMutation = harness.Mutation("rollback", "revision { id }")
	reviewMutation   = harness.Mutation("review", "page { id }")
)

// ask returns one value of the answer, which must be there.
func ask(client *harness.Client, path, query string, variables vars) (gjson.Result, error) {
	response, err := client.Send(context.Background(), query, variables)
	value := response.Body.Get("data.*." + path)
	if err == nil && (!value.Exists() || strings.HasPrefix(response.Body.Raw, `{"errors"`)) {
		err = errors.New(response.Body.Raw)
	}
	return value, err
}

func (s *stet) edit(title, text, address string) (string, error) {
	client := s.sysop
	if address != "" {
		client = s.Address(address)
	}
	id, err := ask(client, "revision.id", editMutation, vars{"input": vars{"title": title, "text": text}})
	return id.Str, err
}

func (s *stet) undo(_, revision string) error {
	_, err := ask(s.sysop, "revision.id", undoMutation, vars{"input": vars{"revisionId": revision}})
	return err
}

func (s *stet) rollback(title, address string) error {
	_, err := ask(s.sysop, "revision.id", rollbackMutation, vars{"input": vars{"title": title, "user": address}})
	return err
}

func (s *stet) review(revision string) error {
	_, err := ask(s.sysop, "page.id", reviewMutation, vars{"input": vars{"revisionId": revision}})
	return err
}

func (s *stet) history(title string) (int, error) {
	count, err := ask(s.sysop, "history.nodes.#", `query($title: String!) { page(title: $title) { history(first: 50) { nodes {
		id createdAt summary size tags author { name } flag { level reviewer { name } } } } } }`, vars{"title": title})
	return int(count.Int()), err
}

func (s *stet) queue() (int, error) {
	count, err := ask(s.sysop, "nodes.#", `{ pendingPages(first: 50) { nodes { id title pending { since sizeDelta } stable { id }
		latest { id createdAt summary tags author { name } } } } }`, nil)
	return int(count.Int()), err
}

func (s *stet) read(title string) (string, error) {
	text, err := ask(s.sysop, "published.text", `query($title: String!) { page(title: $title) { published { id text } } }`, vars{"title": title})
	return text.Str, err
}

func (s *stet) diff(from, to string) (string, error) {
	hunks, err := ask(s.sysop, "hunks", `query($from: ID!, $to: ID!) { diff(from: $from, to: $to) { hunks { fromLine spans { kind text } } } }`,
		vars{"from": from, "to": to})
	return hunks.Raw, err
}
