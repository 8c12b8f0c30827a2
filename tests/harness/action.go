package harness

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"

	"github.com/tidwall/gjson"
)

// Bot calls api.php as one actor, and keeps its cookies.
type Bot struct {
	*Client
	Jar http.CookieJar
}

// Bot returns a client of api.php that sends the same headers, and has no cookies yet.
func (c *Client) Bot() *Bot {
	jar, err := cookiejar.New(nil)
	Must(c.site.t, err)
	return &Bot{c, jar}
}

// Answer is a JSON response.
type Answer struct {
	gjson.Result
	Status int
	Header http.Header
}

// Code is the code of the error, and empty if there is none.
func (a Answer) Code() string { return a.Get("error.code").Str }

// Request sends a request to a path on the server, exactly as it is spelled. It follows no redirect.
func (b *Bot) Request(method, path, contentType, body string) Answer {
	b.site.t.Helper()
	response, answer := b.send(method, path, contentType, body)
	if !gjson.ValidBytes(answer) {
		b.site.t.Fatalf("%s %s: status %d with a body that is not JSON: %.200s", method, path, response.StatusCode, answer)
	}
	return Answer{gjson.ParseBytes(answer), response.StatusCode, response.Header}
}

// XML is Call for an answer in XML, which must be well-formed.
func (b *Bot) XML(parameters string, args ...any) string {
	b.site.t.Helper()
	_, answer := b.send(http.MethodPost, "/api.php", formType, "format=xml&"+fill(parameters, args))
	if err := xml.Unmarshal(answer, &struct{}{}); err != nil {
		b.site.t.Fatalf("%.200s: %v in %.200s", parameters, err, answer)
	}
	return string(answer)
}

const formType = "application/x-www-form-urlencoded"

func fill(parameters string, args []any) string {
	escaped := make([]any, len(args))
	for i, arg := range args {
		escaped[i] = url.QueryEscape(fmt.Sprint(arg))
	}
	return fmt.Sprintf(parameters, escaped...)
}

// send returns the response, and its body apart.
func (b *Bot) send(method, path, contentType, body string) (http.Response, []byte) {
	t := b.site.t
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, b.site.URL+path, strings.NewReader(body))
	Must(t, err)
	if request.Header = b.Header.Clone(); contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	client := http.Client{
		Transport: b.site.http.Transport, Jar: b.Jar, Timeout: Patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	Must(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	Must(t, err)
	return *response, answer
}

// Call posts parameters, in format version 2 unless they name another. Each %s takes an argument, which is escaped.
func (b *Bot) Call(parameters string, args ...any) Answer {
	b.site.t.Helper()
	answer := b.Request(http.MethodPost, "/api.php", formType, "formatversion=2&"+fill(parameters, args))
	if answer.Status != http.StatusOK {
		b.site.t.Fatalf("%.200s: status %d", parameters, answer.Status)
	}
	return answer
}

// Token fetches a token of one kind.
func (b *Bot) Token(kind string) string {
	b.site.t.Helper()
	return b.Call("action=query&meta=tokens&type=%s", kind).Get("query.tokens." + kind + "token").Str
}

// Write is Call for an action that needs a token, which it fetches first.
func (b *Bot) Write(action, parameters string, args ...any) Answer {
	b.site.t.Helper()
	token := b.Token(cmp.Or(map[string]string{"rollback": "rollback", "patrol": "patrol", "watch": "watch"}[action], "csrf"))
	return b.Call("action=%s&token=%s&"+parameters, append([]any{action, token}, args...)...)
}

// Login fetches a login token and logs in.
func (b *Bot) Login(name, password string) Answer {
	b.site.t.Helper()
	return b.Call("action=login&lgname=%s&lgpassword=%s&lgtoken=%s", name, password, b.Token("login"))
}
