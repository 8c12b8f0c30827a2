package api

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
)

var (
	walkSteps = flag.Int("walk.steps", 50, "operations in each random walk")
	walkSeeds = flag.Int("walk.seeds", 1, "random walks in each review mode")
)

// Addresses are the public of a walk: they see only reviewed text.
const publicSeesReviewed = "[revoke]\n\"*\" = [\"viewpending\"]\n[groups]\nuser = [\"viewpending\"]\nrestorer = [\"rollback\", \"autoreviewrestore\"]"

var walkTitles = []string{"Mill", "Weir", "Template:Dam", "Talk:Mill"}

// walker applies random operations to a few pages, and checks after each what must always hold.
type walker struct {
	*site
	random     *rand.Rand
	protection bool
	untrusted  []*harness.Client
	// pages are as the admin last saw them, and deleted the ids of the others.
	pages   []gjson.Result
	deleted []gjson.Result
	// held are the revisions that an active tag keeps from readers.
	held   map[string]bool
	queues []queueSnapshot
	trail  []string
}

func TestRandomOperationsKeepEveryViewConsistent(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*walkSeeds) {
		for _, mode := range []string{"all", "protection"} {
			t.Run(fmt.Sprint(mode, seed), func(t *testing.T) {
				s := deferring(t, fmt.Sprintf("[review]\nmode = %q\nnamespaces = [0, 10]", mode), publicSeesReviewed)
				w := &walker{
					site: s, random: rand.New(rand.NewPCG(seed, uint64(len(mode)))), protection: mode == "protection", held: map[string]bool{},
					untrusted: []*harness.Client{s.user, s.Account("Other"), s.Account("Restorer", "restorer")},
				}
				defer func() {
					if t.Failed() {
						t.Logf("the last operations: %s", w.trail[max(0, len(w.trail)-25):])
					}
				}()
				w.importPage()
				w.look()
				for range *walkSteps {
					w.step()
					w.look()
					w.checkStoredData()
				}
				w.checkSubscriptions()
			})
		}
	}
}

// importPage starts the walk on a long history, with stubs and with authors and texts that were withheld.
func (w *walker) importPage() {
	var revisions []string
	for i := range 20 {
		const user = `<contributor><ip>192.0.2.7</ip></contributor>`
		text := fmt.Sprintf("<text>Imported %d </text>", i%3)
		revisions = append(revisions,
			oneOf(w, user, `<contributor><username>Founder</username><id>50</id></contributor>`, `<contributor deleted="deleted"/>`, ``)+
				oneOf(w, text, text, text, `<text deleted="deleted"/>`, `<text bytes="3" id="1"/><sha1>`+model.TextSHA1("Old")+`</sha1>`))
	}
	w.importMill(revisions...)
}

func oneOf[T any](w *walker, choices ...T) T { return choices[w.random.IntN(len(choices))] }

// try sends a mutation that may be refused, though not for a fault of the server or of the test.
func (w *walker) try(client *harness.Client, name string, input vars) {
	selection := "page { id }"
	if slices.Contains([]string{"edit", "undo", "restore", "rollback"}, name) {
		selection = "revision { id tags flag { level } revert { exact } page { namespace { id } } }"
	}
	response := client.Try(harness.Mutation(name, selection), vars{"input": input})
	w.note(fmt.Sprint(name, input), response)
	saved := response.Value().Get("revision")
	if has(saved.Get("tags"), "active") && slices.Contains(w.untrusted, client) && !saved.Get("flag").IsObject() &&
		!saved.Get("revert.exact").Bool() && saved.Get("page.namespace.id").Int() != 1 {
		w.held[saved.Get("id").Str] = true
	}
}

func (w *walker) note(operation string, response harness.Response) {
	w.trail = append(w.trail, fmt.Sprintf("\n%s %s %s", operation, response.Code(), response.Value().Get("revision.id")))
	if response.Code() == model.ErrorCodeInternal || response.Status != 200 {
		w.t.Fatalf("the answer is %s", response.Body.Raw)
	}
}

func (w *walker) edit(client *harness.Client, title string) {
	text := oneOf(w, "One", "One", "Two", "active", "passive") + "\n\n-\n\n" +
		oneOf(w, "End", "End", "active too", "passive too", "[[Category:Water]]", "{{Dam}}")
	input := vars{"title": title, "text": text}
	if w.random.IntN(8) == 0 {
		input["slots"] = []vars{{"role": "notes", "text": oneOf[any](w, nil, "A", "B")}}
	}
	w.try(client, "edit", input)
}

func (w *walker) step() {
	untrusted := oneOf(w, w.untrusted...)
	anyone := oneOf(w, untrusted, untrusted, w.editor, w.admin)
	if len(w.pages) == 0 || w.random.IntN(20) == 0 {
		w.edit(anyone, oneOf(w, walkTitles...))
		return
	}
	// Most operations go to one page, and to its newer revisions, so that they meet.
	page := oneOf(w, w.pages[0], oneOf(w, w.pages...))
	history := page.Get("history.nodes").Array()
	revision := func() string {
		return oneOf(w, oneOf(w, history...), oneOf(w, history[max(0, len(history)-4):]...)).Get("id").Str
	}
	id, latest := page.Get("id").Str, history[len(history)-1]
	expiry := oneOf(w, "infinite", "1 hour")
	switch n := w.random.IntN(32); {
	case n < 8:
		w.edit(anyone, page.Get("title").Str)
	case n < 10:
		w.try(anyone, "undo", vars{"revisionId": revision(), "undoAfterId": oneOf[any](w, nil, nil, revision())})
	case n < 11:
		w.try(anyone, "restore", vars{"revisionId": revision()})
	case n < 13:
		w.try(oneOf(w, w.admin, w.untrusted[2]), "rollback", vars{"pageId": id, "user": latest.Get("author.name").Str})
	case n < 15:
		w.try(w.admin, "review", vars{"revisionId": revision(), "level": oneOf(w, 1, 2)})
	case n < 17:
		w.try(w.admin, "unreview", vars{"revisionId": oneOf(w, revision(), cmp.Or(page.Get("stable.id").Str, revision()))})
	case n < 18:
		w.try(w.editor, "rejectChanges", vars{"pageId": id, "expectedLatestId": latest.Get("id").Str, "revisionIds": oneOf(w, nil, []string{revision()})})
	case n < 20:
		w.try(w.editor, "changeTags", vars{"revisionId": revision(), oneOf(w, "add", "remove"): []string{oneOf(w, "active", "passive")}})
	case n < 24:
		w.try(w.admin, "setRevisionVisibility", vars{"revisionId": revision(), oneOf(w, "hide", "show"): []string{oneOf(w, "CONTENT", "CONTENT", "AUTHOR")}})
	case n < 26:
		level := "sysop"
		if w.protection {
			level = "review"
		}
		w.try(w.admin, "stabilize", vars{
			"pageId": id, "defaultVersion": oneOf(w, "STABLE", "LATEST"), "autoreviewRestriction": oneOf[any](w, nil, level),
			"expiry": expiry, "review": w.random.IntN(4) == 0,
		})
	case n < 27:
		w.try(w.admin, "protectPage", vars{"pageId": id, "edit": oneOf[any](w, nil, "sysop"), "expiry": "1 hour"})
	case n < 28:
		w.try(anyone, "movePage", vars{"pageId": id, "newTitle": oneOf(w, walkTitles...), "leaveRedirect": w.random.IntN(2) == 0})
	case n < 29:
		w.note("watch "+id, w.user.Try(fmt.Sprintf(`mutation { watch(pageId: %s, expiry: %q) { __typename } }`, id, expiry)))
	case n < 30:
		operation := "deletePage"
		if len(w.deleted) > 0 && w.random.IntN(3) > 0 {
			operation, id = "undeletePage", oneOf(w, w.deleted...).Str
		}
		w.note(operation+" "+id, byID(w.admin, operation, id))
	default:
		// Reads must be right before the expiry is announced.
		w.trail = append(w.trail, "\ntwo hours pass")
		w.Clock.Advance(2 * time.Hour)
		w.checkPages()
		w.lapse(0)
	}
}
