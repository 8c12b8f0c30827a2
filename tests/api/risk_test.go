package api

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/integrity"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

// score gives a revision a risk, as a backfill does. 0 takes its score away.
func (s *site) score(saved harness.Saved, score float64) {
	s.t.Helper()
	page, err := model.ParseID(saved.Page)
	harness.Must(s.t, err)
	revision, err := model.ParseID(saved.Revision)
	harness.Must(s.t, err)
	operator, err := s.Wiki.Operator(s.t.Context())
	harness.Must(s.t, err)
	harness.Must(s.t, wiki.Run(s.t.Context(), s.Wiki, operator, func(w *wiki.Work) error {
		return w.PutRisks(page, map[model.ID]model.Risk{revision: {Millionths: int(math.Round(score * 1e6))}})
	}))
}

func (s *site) checkIntegrity() {
	s.t.Helper()
	_, err := integrity.Check(s.t.Context(), s.Store, func(fault string) { s.t.Error(fault) })
	harness.Must(s.t, err)
}

func TestTheQueueByRisk(t *testing.T) {
	s := start(t)
	for _, page := range []struct {
		title  string
		scores []float64
	}{
		{"Calm", []float64{0.07}}, {"Mixed", []float64{0.1, 0.93, 0.2}}, {"Unknown", []float64{0}},
		{"Partly known", []float64{0.05, 0}}, {"Template:Odd", []float64{0.5}}, {"Also odd", []float64{0.5}},
	} {
		s.admin.Edit(page.title, "One [[Category:All]]")
		for i, score := range page.scores {
			s.score(s.anon.Edit(page.title, fmt.Sprint(i, " [[Category:All]]")), score)
		}
	}
	queue := func(arguments string) gjson.Result { return walk(t, s.editor, "pendingPages", arguments, "title") }

	const all = `["Mixed", "Also odd", "Template:Odd", "Calm", "Partly known", "Unknown"]`
	equal(t, queue(`order: RISKIEST_FIRST`), all)
	equal(t, queue(`order: RISKIEST_FIRST, filter: {namespaces: [0, 10], category: "All"}`), all)
	equal(t, queue(`filter: {minRisk: 0.5}`), `["Mixed", "Template:Odd", "Also odd"]`)
	equal(t, queue(`filter: {maxRisk: 0.07}`), `["Calm"]`)
	equal(t, queue(`filter: {minRisk: 0.07, maxRisk: 0.499999}`), `["Calm"]`)
	equal(t, queue(`filter: {minRisk: 1}`), `[]`)
	equal(t, s.editor.Page("Unknown", "pending { risk { score } }"), `{"pending": {"risk": null}}`)
	equal(t, walk(t, s.editor, "recentChanges", `filter: {minRisk: 0.93}`, "text"), `["1 [[Category:All]]"]`)
	equal(t, walk(t, s.editor, `user(name: "192.0.2.1") { contributions`, `filter: {minRisk: 0.93}`, "text"), `["1 [[Category:All]]"]`)
	s.checkIntegrity()
}

func TestAPagesRiskFollowsWhatIsPending(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "One")
	worst, mild := s.anon.Edit("Mill", "Two"), s.anon.Edit("Mill", "Three")
	s.score(worst, 0.999)
	s.score(mild, 0.000002)
	risk := func() gjson.Result {
		return s.editor.Page("Mill", "pending { risk { score } }").Get("pending.risk.score")
	}

	equal(t, risk(), `0.999`)
	s.editor.Do("review", vars{"revisionId": worst.Revision})
	equal(t, risk(), `0.000002`)
	added := s.anon.Edit("Mill", "Four").Revision
	equal(t, risk(), "%s", s.editor.Revision(added, "risk { score }").Get("risk.score").Raw)
	s.editor.Do("unreview", vars{"revisionId": worst.Revision})
	equal(t, risk(), `0.999`)
	s.checkIntegrity()
}

func TestOnlyReviewersAndPatrollersLearnRisks(t *testing.T) {
	s := start(t, "[groups]\npatroller = [\"patrol\"]\nruler = [\"managerules\"]")
	s.admin.Edit("Mill", "One")
	saved := s.anon.Edit("Mill", "Two")
	s.score(saved, 0.5)
	const risks = "latest { risk { score } } pending { risk { score } }"
	lists := []string{
		`{ pendingPages(order: RISKIEST_FIRST) { nodes { id } } }`,
		`{ pendingPages(filter: {minRisk: 0}) { totalCount } }`,
		`{ pendingPages(filter: {maxRisk: 1}) { totalCount } }`,
		`{ recentChanges(filter: {minRisk: 0.1}) { nodes { id } } }`,
		`{ user(name: "192.0.2.1") { contributions(filter: {minRisk: 0.1}) { nodes { id } } } }`,
	}

	for _, viewer := range []*harness.Client{s.editor, s.Account("Patroller", "patroller")} {
		equal(t, viewer.Page("Mill", risks).Get("@values.#.risk.score"), `[0.5, 0.5]`)
		for _, list := range lists {
			viewer.Must(list)
		}
	}
	ruler := s.Account("Ruler", "ruler")
	blocked := s.Account("Blocked", "editor")
	s.admin.Must(`mutation { block(target: "Blocked") { target } }`)
	for _, viewer := range []*harness.Client{s.anon, s.user, ruler, blocked, s.Granted("Editor", model.GrantEdit)} {
		equal(t, viewer.Page("Mill", risks), `{"latest": {"risk": null}, "pending": {"risk": null}}`)
		for _, list := range lists {
			viewer.Refused(forbidden, list)
		}
		for _, feed := range []string{"pendingChanges", "events"} {
			refusal, _ := viewer.Socket("subscription { " + feed + "(filter: {minRisk: 0.1}) { kind } }").Receive()
			s.want(forbidden, refusal)
		}
	}
	ruler.Must(`{ testRule(condition: "edit.minor") { id } }`)
	ruler.Refused(forbidden, `{ testRule(condition: "edit.risk > 0.4") { id } }`)
	ruler.Cannot(forbidden, "saveRule", vars{"name": "r", "tag": "t", "condition": `let r = edit["risk"]; r > 0.4`})
}

func TestSubscribersWithAndWithoutTheRightShareNoRisk(t *testing.T) {
	s := start(t)
	const query = `subscription { events(filter: {kinds: [REVISION_SAVED]}) { revision { risk { score } } } }`
	editor, anon := s.editor.Socket(query), s.anon.Socket(query)
	s.anon.Edit("Mill", "One")
	harness.Same(t, editor.Next().Get("revision.risk.score").Num > 0, true)
	equal(t, anon.Next(), `{"revision": {"risk": null}}`)
}

func TestABadQuestionAboutRiskIsRefused(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "One")
	for query, want := range map[string]string{
		`{ pendingPages(filter: {minRisk: 90}) { totalCount } }`:                      "minRisk must be from 0 to 1",
		`{ pendingPages(filter: {maxRisk: -0.1}) { totalCount } }`:                    "maxRisk must be from 0 to 1",
		`{ recentChanges(filter: {minRisk: 1e300}) { nodes { id } } }`:                "minRisk must be from 0 to 1",
		`{ page(title: "Mill") { history(order: RISKIEST_FIRST) { nodes { id } } } }`: "is for pendingPages",
	} {
		harness.Contains(t, s.editor.Refused(badInput, query).Message(), want)
	}
}

func TestTheFeedsByRisk(t *testing.T) {
	s := start(t)
	s.admin.Edit("Mill", "One")
	s.admin.Edit("End", "One")
	mild, worst := s.anon.Edit("Mill", "Two"), s.anon.Edit("Mill", "Three")
	s.score(mild, 0.1)
	s.score(worst, 0.1)
	head, err := s.Store.NumberChanges(t.Context())
	harness.Must(t, err)
	beginning := feed.Cursor{Position: head}.String()
	live := s.editor.Socket(`subscription($after: String) { pendingChanges(filter: {minRisk: 0.9}, after: $after) { kind } }`,
		vars{"after": beginning})

	s.score(worst, 0.95)
	equal(t, live.Next(), `{"kind": "ENTERED"}`)
	s.editor.Do("review", vars{"revisionId": mild.Revision})
	// A new score is no news to those who may not see it.
	public := s.anon.Socket(`subscription($after: String) { pendingChanges(after: $after) { revision { text } } }`, vars{"after": beginning})
	equal(t, public.Next(), `{"revision": {"text": "Two"}}`)
	equal(t, live.Next(), `{"kind": "UPDATED"}`)
	s.editor.Do("review", vars{"revisionId": worst.Revision})
	equal(t, live.Next(), `{"kind": "LEFT"}`)

	s.score(s.anon.Edit("End", "Two"), 0.9)
	events := s.editor.Socket(`subscription($after: String) { events(filter: {minRisk: 0.9, kinds: [LOGGED, REVISION_SAVED]}, after: $after) {
		kind page { title } revision { text } } }`, vars{"after": beginning})
	harness.Same(t, untilTheEnd(events, "[kind,revision.text]"), []string{"LOGGED Three"})
}

// Two wikis that differ only in what is hidden give the same risks.
func TestNoRiskTellsOfAHiddenPart(t *testing.T) {
	t.Parallel()
	const selection = `pending { risk { score reasons } } history { nodes { risk { score reasons } } }`
	now := time.Now().Truncate(time.Hour)
	play := func(part string, vandal bool) (before, hidden, shown string) {
		s := populate(t, harness.StartWith(t, harness.Options{Clock: harness.StoppedClock(now), Reuses: true}))
		page := s.admin.Edit("Mill", "The mill grinds corn.").Page
		author, input := s.user, vars{"title": "Mill", "text": "The mill grinds corn. It is very old indeed.", "summary": "Say its age"}
		switch {
		case !vandal:
		case part == "CONTENT":
			input["text"] = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA!!!!"
		case part == "SUMMARY":
			input["summary"] = ""
		default:
			author = s.anon
		}
		secret := author.Do("edit", input, "revision { id }").Get("revision.id").Str
		if part == "CONTENT" {
			s.admin.Do("protectPage", vars{"pageId": page, "move": "sysop"})
		}
		s.anon.Edit("Mill", "The mill grinds corn. It is very old indeed!")
		before = s.editor.Page("Mill", selection).Raw
		s.admin.Do("setRevisionVisibility", vars{"revisionId": secret, "hide": []string{part}})
		hidden = s.editor.Page("Mill", selection).Raw
		harness.Same(t, s.admin.Revision(secret, "risk { score }").Get("risk").IsObject(), part != "CONTENT")
		s.checkIntegrity()
		s.admin.Do("setRevisionVisibility", vars{"revisionId": secret, "show": []string{part}})
		return before, hidden, s.editor.Page("Mill", selection).Raw
	}
	for _, part := range []string{"CONTENT", "SUMMARY", "AUTHOR"} {
		kind, kindHidden, _ := play(part, false)
		vandal, vandalHidden, vandalShown := play(part, true)
		if kind == vandal {
			t.Errorf("the %s changes no risk, so the test shows nothing", part)
		}
		harness.Same(t, vandalHidden, kindHidden)
		harness.Same(t, vandalShown, vandal)
	}
}

func TestAHiddenAuthorsRecordLeavesTheirLaterEdits(t *testing.T) {
	t.Parallel()
	now := time.Now().Truncate(time.Hour)
	play := func(vandal string) (before, hidden string) {
		s := populate(t, harness.StartWith(t, harness.Options{Clock: harness.StoppedClock(now), Reuses: true}))
		s.admin.Edit("Mill", "The mill grinds corn.")
		s.admin.Edit("Weir", "The weir is low.")
		secret := s.Address(vandal).Edit("Mill", "Nonsense").Revision
		s.admin.Do("rollback", vars{"title": "Mill", "user": vandal})
		s.anon.Edit("Weir", "The weir is low in summer.")
		const selection = `latest { risk { score reasons } } pending { risk { score } }`
		before = s.editor.Page("Weir", selection).Raw
		s.admin.Do("setRevisionVisibility", vars{"revisionId": secret, "hide": []string{"AUTHOR"}})
		s.checkIntegrity()
		return before, s.editor.Page("Weir", selection).Raw
	}
	same, sameHidden := play("192.0.2.1")
	other, otherHidden := play("192.0.2.2")
	if same == other {
		t.Error("the record changes no risk, so the test shows nothing")
	}
	harness.Same(t, sameHidden, otherHidden)
}

func TestARuleDefersByRisk(t *testing.T) {
	s := start(t, protectionMode)
	const calm, shouted = "The mill grinds corn. It is old.", "AAAAAAAAAAAAAAAAAAAAAAAA!!!!!!!!"
	s.user.Edit("Trial", "The mill grinds corn.")
	mild, bad := s.user.Edit("Trial", calm), s.anon.Edit("Trial", shouted)
	scoreOf := func(saved harness.Saved) float64 {
		return s.editor.Revision(saved.Revision, "risk { score }").Get("risk.score").Num
	}
	between := (scoreOf(mild) + scoreOf(bad)) / 2
	tried := func(operator string) gjson.Result {
		return s.admin.Must(`query($c: String!) { testRule(condition: $c, lastEdits: 2) { text } }`,
			vars{"c": fmt.Sprint("edit.risk ", operator, " ", between)}).Get("#.text")
	}
	equal(t, tried(">"), "[%q]", shouted)
	equal(t, tried("<"), "[%q]", calm)
	s.score(mild, 0)
	equal(t, tried("<"), "[]")

	s.admin.Do("saveTag", vars{"name": "risky", "defers": "ACTIVE"})
	s.admin.Do("saveRule", vars{"name": "Risky", "tag": "risky", "condition": fmt.Sprint("edit.risk > ", between)})
	s.user.Edit("Mill", "The mill grinds corn.")
	s.user.Edit("Mill", calm)
	s.otherAnon.Edit("Mill", shouted)
	equal(t, s.anon.Page("Mill", "published { text } deferral { tags }"), `{"published": {"text": %q}, "deferral": {"tags": ["risky"]}}`, calm)
}
