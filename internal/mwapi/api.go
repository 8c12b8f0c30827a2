// Package mwapi serves MediaWiki's Action API and its REST rollback route. It translates requests into calls of the
// wiki's operations, and the answers and refusals into MediaWiki's.
package mwapi

import (
	"context"
	"log/slog"
	"net/http"
	"slices"

	"github.com/stetwiki/stet/internal/accounts"
	"github.com/stetwiki/stet/internal/census"
	"github.com/stetwiki/stet/internal/exporter"
	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/search"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Services are the operations beside the session's own.
type Services struct {
	Accounts *accounts.Service
	Census   *census.Service
	Export   *exporter.Service
	Search   *search.Service
}

// API serves both doors.
type API struct {
	Services
	wiki    wiki.Entrance
	log     *slog.Logger
	client  func(*http.Request) wiki.Client
	origins http.CrossOriginProtection
	modules modules
}

// New returns the API of a wiki. Client gives a request's address and bearer token.
func New(w wiki.Entrance, services Services, log *slog.Logger, client func(*http.Request) wiki.Client) *API {
	return &API{Services: services, wiki: w, log: log, client: client, modules: declareModules(w)}
}

type object = answer.Object

// call is one request to api.php.
type call struct {
	// Values are the parameters of the module that is running.
	*param.Values
	caller
	api    *API
	ctx    context.Context
	w      http.ResponseWriter
	r      *http.Request
	answer object
	style  answer.Style
	// document is set to an export that takes the answer's place.
	document []byte
}

func mainModule(actions []string) *module {
	return &module{public: true, Module: param.Module{
		Path: "main", Unsupported: "callback xslt includexmlnamespace",
		Parameters: []param.Parameter{
			param.Option("format", "json", "xml"), param.Option("formatversion", "1", "2", "latest"),
			param.Option("errorformat", "bc", "plaintext", "wikitext", "html"), param.Integer("maxlag"),
			param.Submodule("action", actions).Required(),
			param.Choice("assert", "anon", "user", "bot").TakesEmpty(), param.String("assertuser"),
			param.String("requestid"), param.Boolean("curtimestamp"), param.String("origin"),
			// These change nothing: answers are in UTF-8 and in English, and are never cached.
			param.Boolean("utf8"), param.Boolean("ascii"), param.String("uselang").Default("user"), param.String("variant"),
			param.String("errorlang").Default("uselang"), param.Boolean("errorsuselocal"),
			param.String("maxage"), param.String("smaxage"),
		},
	}}
}

// ServeAction serves api.php.
func (a *API) ServeAction(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodOptions && r.URL.Query().Get("origin") == anyOrigin {
		answerPreflight(w)
		return
	}
	c := &call{api: a, w: w, r: r, answer: object{}}
	request := &param.Request{}
	request.Fail(request.Read(w, r, a.wiki.Settings().Limits))
	c.Values = request.Enter(&a.modules["main"].Module, "")
	c.style = answer.Style{XML: c.Text("format") == "xml", Errors: c.Text("errorformat")}
	c.style.Modern = !c.style.XML && c.Text("formatversion") != "1"

	var cancel context.CancelFunc
	c.ctx, cancel = a.wiki.WithTimeLimit(r.Context())
	defer cancel()
	body, mediaType := c.encode(c.serve())
	if err := a.checkSize(len(body)); err != nil {
		body, mediaType = c.encode(err)
	}
	send(w, http.StatusOK, body, mediaType)
}

func (a *API) checkSize(bytes int) error {
	if limit := a.wiki.Settings().Limits.ResponseBytes; bytes > limit {
		return refuse("limitexceeded", "the answer is over %d bytes (limits.response_bytes); ask for less at a time", limit)
	}
	return nil
}

func (c *call) serve() (err error) {
	fromAnywhere := c.Text("origin") == anyOrigin
	if fromAnywhere {
		allowAnyOrigin(c.w)
	}
	if c.Err != nil {
		return c.Err
	}
	if c.caller, err = c.api.identify(c.ctx, c.r, fromAnywhere); err != nil {
		return err
	}
	action := c.api.modules[c.Text("action")]
	if c.lapsed && !action.logsIn {
		c.Warn("sessionlapsed", "the session has ended; log in again")
	}
	c.checkAssertions()
	c.checkMayRead(action)
	c.admit(action)
	c.enter(action, action.Prefix)
	if c.Err != nil {
		return c.Err
	}
	if err := action.run(c); err != nil {
		return err
	}
	c.WarnOfUnknown()
	return nil
}

func (c *call) checkAssertions() {
	actor := c.session.Actor()
	kind := c.Text("assert")
	holds := map[string]bool{
		"": true, "anon": !actor.IsAccount(), "user": actor.IsAccount(), "bot": actor.HasRightIgnoringGrants(model.RightBot),
	}
	if !holds[kind] {
		c.Fail(refuse("assert"+kind+"failed", "assert=%s does not hold for %s", kind, actor.Name))
	}
	if c.Has("assertuser") && !slices.Contains(c.session.Site().UserNames(c.userName("assertuser")), actor.Name) {
		c.Fail(refuse("assertnameduserfailed", "the request acts as %s, not as %.90q", actor.Name, c.Text("assertuser")))
	}
}

func (c *call) checkMayRead(m *module) {
	if !m.public {
		c.Fail(c.needRead())
	}
}

func (c *call) needRead() error {
	if err := c.session.Actor().Need(model.RightRead); err != nil {
		return refuse("readapidenied", "%v", err)
	}
	return nil
}

// admit checks the method, the origin and the token of a write.
func (c *call) admit(action *module) {
	if !action.posted() {
		return
	}
	if c.r.Method != http.MethodPost {
		c.Fail(refuse("mustbeposted", "send action=%s by POST", action.Path))
	}
	c.Fail(c.api.checkOrigin(c.r))
	c.CheckSecrets(&action.Module)
	if c.lapsed && !action.public {
		// On this code clients log in again. On badtoken they would fetch a token and write anonymously.
		c.Fail(refuse("assertuserfailed", "the session has ended, so nothing was changed; log in again"))
	}
	if action.token == "" {
		return
	}
	sent, given := c.Sent[action.Prefix+"token"]
	if !given {
		c.Fail(refuse("missingparam", "give the parameter %stoken", action.Prefix))
	} else if !sameToken(sent, c.token(action.token)) {
		c.Fail(refuse("badtoken", "this needs the %s token of this session, from action=query&meta=tokens&type=%[1]s", action.token))
	}
}

// enter makes a module the one whose parameters are read.
func (c *call) enter(m *module, prefix string) { c.Values = c.Enter(&m.Module, prefix) }

// encode writes the answer, or else the error, with the parts that every answer can have.
func (c *call) encode(err error) (body []byte, mediaType string) {
	if err != nil {
		c.answer = c.describeFailure(err)
	} else if c.document != nil {
		return c.document, "application/xml"
	}
	if id, given := c.Sent["requestid"]; given {
		c.answer["requestid"] = id
	}
	if _, given := c.Sent["curtimestamp"]; given && c.session != nil {
		c.answer["curtimestamp"] = timestamp(c.session.Now())
	}
	if len(c.Warnings) > 0 {
		c.answer["warnings"] = c.style.Warnings(c.Warnings)
	}
	return c.style.Encode(c.answer)
}

func (c *call) describeFailure(err error) object {
	refused := c.api.explain(c.r.Context(), err)
	if refused.Code == causeCodes[model.CauseBlocked] {
		refused.Details = object{"blockinfo": c.describeOwnBlock()}
	}
	c.w.Header().Set("MediaWiki-API-Error", refused.Code)
	return c.style.Failure(refused)
}
