package mediawiki

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

func TestBadRequestsAreNamed(t *testing.T) {
	server, admin := start(t)
	admin.Edit("A", "a")
	admin.Edit("B", "b")
	bot := server.Address(address).Bot()
	for request, want := range map[string]string{
		"":                             "missingparam action",
		"action=parse":                 "badvalue parse",
		"action=query&format=php":      "badvalue php",
		"action=query&formatversion=3": "badvalue formatversion",
		"action=query&callback=f":      "unsupportedparam callback",
		"action=query&maxlag=soon":     "badinteger maxlag",
		"action=query&assert=user":     "assertuserfailed user",
		"action=query&assert=bot":      "assertbotfailed bot",
		"action=query&assertuser=B":    "assertnameduserfailed B",
		"action=query&titles=%%00":     "badvalue NUL",
		"action=query&unused=%%ff":     "badvalue UTF-8",
		"action=query&titles=%%zz":     "badrequest %zz",

		"action=query&list=allimages":                              "badvalue allimages",
		"action=query&prop=links":                                  "badvalue links",
		"action=query&meta=revisions":                              "badvalue revisions",
		"action=query&generator=users":                             "badvalue users",
		"action=query&generator=allpages&gapminsize=1":             "unsupportedparam gapminsize",
		"action=query&titles=A&pageids=1":                          "multisource titles",
		"action=query&pageids=x":                                   "badinteger pageids",
		"action=query&titles=" + strings.Repeat("A|", 501):         "toomanyvalues titles",
		"action=query&continue=x":                                  "badcontinue continue",
		"action=query&prop=revisions&titles=A&rvsection=0":         "unsupportedparam rvsection",
		"action=query&prop=revisions&titles=A|B&rvlimit=1":         "invalidparammix rvlimit",
		"action=query&prop=revisions&titles=A&rvstartid=999":       "badid_rvstartid rvstartid",
		"action=query&prop=revisions&titles=A&rvcontinue=x":        "badcontinue continue",
		"action=query&list=recentchanges&rcstart=x":                "badtimestamp rcstart",
		"action=query&list=recentchanges&rclimit=x":                "badinteger rclimit",
		"action=query&list=recentchanges&rccontinue=x":             "badcontinue continue",
		"action=query&list=recentchanges&rcshow=bot|!bot":          "show rcshow",
		"action=query&list=recentchanges&rcshow=oresreview":        "badvalue oresreview",
		"action=query&list=usercontribs":                           "missingparam ucuser",
		"action=query&list=usercontribs&ucuser=a[b":                "baduser ucuser",
		"action=query&list=usercontribs&ucuser=Admin&uccontinue=x": "badcontinue continue",
		"action=query&list=unreviewedpages":                        "permissiondenied unreviewedpages",
	} {
		code, word, _ := strings.Cut(want, " ")
		refused(t, bot.Call(request), code, word)
	}
	refused(t, admin.Call("action=query&assert=anon"), "assertanonfailed")
	refused(t, bot.Request(http.MethodPost, "/api.php", "application/json", `{"action": "query"}`), "badrequest", "application/json")

	harness.Equal(t, bot.Call("action=query&colour=red&maxlag=5&requestid=7").Result,
		`{"batchcomplete": true, "requestid": "7", "warnings": {"main": {"warnings": "these parameters are unknown and had no effect: colour"}}}`)
	harness.Equal(t, bot.Call("action=query&format=<&errorformat=html").Get("errors"),
		`[{"code": "badvalue", "module": "main", "html": "format=&lt; is not supported; format can be json, xml"}]`)
}

func TestOddNumbersAndTimesAreNoFaultOfTheServer(t *testing.T) {
	_, admin := start(t)
	admin.Edit("A", "a")
	for _, value := range []string{"-1", "0", "99999999999", "9223372036854775807", "9999-12-31T23:59:59Z", "0001-01-01T00:00:00Z", "", "|"} {
		for _, query := range []string{
			"pageids", "revids", "prop=revisions&titles=A&rvendid", "prop=revisions&titles=A&rvstart", "list=recentchanges&rcnamespace",
			"list=recentchanges&rcstart", "list=usercontribs&ucuserids", "list=usercontribs&ucuser=Admin&ucnamespace",
			"list=oldreviewedpages&ormaxsize", "list=oldreviewedpages&orend", "list=unreviewedpages&urfilterlevel", "list=unreviewedpages&urlimit",
		} {
			if answer := admin.Call("action=query&"+query+"=%s", value); strings.HasPrefix(answer.Code(), "internal") {
				t.Errorf("%s=%s: %s", query, value, answer.Raw)
			}
		}
	}
}

func TestBodies(t *testing.T) {
	_, admin := start(t)
	var body string
	for name, value := range map[string]string{"action": "edit", "title": "A", "text": "ä & b+c\r\nd", "token": admin.Token("csrf")} {
		body += "--B\r\nContent-Disposition: form-data; name=\"" + name + "\"\r\n\r\n" + value + "\r\n"
	}
	refused(t, admin.Request(http.MethodPost, "/w/api.php", "multipart/form-data; boundary=B", body), "badrequest", "multipart")
	ok(t, admin.Request(http.MethodPost, "/w/api.php?title=Overridden", "multipart/form-data; boundary=B", body+"--B--\r\n"))
	hasText(t, admin, "A", "ä & b+c\nd")
	ok(t, admin.Write("edit", "title=A&text=first&text=a;b"))
	hasText(t, admin, "A", "a;b")
	harness.Equal(t, admin.Call("action=query&titles=%s", "\x1fA\x1fB|C\x1fA").Get("query.pages.#.title"), `["B|C", "A"]`)
}

func TestLimitsAreThoseOfTheSettings(t *testing.T) {
	server, admin := start(t, "[limits]\ntext_bytes = 2000\nbody_bytes = 5000\nresponse_bytes = 4500\nwrites_per_minute = 6")
	long := strings.Repeat("x", 1900)
	refused(t, admin.Write("edit", "title=A&text=%s", long+long), "contenttoobig", "text_bytes")
	refused(t, admin.Write("edit", "title=A&text=%s", long+long+long), "bodytoobig", "body_bytes")
	restRefused(t, rest(admin, "A", long+long+long), 413, "bodytoobig")
	for _, title := range []string{"A", "B", "C"} {
		ok(t, admin.Write("edit", "title=%s&text=%s", title, long))
	}
	refused(t, admin.Write("edit", "title=A&appendtext=%s", long), "contenttoobig")
	ok(t, admin.Call("action=query&prop=revisions&rvprop=content&titles=A|B"))
	refused(t, admin.Call("action=query&prop=revisions&rvprop=content&titles=A|B|C"), "limitexceeded", "response_bytes")
	refused(t, admin.Call("action=query&titles=%s|%s|%s", "<"+long, ">"+long, "["+long[:700]), "limitexceeded", "response_bytes")

	// The doors share one allowance.
	bot := server.Account("Hasty").Bot()
	for range 6 {
		bot.Edit("D", "d")
	}
	refused(t, bot.Write("edit", "title=D&text=e"), "ratelimited", "writes_per_minute")
	restRefused(t, rest(bot, "D", `{"name": "Hasty"}`), 429, "ratelimited")
}
