package answer

import (
	"fmt"
	"html"
	"strings"
)

// Style is the format that a request asks for. The zero Style is JSON of version 1.
type Style struct {
	XML bool
	// Modern is for JSON of version 2.
	Modern bool
	// Errors is the value of errorformat.
	Errors string
}

// contentKey holds an object's main text in format version 1. XML has that as the element's text.
const contentKey = "*"

// Content names the key of an object's main text.
func (s Style) Content(key string) string {
	if s.Modern {
		return key
	}
	return contentKey
}

// Encode writes an answer, which it may change, and names the media type.
func (s Style) Encode(o Object) (body []byte, mediaType string) {
	if !s.Modern {
		flagsByPresence(o)
	}
	if s.XML {
		return encodeXML(o), "text/xml"
	}
	return JSON(o), "application/json"
}

// Refusal is an error under MediaWiki's code for it.
type Refusal struct {
	Code, Info string
	Details    Object
}

func (r *Refusal) Error() string { return r.Info }

// Refuse makes a refusal.
func Refuse(code, format string, args ...any) *Refusal {
	return &Refusal{Code: code, Info: fmt.Sprintf(format, args...)}
}

// Warning tells of something that did not stop a request. Module is a path, such as "query+info".
type Warning struct{ Module, Code, Text string }

func (s Style) listsErrors() bool { return s.Errors != "" && s.Errors != "bc" }

// Message is a refusal as one of a list.
func (s Style) Message(code, text string) Object {
	if s.Errors == "html" {
		return Object{"code": code, s.Content("html"): html.EscapeString(text)}
	}
	return Object{"code": code, s.Content("text"): text}
}

// Within adds a refusal to a part of an answer, which may be the whole.
func (s Style) Within(o Object, r *Refusal) Object {
	if !s.listsErrors() {
		return o.Add(Object{"code": r.Code, "info": r.Info})
	}
	return o.Add(s.Message(r.Code, r.Info))
}

// PartialFailure is a refusal in a list of those of one part of a request.
func (s Style) PartialFailure(r *Refusal) Object {
	if s.listsErrors() {
		return s.Message(r.Code, r.Info)
	}
	return Object{"type": "error", "code": r.Code, "message": r.Code, "params": []string{r.Info}}
}

// Failure is the answer to a request that is refused.
func (s Style) Failure(r *Refusal) Object {
	if !s.listsErrors() {
		return Object{"error": s.Within(Object{}, r).Add(r.Details)}
	}
	message := s.Within(Object{"module": "main"}, r)
	if r.Details != nil {
		message["data"] = r.Details
	}
	return Object{"errors": []Object{message}}
}

// Warnings gives a list of them, or else their texts by the module's name.
func (s Style) Warnings(warnings []Warning) any {
	if s.listsErrors() {
		var list []Object
		for _, w := range warnings {
			list = append(list, s.Message(w.Code, w.Text).Add(Object{"module": w.Module}))
		}
		return list
	}
	byModule, key := Object{}, s.Content("warnings")
	for _, w := range warnings {
		ofModule := byModule.Child(strings.TrimPrefix(w.Module, "query+"))
		if earlier, found := ofModule[key].(string); found {
			w.Text = earlier + "\n" + w.Text
		}
		ofModule[key] = w.Text
	}
	return byModule
}
