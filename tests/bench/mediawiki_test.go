package bench

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// mediaWiki is a throwaway wiki on loopback that trusts 127.0.0.1 as a proxy. with-mediawiki.sh makes one.
type mediaWiki struct {
	api              string
	sysop, anonymous *http.Client
	tokens           gjson.Result
}

// loginToMediaWiki returns nil unless MEDIAWIKI_PORT and MEDIAWIKI_LOGIN, a sysop's NAME:PASSWORD, are set.
func loginToMediaWiki(b *testing.B) *mediaWiki {
	port := os.Getenv("MEDIAWIKI_PORT")
	if port == "" {
		return nil
	}
	jar, _ := cookiejar.New(nil)
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	b.Cleanup(transport.CloseIdleConnections)
	m := &mediaWiki{
		api:   "http://127.0.0.1:" + port + "/api.php",
		sysop: &http.Client{Transport: transport, Jar: jar}, anonymous: &http.Client{Transport: transport},
	}
	name, password, _ := strings.Cut(os.Getenv("MEDIAWIKI_LOGIN"), ":")
	token, err := m.call("", "query.tokens.logintoken", "action=query", "meta=tokens", "type=login")
	if err == nil {
		_, err = m.call("", "login.lguserid", "action=login", "lgname="+name, "lgpassword="+password, "lgtoken="+token.Str)
	}
	if err == nil {
		m.tokens, err = m.call("", "query.tokens", "action=query", "meta=tokens", "type=csrf|rollback")
	}
	if err != nil {
		b.Fatal(err)
	}
	return m
}

// call returns one value of the answer, which must be there.
func (m *mediaWiki) call(address, path string, parameters ...string) (value gjson.Result, err error) {
	form := url.Values{"format": {"json"}, "formatversion": {"2"}}
	for _, parameter := range parameters {
		name, value, _ := strings.Cut(parameter, "=")
		form.Set(name, value)
	}
	request, err := http.NewRequest(http.MethodPost, m.api, strings.NewReader(form.Encode()))
	if err != nil {
		return value, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	client := m.sysop
	if address != "" {
		client = m.anonymous
		request.Header.Set("X-Forwarded-For", address)
	}
	response, err := client.Do(request)
	if err != nil {
		return value, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if value = gjson.GetBytes(body, path); err == nil && !value.Exists() {
		err = fmt.Errorf("MediaWiki answered %.500s", body)
	}
	return value, err
}

func (m *mediaWiki) edit(title, text, address string) (string, error) {
	token := m.tokens.Get("csrftoken").Str
	if address != "" {
		token = `+\`
	}
	id, err := m.call(address, "edit.newrevid", "action=edit", "title="+title, "text="+text, "token="+token)
	return id.Raw, err
}

func (m *mediaWiki) undo(title, revision string) error {
	_, err := m.call("", "edit.newrevid", "action=edit", "title="+title, "undo="+revision, "token="+m.tokens.Get("csrftoken").Str)
	return err
}

func (m *mediaWiki) rollback(title, address string) error {
	_, err := m.call("", "rollback.revid", "action=rollback", "title="+title, "user="+address, "token="+m.tokens.Get("rollbacktoken").Str)
	return err
}

func (m *mediaWiki) history(title string) (int, error) {
	count, err := m.call("", "query.pages.0.revisions.#", "action=query", "titles="+title, "prop=revisions", "rvlimit=50",
		"rvprop=ids|timestamp|comment|size|tags|user")
	return int(count.Int()), err
}

func (m *mediaWiki) read(title string) (string, error) {
	text, err := m.call("", "query.pages.0.revisions.0.slots.main.content", "action=query", "titles="+title, "prop=revisions",
		"rvprop=ids|content", "rvslots=main")
	return text.Str, err
}

func (m *mediaWiki) diff(from, to string) (string, error) {
	body, err := m.call("", "compare.body", "action=compare", "fromrev="+from, "torev="+to)
	return body.Str, err
}
