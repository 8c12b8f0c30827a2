package conformance

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
)

func TestScenariosThroughTheActionAPI(t *testing.T) {
	t.Parallel()
	replay(t, throughActionAPI)
}

func throughActionAPI(t *testing.T, p *page, s step) {
	action, parameters := actionOf(p, s)
	if action == "" {
		throughGraphQL(t, p, s)
		return
	}
	form := url.Values{}
	for name, value := range parameters {
		if value != nil && value != false {
			form.Set(name, fmt.Sprint(value))
		}
	}
	answer, result := p.actors[s.As].For(t).Bot().Write(action, strings.ReplaceAll(form.Encode(), "%", "%%")), "ok"
	switch {
	case answer.Code() != "":
		result = "error:" + answer.Code()
	case answer.Get("edit.nochange").Bool():
		result = "nochange"
	case answer.Get("edit.newrevid").Exists() || answer.Get("rollback.revid").Exists():
		result = "saved"
	}
	if result != s.Result || answer.Get("warnings").Exists() {
		t.Errorf("want %s, got %s", s.Result, answer.Raw)
	}
}

// actionOf returns no action for a step that api.php lacks.
func actionOf(p *page, s step) (string, map[string]any) {
	switch s.Do {
	case "edit":
		return "edit", map[string]any{"title": p.title, "text": s.Text, "baserevid": p.revision(s.Base), "minor": s.Minor}
	case "undo":
		return "edit", map[string]any{"title": p.title, "undo": p.revision(s.Undo), "undoafter": p.revision(s.Undoafter)}
	case "rollback":
		return "rollback", map[string]any{"title": p.title, "user": userName(s.User), "markbot": s.Markbot}
	case "review", "unreview":
		parameters := map[string]any{"revid": p.revision(s.Rev), "unapprove": s.Do == "unreview"}
		if s.Level != nil {
			parameters["flag_"+p.server.Wiki.Settings().Review.Flag.Name] = *s.Level
		}
		return "review", parameters
	case "stabilize":
		if s.Protectlevel != "" {
			return "stabilize", map[string]any{"title": p.title, "protectlevel": s.Protectlevel}
		}
		return "stabilize", map[string]any{"title": p.title, "default": s.Default, "autoreview": s.Autoreview, "review": s.Review}
	case "patrol":
		return "patrol", map[string]any{"revid": p.revision(s.Rev)}
	}
	return "", nil
}
