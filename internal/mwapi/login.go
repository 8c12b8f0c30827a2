package mwapi

import (
	"html"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func loginModule() *module {
	m := readAction("login", (*call).login,
		param.String("name"), param.Password("password"), param.String("domain"), param.String("token").Secret())
	return m.loggingIn("lg")
}

func (m *module) loggingIn(prefix string) *module {
	m.Prefix = prefix
	m.logsIn = true
	return m.forAnyone()
}

const bearerNeedsNoLogin = "a request with a bearer token needs no login"

// login tells of a failure in its result rather than as an error, as MediaWiki does.
func (c *call) login() error {
	result := c.answer.Child("login")
	switch token := c.Text("token"); {
	case c.bearer:
		result.Add(object{"result": "Aborted", "reason": bearerNeedsNoLogin})
	case token == "":
		result.Add(object{"result": "NeedToken", "token": c.token(tokenLogin)})
	case cookie(c.r, loginCookie) == "":
		result.Add(object{"result": "Failed", "reason": "send back the cookie that came with the login token"})
	case !sameToken(token, c.token(tokenLogin)):
		result["result"] = "WrongToken"
	default:
		// MediaWiki's bot passwords go with a name such as "Example@label".
		name, _, _ := strings.Cut(c.Text("name"), "@")
		account, err := c.startSession(c.api.Accounts.LoginAsBot(c.ctx, c.session, name, c.Text("password")))
		if loginFailures[model.CodeOf(err)] != "" {
			result.Add(object{"result": "Failed", "reason": err.Error()})
			return nil
		}
		result.Add(object{"result": "Success", "lguserid": account.ID, "lgusername": account.Name})
		return err
	}
	return nil
}

// loginFailures are MediaWiki's names for the refusals that a login tells of in its result.
var loginFailures = codes{
	model.ErrorCodeUnauthenticated: "wrongpassword", model.ErrorCodeRateLimited: "login-throttled", model.ErrorCodeForbidden: "cannotlogin",
}

// startSession takes what a login returned, and puts the token in the cookie.
func (c *call) startSession(issued *model.IssuedToken, err error) (model.User, error) {
	if err != nil {
		return model.User{}, err
	}
	session, err := c.api.wiki.Open(c.ctx, wiki.Client{Secret: issued.Secret})
	if err != nil {
		return model.User{}, err
	}
	c.setCookie(sessionCookie, issued.Secret)
	return session.Actor().User, nil
}

func clientLoginModule() *module {
	return writeAction("clientlogin", tokenLogin, (*call).clientLogin,
		param.String("returnurl"), param.Boolean("continue"), param.Option("messageformat", "wikitext", "html"),
		param.String("username").Unprefixed(), param.Password("password").Unprefixed(), param.Boolean("rememberMe").Unprefixed(),
	).refusing("requests preservestate").loggingIn("login")
}

// clientLogin takes an account's own password. It has one step, so there is never a login to continue.
func (c *call) clientLogin() error {
	c.SomeOf("continue", "returnurl")
	if c.Err != nil {
		return c.Err
	}
	fail := func(code, message string) error {
		if c.Text("messageformat") == "html" {
			message = html.EscapeString(message)
		}
		c.answer["clientlogin"] = object{"status": "FAIL", "messagecode": code, "message": message, "canpreservestate": false}
		return nil
	}
	if c.bearer {
		return fail("cannotloginnow-text", bearerNeedsNoLogin)
	}
	if c.Has("continue") {
		return fail("authmanager-authn-not-in-progress", "no login is under way; send loginreturnurl, username and password")
	}
	account, err := c.startSession(c.api.Accounts.Login(c.ctx, c.session, c.Text("username"), c.Text("password")))
	if code := loginFailures[model.CodeOf(err)]; code != "" {
		return fail(code, err.Error())
	}
	c.answer["clientlogin"] = object{"status": "PASS", "username": account.Name}
	return err
}

func logoutModule() *module { return writeAction("logout", tokenCSRF, (*call).logout).forAnyone() }

func (c *call) logout() error {
	if c.bearer {
		return refuse("cannotlogoutnow", "a bearer token has no session to end; revoke the token through /graphql")
	}
	if _, err := c.api.Accounts.Logout(c.ctx, c.session); err != nil {
		return err
	}
	c.setCookie(sessionCookie, "")
	return nil
}
