package api

import "testing"

func TestDiffsMarkMovedText(t *testing.T) {
	const (
		safe    = "The sandbank is safe to cross at low tide.\n"
		notSafe = "The sandbank is not safe to cross at low tide.\n"
		middle  = "Seals rest there.\nTerns nest there.\n"
		end     = "Dogs must stay ashore."
	)
	s := start(t)
	s.admin.Do("review", vars{"revisionId": s.admin.Edit("Sandbank", safe+middle+end).Revision, "level": 2})
	slipped := s.anon.Edit("Sandbank", notSafe+middle+end).Revision
	moved := s.otherAnon.Edit("Sandbank", middle+notSafe+end).Revision

	got := s.anon.Page("Sandbank", `
		latest { diff(context: 0) { linesAdded linesRemoved hunks { spans { kind text move } } } }
		pending { diff(context: 0) { hunks { spans { kind text move revision { id } } } } }`)
	equal(t, got.Get("latest.diff"), `{"linesAdded": 1, "linesRemoved": 1, "hunks": [
		{"spans": [{"kind": "REMOVED", "text": %[1]q, "move": 1}]},
		{"spans": [{"kind": "ADDED", "text": %[1]q, "move": 1}]}]}`, notSafe)
	equal(t, got.Get("pending.diff.hunks.#.spans.#.[kind,text,move,revision.id]"), `[
		[["REMOVED", "The sandbank is ", 1, %[1]q], ["REMOVED", "safe to cross at low tide.\n", 2, %[1]q]],
		[["ADDED", "The sandbank is ", 1, %[1]q], ["ADDED", "not ", null, %[2]q], ["ADDED", "safe to cross at low tide.\n", 2, %[1]q]]]`,
		moved, slipped)
}

func TestAppendedLineHasOneAuthor(t *testing.T) {
	s := start(t)
	s.admin.Do("review", vars{"revisionId": s.admin.Edit("Mill", "It grinds barley.").Revision, "level": 2})
	edited := s.anon.Edit("Mill", "It grinds barley daily.").Revision
	first := s.user.Edit("Mill", "It grinds barley daily.\nVisitors are welcome.").Revision
	second := s.otherAnon.Edit("Mill", "It grinds barley daily.\nVisitors are welcome.\nDogs too.").Revision

	got := s.anon.Page("Mill", "pending { diff { hunks { spans { kind text revision { id } } } } }")
	equal(t, got.Get(`pending.diff.hunks.0.spans.#(kind!="KEPT")#.[text,revision.id]`),
		`[[" daily", %q], ["\nVisitors are welcome.\n", %q], ["Dogs too.", %q]]`, edited, first, second)
}
