package mwapi

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

const (
	// sessionCookie holds the secret of the token that a login issued.
	sessionCookie = "stet_session"
	// loginCookie holds a random value that ties a login token to one client.
	loginCookie = "stet_login"
	// tokenSuffix ends every token of MediaWiki's, and is the whole of an anonymous one.
	tokenSuffix = `+\`
)

// The kinds of token.
const (
	tokenCSRF     = "csrf"
	tokenLogin    = "login"
	tokenPatrol   = "patrol"
	tokenRollback = "rollback"
	tokenWatch    = "watch"
)

// caller is who sent a request.
type caller struct {
	session *wiki.Session
	// secret is from the Authorization header if bearer is set, and otherwise from the cookie.
	secret string
	bearer bool
	// lapsed is set for a cookie that no longer works. The session is then anonymous, and must not write.
	lapsed bool
}

// identify passes over the cookie of a request that a page of any origin may have sent.
func (a *API) identify(ctx context.Context, r *http.Request, fromAnywhere bool) (who caller, err error) {
	client := a.client(r)
	who.bearer = client.Secret != ""
	if !who.bearer && !fromAnywhere {
		client.Secret = cookie(r, sessionCookie)
	}
	who.secret = client.Secret
	who.session, err = a.wiki.Open(ctx, client)
	who.lapsed = !who.bearer && model.CodeOf(err) == model.ErrorCodeUnauthenticated
	// Logging in again starts with reads, which carry the old cookie.
	if who.lapsed {
		who.session, err = a.wiki.Open(ctx, wiki.Client{Address: client.Address})
	}
	return who, err
}

// cookie differs from Request.Cookie in keeping a malformed value, whose sender must not pass for anonymous.
func cookie(r *http.Request, name string) string {
	for pair := range strings.SplitSeq(strings.Join(r.Header.Values("Cookie"), ";"), ";") {
		if value, found := strings.CutPrefix(strings.TrimSpace(pair), name+"="); found && value != "" {
			return value
		}
	}
	return ""
}

// setCookie removes the cookie if the value is empty. It sets no expiry, or a client would drop the cookie one day
// and go on anonymously.
func (c *call) setCookie(name, value string) {
	set := &http.Cookie{
		Name: name, Value: value, Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode,
		Secure: isSecure(c.r),
	}
	if value == "" {
		set.MaxAge = -1
	}
	http.SetCookie(c.w, set)
}

// deriveToken needs nothing but the client's own secret, so every server agrees on it.
func deriveToken(secret, kind string) string {
	if secret == "" {
		return tokenSuffix
	}
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(kind))
	return hex.EncodeToString(mac.Sum(nil)[:20]) + tokenSuffix
}

func sameToken(given, want string) bool { return hmac.Equal([]byte(given), []byte(want)) }

func (c *call) token(kind string) string {
	if kind != tokenLogin {
		return deriveToken(c.secret, kind)
	}
	nonce := cookie(c.r, loginCookie)
	if nonce == "" {
		nonce = rand.Text()
		c.setCookie(loginCookie, nonce)
	}
	return deriveToken(nonce, kind)
}

func tokensModule() *module {
	// Clients ask for all kinds at once, also for those of actions that are not here.
	kinds := param.Choice("type", tokenCSRF, tokenLogin, tokenPatrol, tokenRollback, tokenWatch, "createaccount", "userrights")
	return submodule(groupMeta, "tokens", "", (*query).tokens, kinds.Multi().TakesAll().Default(tokenCSRF)).forAnyone()
}

func (q *query) tokens() error {
	tokens := q.result.Child("tokens")
	if q.Sent["origin"] == anyOrigin && !q.bearer {
		// With an anonymous token, a client that is logged in would write under its address.
		q.Warn("tokens-origin", "there are no tokens for a request with origin=*")
		return nil
	}
	for _, kind := range q.List("type") {
		tokens[kind+"token"] = q.token(kind)
	}
	return nil
}
