package parity

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/tests/harness"
	"github.com/stetwiki/stet/tests/peer"
)

// step is one line of a file in testdata: who sends it, perhaps ">name=key" to keep a value of the answer, and the
// parameters. In those, {name} stands for a kept value or for a token. The line "wait" lets both wikis catch up.
type step struct {
	who, keepAs, keepKey, parameters string
}

func readSteps(t *testing.T, name string) (steps []step) {
	text, err := os.ReadFile("testdata/" + name + ".txt")
	harness.Must(t, err)
	for line := range strings.Lines(string(text)) {
		var s step
		s.who, s.parameters, _ = strings.Cut(strings.TrimSpace(line), " ")
		if s.who == "" || s.who == "#" {
			continue
		}
		if rest, keeps := strings.CutPrefix(s.parameters, ">"); keeps {
			var kept string
			kept, s.parameters, _ = strings.Cut(rest, " ")
			s.keepAs, s.keepKey, _ = strings.Cut(kept, "=")
		}
		steps = append(steps, s)
	}
	return steps
}

// modules are the action and the submodules that the step uses.
func (s step) modules() (names []string) {
	values, _ := url.ParseQuery(s.parameters)
	groups := []string{"action"}
	if values.Get("action") == "query" {
		groups = append(groups, "prop", "list", "meta", "generator")
	}
	for _, group := range groups {
		names = append(names, strings.Split(values.Get(group), "|")...)
	}
	return names
}

// wiki is either one, with a client for each sender.
type wiki struct {
	t       *testing.T
	url     string
	clients map[string]*http.Client
	kept    map[string]string
}

func newWiki(t *testing.T, address string) *wiki {
	kept := map[string]string{"password": peer.Password, "long": strings.Repeat("é", 501)}
	return &wiki{t: t, url: address + "/api.php", clients: map[string]*http.Client{}, kept: kept}
}

var placeholder = regexp.MustCompile(`\{[a-z]\w*\}`)

// send posts parameters. Whoever has not logged in comes from one address.
func (w *wiki) send(who, parameters string) string {
	w.t.Helper()
	parameters = placeholder.ReplaceAllStringFunc(parameters, func(name string) string {
		return url.QueryEscape(w.valueOf(who, strings.Trim(name, "{}")))
	})
	if w.clients[who] == nil {
		jar, err := cookiejar.New(nil)
		harness.Must(w.t, err)
		w.clients[who] = &http.Client{Jar: jar, Transport: &http.Transport{}, Timeout: 4 * harness.Patience}
	}
	request, err := http.NewRequestWithContext(w.t.Context(), http.MethodPost, w.url, strings.NewReader(parameters))
	harness.Must(w.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("X-Forwarded-For", "192.0.2.7")
	response, err := w.clients[who].Do(request)
	harness.Must(w.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	harness.Must(w.t, err)
	return string(body)
}

func (w *wiki) valueOf(who, name string) string {
	if value := cmp.Or(w.kept[name], w.kept[who+name]); value != "" {
		return value
	}
	token := gjson.Get(w.send(who, "format=json&action=query&meta=tokens&type="+name), "query.tokens."+name+"token").Str
	if token == "" {
		w.t.Fatalf("{%s} is neither a kept value nor a token", name)
	}
	if name != "login" {
		w.kept[who+name] = token
	}
	return token
}

// ask sends a step, and returns the answer as a tree.
func (w *wiki) ask(s step, format, next string) tree {
	w.t.Helper()
	body := w.send(s.who, format+"&"+s.parameters+next)
	parse := parseJSON
	if format == "format=xml" {
		parse = parseXML
	}
	answer, err := parse(body)
	if err != nil {
		w.t.Fatalf("%s: %v in %.500s", s.parameters, err, body)
	}
	if s.keepAs != "" {
		w.kept[s.keepAs] = fmt.Sprint(find(answer, s.keepKey))
	}
	return answer
}

// continuation has the parameters that go on with an answer, if any.
func continuation(answer tree) (parameters string) {
	next := answer["continue"]
	if elements, isXML := next.([]any); isXML {
		next = elements[0]
	}
	values, _ := next.(tree)
	for name, value := range values {
		parameters += "&" + name + "=" + url.QueryEscape(fmt.Sprint(value))
	}
	return parameters
}
