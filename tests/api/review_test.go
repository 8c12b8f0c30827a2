package api

import (
	"fmt"
	"testing"
	"time"

	"github.com/stetwiki/stet/model"
)

// threePending leaves three edits by three authors pending on one line, on a stable revision of level 2.
func threePending(s *site) (page, stable string, pending []string) {
	saved := s.admin.Edit("Mill", "The old mill stands by the weir and grinds barley.")
	s.admin.Do("review", vars{"revisionId": saved.Revision, "level": 2})
	return saved.Page, saved.Revision, []string{
		s.anon.Edit("Mill", "The ugly mill stands by the weir and grinds barley.").Revision,
		s.user.Edit("Mill", "The ugly mill stands by the bridge and grinds barley.").Revision,
		s.otherAnon.Edit("Mill", "The ugly mill stands by the bridge and grinds bones.").Revision,
	}
}

func TestPendingDiffSaysWhoMadeEachChange(t *testing.T) {
	s := start(t)
	_, _, pending := threePending(s)
	got := s.anon.Page("Mill", "synced published { flag { label } } pending { count sizeDelta diff { hunks { spans { kind text revision { id } } } } }")
	equal(t, got.Get("[synced,published.flag.label,pending.count,pending.sizeDelta]"), `[false, "Accurate", 3, 2]`)
	equal(t, got.Get(`pending.diff.hunks.0.spans.#(kind!="KEPT")#.[text,revision.id]`),
		`[["old", %[1]q], ["ugly", %[1]q], ["weir", %[2]q], ["bridge", %[2]q], ["barley", %[3]q], ["bones", %[3]q]]`, pending[0], pending[1], pending[2])

	// What a hidden revision changed must not be put down to the next one.
	s.admin.Do("setRevisionVisibility", vars{"revisionId": pending[0], "hide": []string{"CONTENT"}})
	equal(t, s.anon.Page("Mill", "pending { diff { hunks { spans { kind revision { id } } } } }").Get(`pending.diff.hunks.0.spans.#(kind=="ADDED")#.revision`),
		`[null, null, {"id": %q}]`, pending[2])
}

func TestRejectAll(t *testing.T) {
	s := start(t, "[reverts]\nreverted_tag_max_depth = 2")
	page, stable, pending := threePending(s)
	equal(t, s.editor.Do("rejectChanges", vars{"pageId": page, "expectedLatestId": pending[2]},
		"page { pending { count } } revision { summary tags flag { level automatic reviewer { name } } revert { original { id } reverted { tags } } }"),
		`{"page": {"pending": null}, "revision": {"tags": ["mw-undo"], "flag": {"level": 2, "automatic": false, "reviewer": {"name": "Editor"}},
		"summary": "Rejected 3 changes by 192.0.2.1, User, 192.0.2.2, restoring revision %s by Admin",
		"revert": {"original": {"id": %[1]q}, "reverted": [{"tags": ["mw-reverted"]}, {"tags": ["mw-reverted"]}, {"tags": ["mw-reverted"]}]}}}`, stable)
	equal(t, history(s.anon, "Mill", "patrolled author { revertedEditCount }", "[patrolled,author.revertedEditCount]"),
		`[[true, 0], [true, 1], [true, 1], [true, 1], [true, 0]]`)
}

func TestRejectOnlyTheChosen(t *testing.T) {
	s := start(t)
	page, _, pending := threePending(s)
	input := vars{"pageId": page, "expectedLatestId": pending[2], "revisionIds": []string{pending[2], pending[0], pending[2]}}
	const want = "The old mill stands by the bridge and grinds barley."
	equal(t, s.anon.Must(`query($input: RejectChangesInput!) { rejectPreview(input: $input) { text summary revisions { id } } }`, vars{"input": input}),
		`{"text": %q, "summary": "Rejected 2 changes by 192.0.2.1, 192.0.2.2", "revisions": [{"id": %q}, {"id": %q}]}`, want, pending[0], pending[2])

	input["merge"] = "LINES"
	s.editor.Cannot(model.ErrorCodeUndoConflict, "rejectChanges", input)
	delete(input, "merge")
	equal(t, s.editor.Do("rejectChanges", input, "page { published { text flag { level } } } revision { revert { exact reverted { id } } }"),
		`{"page": {"published": {"text": %q, "flag": {"level": 1}}}, "revision": {"revert": {"exact": false, "reverted": [{"id": %q}, {"id": %q}]}}}`,
		want, pending[0], pending[2])
	equal(t, history(s.anon, "Mill", "tags author { revertedEditCount }", "[tags,author.revertedEditCount]"),
		`[[[], 0], [["mw-reverted"], 1], [[], 0], [["mw-reverted"], 1], [["mw-undo"], 0]]`)
}

func TestRejectingWhatIsAlreadyUndoneAcceptsTheLatest(t *testing.T) {
	s := start(t)
	page := s.admin.Edit("Mill", "Good.").Page
	s.anon.Edit("Mill", "Bad.")
	latest := s.otherAnon.Edit("Mill", "Good.").Revision
	equal(t, s.editor.Do("rejectChanges", vars{"pageId": page, "expectedLatestId": latest}, "revision { id } page { stable { id } }"),
		`{"revision": null, "page": {"stable": {"id": %q}}}`, latest)
}

func TestStaleDecisionsAreConflicts(t *testing.T) {
	s := start(t)
	page, stable, pending := threePending(s)
	reject := func(latest string, chosen ...string) vars {
		return vars{"pageId": page, "expectedLatestId": latest, "revisionIds": chosen}
	}
	s.user.Cannot(forbidden, "rejectChanges", reject(pending[2]))
	s.editor.Cannot(model.ErrorCodeEditConflict, "rejectChanges", reject(pending[1]))
	s.editor.Cannot(model.ErrorCodeReviewConflict, "rejectChanges", reject(pending[2], stable))
	s.editor.Cannot(model.ErrorCodeEditConflict, "edit", vars{"title": "Mill", "text": "Mine.", "review": true, "baseRevisionId": pending[1]})
	s.editor.Cannot(badInput, "edit", vars{"title": "Mill", "text": "Mine.", "review": true})
	s.user.Cannot(forbidden, "edit", vars{"title": "Mill", "text": "Mine.", "review": true, "baseRevisionId": pending[2]})
	equal(t, s.anon.Page("Mill", "pending { count }"), `{"pending": {"count": 3}}`)

	s.editor.Do("review", vars{"revisionId": pending[0], "expectedStableId": stable})
	s.admin.Cannot(model.ErrorCodeReviewConflict, "review", vars{"revisionId": pending[2], "expectedStableId": stable})
	s.admin.Cannot(model.ErrorCodeReviewConflict, "rejectChanges", reject(pending[2], pending[0]))
	// With that review withdrawn, a partial rejection would accept a revision that its reviewer took for stable.
	s.editor.Do("unreview", vars{"revisionId": pending[0]})
	stale := reject(pending[2], pending[2])
	stale["expectedStableId"] = pending[0]
	s.admin.Cannot(model.ErrorCodeReviewConflict, "rejectChanges", stale)
	equal(t, s.editor.Do("edit", vars{"title": "Mill", "text": "Mine.", "review": true, "baseRevisionId": pending[2]},
		"page { pending { count } stable { text flag { automatic } } }"), `{"page": {"pending": null, "stable": {"text": "Mine.", "flag": {"automatic": false}}}}`)
	s.admin.Cannot(model.ErrorCodeReviewConflict, "rejectChanges", reject(s.anon.Page("Mill", "latest { id }").Get("latest.id").Str))
}

func TestAutoReviewCanBeSwitchedOff(t *testing.T) {
	for setting, want := range map[string]string{"auto_review_new_pages": "false true", "auto_review_edits": "true false"} {
		t.Run(setting, func(t *testing.T) {
			s := start(t, "[review]\n"+setting+" = false")
			created := s.editor.Edit("Mill", "One.").Revision
			wasReviewed := s.anon.Revision(created, "flag { level }").Get("flag").IsObject()
			s.editor.Do("review", vars{"revisionId": created})
			isReviewed := s.anon.Revision(s.editor.Edit("Mill", "Two.").Revision, "flag { level }").Get("flag").IsObject()
			if got := fmt.Sprint(wasReviewed, isReviewed); got != want {
				t.Errorf("the new page and the edit were auto-reviewed: %s, want %s", got, want)
			}
		})
	}
}

func TestFlagConfigAndAbilities(t *testing.T) {
	s := start(t, protectionMode, "[server]\nsite_name = \"Island\"", "[namespace_protection]\n10 = \"autoconfirmed\"")
	equal(t, s.anon.Must(`{ siteName }`), `"Island"`)
	equal(t, s.anon.Must(`{ flagConfig { mode name levels { level label } namespaces { id } defaultVersion restrictionLevels } }`),
		`{"mode": "PROTECTION", "name": "status", "levels": [{"level": 1, "label": "Accepted"}], "namespaces": [{"id": 0}],
		"defaultVersion": "LATEST", "restrictionLevels": ["autoconfirmed", "review"]}`)
	page := s.user.Edit("Mill", "One.").Page
	const can = "viewerCan { edit rollback stabilize reviewLevel }"
	equal(t, s.admin.Page("Mill", can).Get("viewerCan|@values"), `[true, true, true, 0]`)
	s.admin.Do("stabilize", vars{"pageId": page, "autoreviewRestriction": "review"})
	equal(t, s.editor.Page("Mill", can).Get("viewerCan|@values"), `[true, false, false, 1]`)
	s.admin.Do("protectPage", vars{"pageId": page, "edit": "sysop"})
	equal(t, s.editor.Page("Mill", can).Get("viewerCan|@values"), `[false, false, false, 0]`)

	s.user.Cannot(forbidden, "edit", vars{"title": "Template:Sign", "text": "x"})
	s.user.Cannot(forbidden, "movePage", vars{"pageId": s.user.Edit("Draft", "x").Page, "newTitle": "Template:Sign"})
	s.editor.Edit("Template:Sign", "x")
}

func TestReviewStats(t *testing.T) {
	s := start(t)
	// From noon, no step below crosses a midnight that it is not meant to.
	s.Clock.Advance(time.Until(time.Now().UTC().Truncate(day).Add(36 * time.Hour)))
	const stats = `{ reviewStats(days: 3) { pages reviewedPages pendingPages medianWait p95Wait days { accepted rejected backlog } topReviewers { user { name } reviews } } }`
	equal(t, s.anon.Must(stats).Get("[pages,medianWait,days.#]"), `[0, null, 3]`)

	pages, edits := map[string]string{}, map[string]string{}
	for _, title := range []string{"A", "B", "C", "Template:D"} {
		pages[title], edits[title] = s.admin.Edit(title, "Good.").Page, s.anon.Edit(title, "Pending.").Revision
	}
	s.user.Edit("Unreviewed", "x")
	s.admin.Edit("Redirect", "#REDIRECT [[A]]")
	s.user.Edit("Talk:A", "x")
	s.Clock.Advance(time.Hour)
	s.editor.Do("review", vars{"revisionId": edits["A"]})
	s.Clock.Advance(day)
	s.editor.Do("rejectChanges", vars{"pageId": pages["B"], "expectedLatestId": edits["B"]})
	// A wait ends with the first review, however often that is withdrawn.
	s.admin.Do("unreview", vars{"revisionId": edits["A"]})
	s.admin.Do("review", vars{"revisionId": edits["A"]})
	s.Clock.Advance(day)
	s.admin.Do("rollback", vars{"title": "C", "user": "192.0.2.1"})

	got := s.anon.Must(stats)
	equal(t, got.Get("[pages,reviewedPages,pendingPages,days.#.[accepted,rejected,backlog],topReviewers.#.[user.name,reviews]]"),
		`[5, 4, 1, [[1, 0, 3], [1, 1, 2], [0, 0, 1]], [["Editor", 2], ["Admin", 1]]]`)
	// The waits are 1, 25 and 49 hours.
	for field, hours := range map[string]float64{"medianWait": 25, "p95Wait": 46.6} {
		if wait := got.Get(field).Float() / 3600; wait < hours-0.05 || wait > hours+0.05 {
			t.Errorf("%s is %.2f hours, want %.1f", field, wait, hours)
		}
	}
	equal(t, s.anon.Must(`{ reviewStats(namespace: 10, days: 1) { pages pendingPages medianWait } }`), `{"pages": 1, "pendingPages": 1, "medianWait": null}`)
}
