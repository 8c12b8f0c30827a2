package api

import (
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

// Each ability is tried, so that viewerCan and the mutation cannot disagree.
func TestViewerCanSaysWhatTheMutationsDo(t *testing.T) {
	s := start(t)
	s.admin.Do("saveTag", vars{"name": "typo"})
	blocked := s.Account("Blocked", "sysop")
	s.admin.Must(`mutation { block(target: "Blocked") { target } }`)
	viewers := map[string]*harness.Client{
		"an address": s.anon, "an account": s.user, "an editor": s.editor, "an administrator": s.admin, "a blocked one": blocked,
		"a token for edits": s.Granted("Admin", model.GrantRead, model.GrantEdit),
	}
	// In this order, none changes what the later ones need.
	abilities := []struct{ name, mutation string }{
		{"patrol", `mutation($revision: ID!) { patrol(revisionId: $revision) { page { id } } }`},
		{"tag", `mutation($revision: ID!) { changeTags(input: {revisionId: $revision, add: ["typo"]}) { page { id } } }`},
		{"hide", `mutation($revision: ID!) { setRevisionVisibility(input: {revisionId: $revision, hide: [SUMMARY]}) { page { id } } }`},
		{"move", `mutation($page: ID!, $to: String!) { movePage(input: {pageId: $page, newTitle: $to}) { page { id } } }`},
		{"protect", `mutation($page: ID!) { protectPage(input: {pageId: $page, move: "sysop"}) { page { id } } }`},
		{"delete", `mutation($page: ID!) { deletePage(pageId: $page) }`},
	}
	for who, viewer := range viewers {
		for _, prefix := range []string{"Mill of ", "Talk:Mill of "} {
			title := prefix + who
			s.admin.Edit(title, "One")
			saved := s.otherAnon.Edit(title, "Two")
			can := viewer.Page(title, "viewerCan { patrol tag hide move protect delete undelete }").Get("viewerCan")
			harness.Same(t, can.Get("undelete").Bool(), false)
			for _, ability := range abilities {
				answer := viewer.Try(ability.mutation, vars{"revision": saved.Revision, "page": saved.Page, "to": title + " moved"})
				if done := answer.Code() == ""; done != can.Get(ability.name).Bool() {
					t.Errorf("%s on %s: viewerCan is %s, and the mutation's answer %q", ability.name, title, can.Raw, answer.Message())
				}
			}
		}
	}
	const deleted = `{ deletedPages(first: 1) { nodes { viewerCan { undelete delete edit } } } }`
	equal(t, s.admin.Must(deleted).Get("nodes.0.viewerCan"), `{"undelete": true, "delete": false, "edit": false}`)
	equal(t, blocked.Must(deleted).Get("nodes.0.viewerCan.undelete"), `false`)
}

func TestAViewerLearnsWhichGroupsTheyMayAssign(t *testing.T) {
	s := start(t)
	const groups = `{ viewer { assignableGroups } }`
	equal(t, s.editor.Must(groups).Get("assignableGroups"), `[]`)
	equal(t, s.admin.Must(groups).Get("assignableGroups"), `["autoreview", "editor", "rollbacker"]`)
	equal(t, s.Account("Bureaucrat", "bureaucrat").Must(groups).Get("assignableGroups"),
		`["autoreview", "bot", "bureaucrat", "editor", "reviewer", "rollbacker", "sysop"]`)
}
