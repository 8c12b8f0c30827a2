package api

import (
	"strings"
	"testing"

	"github.com/stetwiki/stet/model"
)

const diffText = `query($from: ID!, $text: String!) { diffText(from: $from, text: $text) { hunks { spans { kind text } } } }`

func TestAnUnsavedTextIsComparedAsItWouldBeSaved(t *testing.T) {
	s := start(t, "[limits]\ntext_bytes = 100")
	from := s.admin.Edit("Mill", "It is\nold").Revision
	equal(t, s.anon.Must(diffText, vars{"from": from, "text": "It is\r\nold \n"}), `{"hunks": []}`)
	equal(t, s.anon.Must(diffText, vars{"from": from, "text": "It is\nnew"}).Get("hunks.0.spans.#.text"), `["It is\n", "old", "new"]`)
	s.anon.Refused(badInput, diffText, vars{"from": from, "text": strings.Repeat("x", 101)})
	s.anon.Refused(model.ErrorCodeNotFound, diffText, vars{"from": "999", "text": ""})
	s.Granted("Admin", model.GrantRead).Refused(forbidden, diffText, vars{"from": from, "text": ""})

	s.admin.Edit("Mill", "It is gone")
	s.admin.Do("setRevisionVisibility", vars{"revisionId": from, "hide": []string{"CONTENT"}})
	s.anon.Refused(model.ErrorCodeRevisionHidden, diffText, vars{"from": from, "text": ""})
}

func TestAPreviewsDiffHasTheContextThatIsAskedFor(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "1\n2\n3\n4\n5\nold")
	page := vars{"id": s.anon.Edit("Mill", "1\n2\n3\n4\n5\nnew").Page}
	equal(t, s.admin.Must(`query($id: ID!) { rollbackPreview(pageId: $id) {
		usual: diff { hunks { fromLine } } all: diff(context: 9) { hunks { fromLine } } } }`, page).Get("@values.#.hunks.0.fromLine"), `[3, 1]`)
	s.admin.Refused(badInput, `query($id: ID!) { rollbackPreview(pageId: $id) { diff(context: -1) { unified } } }`, page)
}
