package mediawiki

import (
	"cmp"
	"encoding/xml"
	"net/url"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/tests/harness"
)

const markup = `<script>&"']]>`

func TestXMLKeepsUsersTextAsText(t *testing.T) {
	_, admin := start(t)
	admin.Do("edit", vars{"title": "A", "text": markup + "\n\ta\x01", "summary": markup})
	var answer struct {
		RequestID string `xml:"requestid,attr"`
		Page      struct {
			Actions struct {
				Names []xml.Attr `xml:",any,attr"`
			} `xml:"actions"`
			Revision struct {
				Comment string `xml:"comment,attr"`
				Text    string `xml:"slots>slot"`
			} `xml:"revisions>rev"`
		} `xml:"query>pages>page"`
	}
	written := admin.XML("action=query&titles=A&prop=revisions|info&rvslots=main&rvprop=comment|content&requestid=%s&"+
		"intestactionsdetail=full&intestactions=xmlns|%s", markup, markup)
	harness.Must(t, xml.Unmarshal([]byte(written), &answer))
	if r := answer.Page.Revision; answer.RequestID != markup || r.Comment != markup || r.Text != markup+"\n\ta\uFFFD" {
		t.Errorf("read %+v", answer)
	}
	harness.Lacks(t, written, "<script", "<xmlns")
}

func TestHTMLKeepsUsersTextAsText(t *testing.T) {
	server, admin := start(t)
	admin.Do("saveTag", vars{"name": markup, "description": markup})
	admin.Edit("A", "kept "+markup+"\nold "+markup)
	admin.Do("edit", vars{"title": "A", "text": "kept " + markup + "\nnew <i>\n" + markup + markup, "summary": markup})
	server.AwaitIndex()
	for request, path := range map[string]string{
		"action=compare&fromtitle=A&torelative=prev":                "compare.body",
		"action=query&titles=A&prop=revisions&rvprop=parsedcomment": "query.pages.0.revisions.0.parsedcomment",
		"action=query&list=search&srsearch=kept":                    "query.search.0.snippet",
		"action=query&list=tags&tgprop=displayname":                 "query.tags.0.displayname",
		"action=query&list=tags&tgprop=description":                 "query.tags.0.description",
		"action=query&errorformat=html&list=<script>":               "errors.0.html",
	} {
		html := admin.Call(request).Get(path).Str
		harness.Contains(t, html, "&lt;")
		harness.Lacks(t, html, "<script", "<i>")
	}
}

func TestAnyOriginReadsAnonymously(t *testing.T) {
	server, _ := start(t)
	withPassword(t, server, "Robot")
	bot := server.Address(address).Bot()
	bot.Login("Robot", password)
	token := bot.Token("csrf")

	answer := bot.Call("action=query&meta=userinfo|tokens&origin=*")
	harness.Equal(t, answer.Get("query"), `{"tokens": {}, "userinfo": {"id": 0, "name": "192.0.2.7", "anon": true}}`)
	if got := answer.Header.Get("Access-Control-Allow-Origin"); got != "*" || answer.Header.Get("Access-Control-Allow-Credentials") != "" {
		t.Errorf("got the headers %v", answer.Header)
	}
	refused(t, bot.Call("action=edit&title=A&text=x&origin=*&token=%s", token), "badtoken")
	if header := bot.Call("action=query&meta=userinfo").Header; header.Get("Access-Control-Allow-Origin") != "" {
		t.Errorf("without origin, got the headers %v", header)
	}
}

// Whatever a module declares, it can be sent: no value makes the server fail.
func TestEveryDeclaredParameterIsRead(t *testing.T) {
	server, admin := start(t)
	vandalized(server, admin, "A")
	samples := map[string]string{"integer": "1", "limit": "1", "namespace": "0", "timestamp": "now", "user": address}
	for _, module := range ok(t, admin.Call("action=paraminfo&modules=**")).Get("paraminfo.modules").Array() {
		name, prefix := module.Get("name").Str, module.Get("prefix").Str
		request := func(group, prefix string, parameter gjson.Result) string {
			sent := url.Values{"action": {name}}
			if group != "action" {
				sent = url.Values{"action": {"query"}, group: {name}, "titles": {"A"}}
			}
			for _, p := range append(module.Get("parameters.#(required==true)#").Array(), parameter) {
				sent.Set(prefix+p.Get("name").Str, cmp.Or(p.Get("type.0").Str, samples[p.Get("type").Str], "A"))
				if kind := p.Get("tokentype").Str; kind != "" {
					sent.Set(prefix+"token", admin.Token(kind))
				}
			}
			return strings.ReplaceAll(sent.Encode(), "%", "%%")
		}
		for _, parameter := range module.Get("parameters").Array() {
			requests := []string{request(module.Get("group").Str, prefix, parameter)}
			if module.Get("generator").Bool() {
				requests = append(requests, request("generator", "g"+prefix, parameter))
			}
			for _, request := range requests {
				harness.Lacks(t, admin.Call(request).Raw, "internal_api_error", "are unknown", "unsupportedparam")
			}
		}
	}
}
