package mwapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// restStatuses gives the status of each refusal. Any other is a bad request.
var restStatuses = map[string]int{
	codeBadBearer:        http.StatusUnauthorized,
	"notloggedin":        http.StatusUnauthorized,
	"permissiondenied":   http.StatusForbidden,
	"blocked":            http.StatusForbidden,
	"protectedpage":      http.StatusForbidden,
	"protectednamespace": http.StatusForbidden,
	"notvisiblerev":      http.StatusForbidden,
	"crossorigin":        http.StatusForbidden,
	"missingtitle":       http.StatusNotFound,
	"invalidtitle":       http.StatusNotFound,
	"mustbeposted":       http.StatusMethodNotAllowed,
	"alreadyrolled":      http.StatusConflict,
	"bodytoobig":         http.StatusRequestEntityTooLarge,
	"ratelimited":        http.StatusTooManyRequests,
	codeInternal:         http.StatusInternalServerError,
	"limitexceeded":      http.StatusServiceUnavailable,
	"unavailable":        http.StatusServiceUnavailable,
}

// WithREST serves POST /page/{title}/rollback, and passes every other path on.
func (a *API) WithREST(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// RawPath, where it is set, tells the route's last slash from an escaped one in the title.
		rest, isPage := strings.CutPrefix(cmp.Or(r.URL.RawPath, r.URL.EscapedPath()), "/page/")
		escaped, isRollback := strings.CutSuffix(rest, "/rollback")
		title, err := url.PathUnescape(escaped)
		if !isPage || !isRollback || err != nil {
			next.ServeHTTP(w, r)
			return
		}
		if revision, err := a.restRollback(w, r, title); err != nil {
			sendRefusal(w, a.explain(r.Context(), err))
		} else {
			sendJSON(w, http.StatusOK, revision)
		}
	})
}

func sendRefusal(w http.ResponseWriter, refused *answer.Refusal) {
	status := cmp.Or(restStatuses[refused.Code], http.StatusBadRequest)
	switch status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusMethodNotAllowed:
		w.Header().Set("Allow", http.MethodPost)
	}
	sendJSON(w, status, object{"httpCode": status, "httpReason": http.StatusText(status), "errorKey": refused.Code, "message": refused.Info})
}

func sendJSON(w http.ResponseWriter, status int, o object) {
	send(w, status, answer.JSON(o), "application/json")
}

func (a *API) restRollback(w http.ResponseWriter, r *http.Request, title string) (object, error) {
	if r.Method != http.MethodPost {
		return nil, refuse("mustbeposted", "send a rollback by POST")
	}
	body, err := param.ReadBody(w, r, a.wiki.Settings().Limits)
	if err := cmp.Or(a.checkOrigin(r), err); err != nil {
		return nil, err
	}
	ctx, cancel := a.wiki.WithTimeLimit(r.Context())
	defer cancel()
	who, err := a.identify(ctx, r, false)
	if err != nil {
		return nil, err
	}
	if who.lapsed {
		return nil, refuse("notloggedin", "the session has ended; log in again")
	}
	// There is no token here. A browser sends a form to another origin unasked, but neither JSON nor a bearer token.
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != "application/json" && !who.bearer {
		return nil, refuse("badrequest", "send the body with Content-Type: application/json")
	}
	names, err := authorNames(body)
	if err != nil {
		return nil, err
	}
	revision, err := rollBack(ctx, who.session, title, names)
	if refused, ok := errors.AsType[*model.Error](err); ok && who.secret == "" && refused.Code == model.ErrorCodeForbidden && refused.Cause == "" {
		return nil, refuse("notloggedin", "%v; send a bearer token", err)
	}
	return revision, err
}

// authorNames reads the body's name and id, as the wiki spells them.
func authorNames(body []byte) (names []string, err error) {
	var author struct {
		Name *string
		ID   *json.Number
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err = cmp.Or(model.CheckString(string(body)), decoder.Decode(&author))
	if author.Name != nil {
		names = append(names, *author.Name)
	}
	if author.ID != nil {
		names = append(names, "#"+author.ID.String())
	}
	if _, more := decoder.Token(); err != nil || !errors.Is(more, io.EOF) || names == nil {
		return nil, refuse("badrequest", `the body must be a JSON object with the last editor's name or id, such as {"name": "Example"}`)
	}
	return names, nil
}

func rollBack(ctx context.Context, s *wiki.Session, title string, names []string) (object, error) {
	parsed, err := s.ReadTitle(ctx, title)
	if err != nil {
		return nil, codes{model.ErrorCodeBadInput: "invalidtitle"}.rename(err)
	}
	var author *model.User
	for _, name := range names {
		user, err := s.User(ctx, name)
		if err != nil {
			return nil, err
		}
		if len(names) > 1 && (user == nil || author != nil && user.ID != author.ID) {
			return nil, refuse("baduser", "name and id are not those of one user; give only one of them")
		}
		author = user
	}
	done, err := s.Rollback(ctx, model.RollbackInput{Title: &title, User: names[0]})
	if author == nil && model.CodeOf(err) == model.ErrorCodeAlreadyRolledBack {
		return nil, refuse("nosuchuser", "there is no user %.90q", names[0])
	}
	if err != nil {
		return nil, err
	}
	found, err := s.Revisions(ctx, []model.ID{done.RevisionID})
	saved := model.Value(found[done.RevisionID])
	return object{
		"id": done.RevisionID, "page": object{"id": done.PageID, "title": s.Site().Format(parsed)},
		"user":    object{"id": model.Optional(accountID(&s.Actor().User)), "name": s.Actor().Name},
		"comment": saved.Summary, "timestamp": timestamp(saved.CreatedAt),
		"size": saved.Content.Size(), "delta": saved.SizeDelta, "minor": saved.Minor,
	}, err
}
