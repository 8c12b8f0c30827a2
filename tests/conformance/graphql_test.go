package conformance

import (
	"slices"
	"strings"
	"testing"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

// mediaWikiCodes gives the errors of MediaWiki that each of the schema's codes stands for.
var mediaWikiCodes = map[model.ErrorCode][]string{
	model.ErrorCodeForbidden:         {"permissiondenied", "protectedpage", "cantmove-anon"},
	model.ErrorCodeEditConflict:      {"editconflict"},
	model.ErrorCodeUndoConflict:      {"undofailure"},
	model.ErrorCodeAlreadyRolledBack: {"alreadyrolled"},
	model.ErrorCodeOnlyAuthor:        {"onlyauthor"},
	model.ErrorCodeNotReviewable:     {"notreviewable", "stabilize_page_unreviewable"},
	model.ErrorCodeRevisionHidden:    {"notvisiblerev", "notarget", "nosuchrevid"},
	model.ErrorCodeNotReviewed:       {"notarget"},
	model.ErrorCodeNotFound:          {"nosuchrevid"},
	model.ErrorCodeBadInput:          {"badvalue", "mixedapproval", "notpatrollable", "revdelete-hide-current"},
}

func TestScenariosThroughGraphQL(t *testing.T) {
	t.Parallel()
	replay(t, throughGraphQL)
}

func throughGraphQL(t *testing.T, p *page, s step) {
	query, variables := operation(p, s)
	response, result := p.actors[s.As].For(t).Try(query, variables), "ok"
	switch saved := response.Value().Get("revision"); {
	case slices.Contains(mediaWikiCodes[response.Code()], strings.TrimPrefix(s.Result, "error:")):
		return
	case response.Code() != "":
		result = string(response.Code()) + ": " + response.Message()
	case saved.IsObject():
		result = "saved"
	case saved.Exists():
		result = "nochange"
	}
	if result != s.Result {
		t.Errorf("want %s, got %s", s.Result, result)
	}
}

func operation(p *page, s step) (string, harness.Vars) {
	unless := func(value, none string) any {
		if value == none || value == "" {
			return nil
		}
		return value
	}
	saving := func(name string, input harness.Vars) (string, harness.Vars) {
		return harness.Mutation(name, "revision { id }"), harness.Vars{"input": input}
	}
	other := func(name string, input harness.Vars) (string, harness.Vars) {
		return harness.Mutation(name, "page { id }"), harness.Vars{"input": input}
	}
	switch s.Do {
	case "edit":
		return saving("edit", harness.Vars{"title": p.title, "text": s.Text, "baseRevisionId": p.revision(s.Base), "minor": s.Minor})
	case "undo":
		return saving("undo", harness.Vars{"revisionId": p.revision(s.Undo), "undoAfterId": p.revision(s.Undoafter)})
	case "rollback":
		return saving("rollback", harness.Vars{"pageId": p.id, "user": userName(s.User), "markBot": s.Markbot})
	case "review":
		return other("review", harness.Vars{"revisionId": p.revision(s.Rev), "level": s.Level})
	case "unreview":
		return other("unreview", harness.Vars{"revisionId": p.revision(s.Rev)})
	case "stabilize":
		return other("stabilize", harness.Vars{
			"pageId": p.id, "review": s.Review, "defaultVersion": unless(strings.ToUpper(s.Default), ""),
			"autoreviewRestriction": unless(s.Autoreview+s.Protectlevel, "none"),
		})
	case "protect":
		return other("protectPage", harness.Vars{"pageId": p.id, "edit": unless(s.Edit, "all")})
	case "move":
		return other("movePage", harness.Vars{"pageId": p.id, "newTitle": p.title + " moved"})
	case "hide":
		return other("setRevisionVisibility", harness.Vars{"revisionId": p.revision(s.Rev), "hide": []string{"CONTENT"}})
	case "patrol":
		return "mutation($id: ID!) { patrol(revisionId: $id) { page { id } } }", harness.Vars{"id": p.revision(s.Rev)}
	}
	panic("a step that does " + s.Do)
}
