package api

import (
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

func TestACommentFollowsTheGeneratedSummary(t *testing.T) {
	s := start(t)
	const comment = "Not {0}"
	for mutation, inputFor := range map[string]func(good, bad harness.Saved) vars{
		"undo":          func(_, bad harness.Saved) vars { return vars{"revisionId": bad.Revision} },
		"restore":       func(good, _ harness.Saved) vars { return vars{"revisionId": good.Revision} },
		"rollback":      func(_, bad harness.Saved) vars { return vars{"pageId": bad.Page, "user": "192.0.2.1"} },
		"rollbackUser":  func(_, bad harness.Saved) vars { return vars{"pageIds": []string{bad.Page}, "user": "192.0.2.1"} },
		"rejectChanges": func(_, bad harness.Saved) vars { return vars{"pageId": bad.Page, "expectedLatestId": bad.Revision} },
	} {
		summary := func() string { return s.user.Page(mutation, "latest { summary }").Get("latest.summary").Str }
		good, bad := s.admin.Edit(mutation, "One"), s.anon.Edit(mutation, "Two")
		input := inputFor(good, bad)
		input["comment"] = comment
		s.admin.Do(mutation, input)
		generated, found := strings.CutSuffix(summary(), ": "+comment)
		if !found || !strings.Contains(generated, "192.0.2.1") {
			t.Errorf("%s has the summary %q", mutation, summary())
		}
		equal(t, s.user.Must(`{ log(filter: {type: "revert"}, first: 1) { nodes { reason } } }`).Get("nodes.0.reason"), "%q", comment)

		// The name still leaves the summary when it is hidden.
		s.admin.Do("setRevisionVisibility", vars{"revisionId": bad.Revision, "hide": []string{"AUTHOR"}})
		harness.Same(t, summary(), strings.ReplaceAll(generated, "192.0.2.1", "a hidden user")+": "+comment)
	}
}

func TestACommentFollowsAGivenSummaryToo(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "One")
	input := vars{"revisionId": s.anon.Edit("Mill", "Two").Revision, "summary": "Back", "comment": "why"}
	equal(t, s.admin.Must(`query($input: UndoInput!) { undoPreview(input: $input) { summary } }`, vars{"input": input}), `{"summary": "Back: why"}`)
	equal(t, s.admin.Do("undo", input, "revision { summary }"), `{"revision": {"summary": "Back: why"}}`)
	input["comment"] = strings.Repeat("x", 501)
	s.admin.Cannot(badInput, "undo", input)
}
