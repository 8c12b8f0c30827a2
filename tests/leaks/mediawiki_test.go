package leaks

import (
	"crypto/sha1"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

// api.php writes a hash in hexadecimal.
var hiddenHash = fmt.Sprintf("%x", sha1.Sum([]byte(hiddenRevisionText)))

func (f *fixture) actionQueries() map[string][]string {
	const revisions = "revisions&rvprop=ids|timestamp|flags|comment|user|userid|size|sha1|tags|content|contentmodel|roles|slotsize|slotsha1"
	const changes = "title|ids|timestamp|comment|flags|patrolled|tags"
	// Asking for a title or a name gets it back, so those that are secrets are asked for by id only.
	titles := slices.DeleteFunc(slices.Clone(f.titles), func(title string) bool { return leaked(title, pendingSecrets) != nil })
	sets := []string{"pageids=" + strings.Join(f.pages, "|"), "revids=" + strings.Join(f.revisions, "|"), "titles=" + strings.Join(titles, "|")}
	sets = append(sets, each("%s&redirects", sets)...)
	return map[string][]string{
		"prop=info":    each("prop=info&inprop=protection|watched&%s", sets),
		"prop=flagged": each("prop=flagged&%s", sets),
		"prop=revisions": slices.Concat(each("prop="+revisions+"&%s", sets), each("prop="+revisions+"&rvslots=*&%s", sets),
			each("prop="+revisions+"&rvlimit=max&pageids=%s", f.pages), each("prop="+revisions+"&rvdir=newer&rvexcludeuser=Admin&pageids=%s", f.pages),
			each("prop="+revisions+"&titles=Bridge&rvstartid=%s", f.revisions)),
		"list=recentchanges": each("list=recentchanges&rclimit=max&rcprop=user|userid|sizes|redirect|sha1|"+changes+"&%s",
			[]string{"", "rctoponly", "rcuser=" + hiddenAuthor, "rcuser=" + pendingAuthor, "rcexcludeuser=Admin"}),
		"list=usercontribs": each("list=usercontribs&uclimit=max&ucprop=size|sizediff|"+changes+"&ucuser=%s",
			[]string{"Admin", "Newcomer", hiddenAuthor, deletedAuthor, pendingAuthor}),
		"list=unreviewedpages": {"list=unreviewedpages&urnamespace=*", "list=unreviewedpages&urfilterlevel=1&urlimit=5"},
	}
}

func TestNoActionQueryLeaks(t *testing.T) {
	t.Parallel()
	f := plant(t)
	queries, seen := f.actionQueries(), ""
	// These hold no text, and no name but that of a page with a stable revision, or the viewer's own.
	harmless := []string{"list=oldreviewedpages", "meta=siteinfo", "meta=tokens", "meta=userinfo"}
	for _, group := range []string{"prop", "list", "meta"} {
		// The refusal lists the modules, so a new one is tried without anyone remembering to.
		_, names, _ := strings.Cut(f.admin.Bot().Call("action=query&%s=none", group).Get("error.info").Str, " can be ")
		for name := range strings.SplitSeq(names, ", ") {
			module := group + "=" + name
			if slices.Contains(harmless, module) {
				queries[module] = []string{module}
			}
			ask := func(client *harness.Client) (answers string) {
				for _, query := range queries[module] {
					for _, version := range []string{"1", "2"} {
						answers += client.Bot().Call("action=query&formatversion=" + version + "&" + query).Raw
					}
				}
				return answers
			}
			all := ask(f.admin)
			if seen += all; leaked(all, slices.Concat(hiddenSecrets, pendingSecrets)) == nil && !slices.Contains(harmless, module) {
				t.Errorf("%s: not even the admin finds a secret, so the test shows nothing", module)
			}
			for _, viewer := range f.viewers {
				if found := leaked(ask(viewer.client), append(slices.Clone(viewer.secrets), hiddenHash)); found != nil {
					t.Errorf("%s: %s gets %v", module, viewer.name, found)
				}
			}
		}
	}
	// A deleted page is missing here, also for the admin.
	for _, secret := range append([]string{hiddenText, hiddenHash, hiddenSummary, hiddenAuthor}, pendingSecrets...) {
		if !strings.Contains(seen, secret) {
			t.Errorf("the admin never finds %s", secret)
		}
	}
}

func TestNoActionFilterIsAnOracle(t *testing.T) {
	t.Parallel()
	f := plant(t)
	inspector, address := f.viewers[0].client, f.viewers[2].client
	matches := regexp.MustCompile(`"revid"|"pending_since"|"redirects?":`).MatchString
	for query, viewer := range map[string]*harness.Client{
		"prop=revisions&titles=Ferry&rvuser=" + hiddenAuthor: inspector,
		"list=recentchanges&rcuser=" + hiddenAuthor:          inspector,
		"list=usercontribs&ucuser=" + hiddenAuthor:           inspector,
		"list=usercontribs&ucuser=" + pendingAuthor:          address,
		"list=recentchanges&rctag=suspect":                   address,
		"list=oldreviewedpages":                              address,
		"prop=flagged&titles=Bridge":                         address,
		"prop=info&titles=Bridge":                            address,
		"prop=revisions&titles=" + unreviewedTitle:           address,
	} {
		if answer := f.admin.Bot().Call("action=query&" + query); !matches(answer.Raw) {
			t.Errorf("%s matches nothing even for the admin: %s", query, answer.Raw)
		}
		if answer := viewer.Bot().Call("action=query&" + query); matches(answer.Raw) {
			t.Errorf("%s gives %s", query, answer.Raw)
		}
	}
	// Leaving a hidden author out must leave nothing out.
	for query, exclude := range map[string]string{"prop=revisions&titles=Ferry&rvlimit=max": "&rvexcludeuser=", "list=recentchanges&rclimit=max": "&rcexcludeuser="} {
		narrows := func(bot *harness.Bot) bool {
			return bot.Call("action=query&"+query).Raw != bot.Call("action=query&"+query+exclude+hiddenAuthor).Raw
		}
		if !narrows(f.admin.Bot()) || narrows(inspector.Bot()) {
			t.Errorf("%s%s must narrow the list for the admin only", query, exclude)
		}
	}
}

func TestNoActionWriteLeaks(t *testing.T) {
	t.Parallel()
	f := plant(t)
	for _, viewer := range f.viewers {
		bot, answers := viewer.client.Bot(), ""
		for _, title := range []string{"Ferry", "Weir", "Bridge", "Template:Gone"} {
			answers += bot.Request(http.MethodPost, "/page/"+url.PathEscape(title)+"/rollback", "application/json", `{"name": "Admin"}`).Raw
		}
		for _, id := range f.pages {
			answers += bot.Write("rollback", "pageid=%s&user=Admin", id).Raw + bot.Write("edit", "pageid=%s&appendtext=.", id).Raw
			answers += bot.Write("stabilize", "pageid=%s&default=stable", id).Raw
		}
		for _, id := range f.revisions {
			answers += bot.Write("edit", "title=Ferry&undo=%s", id).Raw + bot.Write("edit", "title=Weir&text=.&baserevid=%s", id).Raw
			answers += bot.Write("patrol", "revid=%s", id).Raw + bot.Write("review", "unapprove&revid=%s", id).Raw
		}
		// What the writes saved must not have copied a secret either.
		answers += bot.Call("action=query&prop=revisions&titles=Ferry&rvlimit=max&rvprop=content|comment|user").Raw
		if found := leaked(answers, viewer.secrets); found != nil {
			t.Errorf("%s gets %v", viewer.name, found)
		}
	}
}
