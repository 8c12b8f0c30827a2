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

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/tests/harness"
)

// api.php writes a hash in hexadecimal.
var hiddenHash = fmt.Sprintf("%x", sha1.Sum([]byte(hiddenRevisionText)))

func (f *fixture) actionQueries() map[string][]string {
	const revisions = "revisions&rvprop=ids|timestamp|flags|comment|user|userid|size|sha1|tags|content|contentmodel|roles|slotsize|slotsha1|" +
		"parsedcomment|flagged"
	const changes = "title|ids|timestamp|comment|flags|patrolled|tags"
	// Asking for a title or a name gets it back, so those that are secrets are asked for by id only.
	titles := slices.DeleteFunc(slices.Clone(f.titles), func(title string) bool { return leaked(title, pendingSecrets) != nil })
	sets := []string{"pageids=" + strings.Join(f.pages, "|"), "revids=" + strings.Join(f.revisions, "|"), "titles=" + strings.Join(titles, "|")}
	sets = append(sets, each("%s&redirects", sets)...)
	// That an author has an account is no secret, so of the new accounts only the hidden one is asked for.
	const log = "list=logevents&lelimit=max&leprop=ids|title|type|user|userid|comment|parsedcomment|details"
	return map[string][]string{
		"prop=info":       each("prop=info&inprop=protection|watched|talkid|associatedpage|url&intestactions=edit&export&%s", sets),
		"prop=categories": each("prop=categories&cllimit=max&%s", sets),
		"prop=templates":  each("prop=templates&tllimit=max&%s", sets),
		"list=allpages":   each("list=allpages&aplimit=%s", []string{"1", "4", "max", "1&apdir=descending", "max&apnamespace=10"}),
		"list=allrevisions": each("list=allrevisions&arvlimit=max&arvslots=*&arvprop=ids|user|comment|sha1|content&%s",
			[]string{"", "arvuser=" + pendingAuthor, "arvexcludeuser=Admin"}),
		"list=blocks": {"list=blocks&bkprop=id|user|userid|by|byid|reason", "list=blocks&bkusers=%%23" + f.hiddenAccountID},
		"list=logevents": append(each(log+"&letype=%s", []string{"review", "stable", "protect", "move", "delete", "block", "tag", "patrol"}),
			log+"&leuser=Admin", log+"&letitle=Ferry", log+"&lenamespace=0", log+"&leprefix=User:Zhiddenac"),
		"list=search":          {"list=search&srnamespace=*&srsearch=draft", "list=search&srnamespace=*&srsearch=ferry", "list=search&srsearch=Z"},
		"list=users":           {"list=users&usprop=blockinfo|groups&ususerids=" + f.hiddenAccountID},
		"list=categorymembers": {"list=categorymembers&cmtitle=Category:Buildings"},
		"list=embeddedin":      {"list=embeddedin&eititle=Template:Sign"},
		"prop=flagged":         each("prop=flagged&%s", sets),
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

// asGenerators makes a module's queries generate pages, and asks for their texts.
func asGenerators(queries []string, module string, described gjson.Result) (generating []string) {
	prefix := described.Get("prefix").Str
	rewrite := strings.NewReplacer(module, "generator="+described.Get("name").Str, "&"+prefix, "&g"+prefix)
	for _, query := range queries {
		generating = append(generating, rewrite.Replace(query)+"&prop=revisions|categories&rvslots=*&rvprop=user|comment|content&export")
	}
	return generating
}

func askInEveryFormat(client *harness.Client, queries []string) string {
	var answers strings.Builder
	for _, query := range queries {
		answers.WriteString(client.Bot().Call("action=query&formatversion=1&" + query).Raw)
		answers.WriteString(client.Bot().Call("action=query&" + query).Raw)
		answers.WriteString(client.Bot().XML("action=query&" + query))
	}
	return answers.String()
}

func TestNoComparisonLeaks(t *testing.T) {
	t.Parallel()
	f := plant(t)
	ask := func(client *harness.Client) (answers string) {
		for _, id := range f.revisions {
			for _, to := range []string{"torelative=prev", "torelative=next", "torelative=cur", "totitle=Chapel", "totext=x"} {
				answers += client.Bot().Call("action=compare&prop=diff|ids|title|user|comment|rel&fromrev=%s&"+to, id).Raw
			}
		}
		return answers
	}
	harness.Contains(t, ask(f.admin), hiddenText, hiddenSummary, hiddenAuthor, deletedText, pendingText)
	for _, viewer := range f.viewers {
		if found := leaked(ask(viewer.client), viewer.secrets); found != nil {
			t.Errorf("%s gets %v", viewer.name, found)
		}
	}
}

func TestNoActionQueryLeaks(t *testing.T) {
	t.Parallel()
	f := plant(t)
	queries, seen := f.actionQueries(), ""
	// These hold no text, and no name but that of a page with a stable revision, or the viewer's own.
	harmless := []string{
		"prop=categoryinfo", "prop=imageinfo", "list=categorymembers", "list=configuredpages", "list=embeddedin", "list=oldreviewedpages",
		"list=tags", "meta=allmessages", "meta=siteinfo", "meta=tokens", "meta=userinfo",
	}
	// The API lists its modules, so a new one is tried without anyone remembering to.
	for _, described := range f.admin.Bot().Call("action=paraminfo&modules=query%%2B*").Get("paraminfo.modules").Array() {
		module := described.Get("group").Str + "=" + described.Get("name").Str
		if queries[module] == nil && slices.Contains(harmless, module) {
			queries[module] = []string{module}
		}
		asked := queries[module]
		if described.Get("generator").Bool() {
			asked = slices.Concat(asked, asGenerators(asked, module, described))
		}
		all := askInEveryFormat(f.admin, asked)
		seen += all
		if leaked(all, slices.Concat(hiddenSecrets, pendingSecrets)) == nil && !slices.Contains(harmless, module) {
			t.Errorf("%s: not even the admin finds a secret, so the test shows nothing", module)
		}
		for _, viewer := range f.viewers {
			if found := leaked(askInEveryFormat(viewer.client, asked), append(slices.Clone(viewer.secrets), hiddenHash)); found != nil {
				t.Errorf("%s: %s gets %v", module, viewer.name, found)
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
	matches := regexp.MustCompile(`"revid"|"pending_since"|"redirects?":|"logid"|"by"|"categoryinfo"|"hitcount":1|"(categorymembers|allpages)":\[\{`).MatchString
	for query, viewer := range map[string]*harness.Client{
		"prop=revisions&titles=Ferry&rvuser=" + hiddenAuthor:       inspector,
		"list=recentchanges&rcuser=" + hiddenAuthor:                inspector,
		"list=usercontribs&ucuser=" + hiddenAuthor:                 inspector,
		"list=usercontribs&ucuser=" + pendingAuthor:                address,
		"list=recentchanges&rctag=suspect":                         address,
		"list=allrevisions&arvuser=" + hiddenAuthor:                inspector,
		"list=logevents&leuser=" + hiddenAuthor:                    inspector,
		"list=logevents&letitle=User:" + hiddenAccount:             inspector,
		"list=logevents&leprefix=User:" + hiddenAccount:            inspector,
		"list=blocks&bkusers=" + hiddenAccount:                     inspector,
		"list=logevents&letitle=" + unreviewedTitle + "_draft":     address,
		"list=allpages&apfilterredir=nonredirects&apprefix=Z":      address,
		"list=categorymembers&cmtitle=Category:" + pendingCategory: address,
		"prop=categoryinfo&titles=Category:" + pendingCategory:     address,
		"list=tags&tgprop=hitcount&tgcontinue=suspect":             address,
		"list=oldreviewedpages":                                    address,
		"prop=flagged&titles=Bridge":                               address,
		"prop=info&titles=Bridge":                                  address,
		"prop=revisions&titles=" + unreviewedTitle:                 address,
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
			answers += bot.Write("edit", "pageid=%s&section=new&text=.", id).Raw + bot.Write("watch", "redirects&pageids=%s", id).Raw
			answers += bot.Write("protect", "pageid=%s&protections=edit=all", id).Raw + bot.Write("delete", "pageid=%s", id).Raw
			answers += bot.Write("move", "fromid=%s&to=Ferry&movetalk&movesubpages", id).Raw
		}
		for _, id := range f.revisions {
			answers += bot.Write("edit", "title=Ferry&undo=%s", id).Raw + bot.Write("edit", "title=Weir&text=.&baserevid=%s", id).Raw
			answers += bot.Write("patrol", "revid=%s", id).Raw + bot.Write("review", "unapprove&revid=%s", id).Raw
			answers += bot.Write("tag", "revid=%s&add=suspect", id).Raw
			answers += bot.Write("revisiondelete", "type=revision&show=content|user|comment&ids=%s", id).Raw
		}
		answers += bot.Write("undelete", "title=Template:Gone").Raw
		answers += bot.Write("block", "userid=%s", f.hiddenAccountID).Raw + bot.Write("unblock", "userid=%s", f.hiddenAccountID).Raw
		// What the writes saved must not have copied a secret either.
		answers += bot.Call("action=query&prop=revisions&titles=Ferry&rvlimit=max&rvprop=content|comment|user").Raw
		if found := leaked(answers, viewer.secrets); found != nil {
			t.Errorf("%s gets %v", viewer.name, found)
		}
	}
}
