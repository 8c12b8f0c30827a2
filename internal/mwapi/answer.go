package mwapi

import (
	"encoding/json"
	"html"
	"maps"
	"net/http"
	"strconv"
	"time"
)

// object is a JSON object in the shape of format version 2.
type object map[string]any

func (o object) add(more object) object {
	maps.Copy(o, more)
	return o
}

// flag sets a key that both format versions leave out when it is false.
func (o object) flag(key string, value bool) {
	if value {
		o[key] = true
	}
}

// child returns the object under a key, making it if need be.
func (o object) child(key string) object {
	if o[key] == nil {
		o[key] = object{}
	}
	return o[key].(object)
}

// flagsByPresence rewrites booleans as format version 1 has them: an empty string, or no key.
func flagsByPresence(o object) {
	for key, value := range o {
		switch value := value.(type) {
		case bool:
			if o[key] = ""; !value {
				delete(o, key)
			}
		case object:
			flagsByPresence(value)
		case []object:
			for _, item := range value {
				flagsByPresence(item)
			}
		}
	}
}

// style is the format version and the error format that a request asks for. The zero style is the default.
type style struct {
	modern bool
	errors string
}

// content names the key of an object's main text.
func (s style) content(key string) string {
	if s.modern {
		return key
	}
	return "*"
}

func (s style) listsErrors() bool { return s.errors != "" && s.errors != "bc" }

func (s style) message(module, code, text string) object {
	if s.errors == "html" {
		return object{"module": module, "code": code, s.content("html"): html.EscapeString(text)}
	}
	return object{"module": module, "code": code, s.content("text"): text}
}

func (s style) failure(r *refusal) object {
	if !s.listsErrors() {
		return object{"error": object{"code": r.code, "info": r.info}.add(r.details)}
	}
	message := s.message(mainModule.name, r.code, r.info)
	if r.details != nil {
		message["data"] = r.details
	}
	return object{"errors": []object{message}}
}

func (s style) warnings(warnings []warning) any {
	list, byModule, key := []object{}, object{}, s.content("warnings")
	for _, w := range warnings {
		list = append(list, s.message(w.module, w.code, w.text))
		if earlier, found := byModule.child(w.module)[key].(string); found {
			w.text = earlier + "\n" + w.text
		}
		byModule.child(w.module)[key] = w.text
	}
	if s.listsErrors() {
		return list
	}
	return byModule
}

// timestamp has whole seconds, since clients' parsers reject a fraction.
func timestamp(at time.Time) string { return at.UTC().Format(time.RFC3339) }

func expiry(at *time.Time) string {
	if at == nil {
		return "infinity"
	}
	return timestamp(*at)
}

// marshal cannot fail: an object holds only strings, integers, booleans and collections of them.
func marshal(o object) []byte {
	body, _ := json.Marshal(o)
	return body
}

func send(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Type", "application/json; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.Header().Set("Cache-Control", "no-store")
	// A client that stops reading is dropped, but a large answer gets time for a slow link.
	const patienceSeconds, slowestBytesPerSecond = 30, 32 << 10
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(time.Duration(patienceSeconds+len(body)/slowestBytesPerSecond) * time.Second))
	w.WriteHeader(status)
	_, _ = w.Write(body)
}
