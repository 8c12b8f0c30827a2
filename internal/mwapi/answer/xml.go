package answer

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
)

// itemNames has the element for each entry of a list, by the list's name, or else by its parent's and its own.
var itemNames = map[string]string{
	"errors": "error", "error/params": "param", "warnings": "warning",

	"pages": "page", "pageids": "id", "normalized": "n", "redirects": "r", "badrevids": "rev",
	"revisions": "rev", "slots": "slot", "tags": "tag", "categories": "cl", "templates": "tl",
	"protection": "pr", "restrictiontypes": "rt",

	"allpages": "p", "allrevisions": "page", "blocks": "block", "categorymembers": "cm", "configuredpages": "p",
	"embeddedin": "ei", "logevents": "item", "oldreviewedpages": "p", "recentchanges": "rc", "search": "p",
	"unreviewedpages": "p", "usercontribs": "item", "users": "user",
	"params": "param", "ids": "id", "flags": "f", "oldgroups": "g", "newgroups": "g",

	"groups": "g", "implicitgroups": "g", "groupmemberships": "groupmembership", "rights": "r", "group/rights": "permission",
	"namespaces": "ns", "namespacealiases": "ns", "extensions": "ext", "usergroups": "group", "allmessages": "message",
	"types": "type", "levels": "level", "cascadinglevels": "level", "semiprotectedlevels": "level",
	"magicwords": "magicword", "specialpagealiases": "specialpage", "aliases": "alias",

	"protections": "protection", "items": "i", "watch": "w", "tag": "result", "added": "t", "removed": "t",
	"subpages": "subpage", "subpages-talk": "subpage", "talkmove-errors": "error", "flagconfig": "tag",
	"modules": "module", "parameters": "param", "type": "t",
}

func itemName(parent, list string) string {
	// The lists of a page's actions are named for those.
	if parent == "actions" {
		return "error"
	}
	return cmp.Or(itemNames[parent+"/"+list], itemNames[list], "_v")
}

// keyAttribute holds the key of an entry of a Keyed.
func keyAttribute(list string) string {
	if list == "slots" {
		return "role"
	}
	return "_idx"
}

type xmlWriter struct{ bytes.Buffer }

// encodeXML takes an answer in format version 1.
func encodeXML(o Object) []byte {
	var w xmlWriter
	w.WriteString(`<?xml version="1.0"?>`)
	w.object("api", o)
	return w.Bytes()
}

// object has its plain values as attributes, and the others as elements.
func (w *xmlWriter) object(name string, o Object) {
	var children []string
	w.WriteString("<" + legalName(name))
	for _, key := range slices.Sorted(maps.Keys(o)) {
		switch {
		case o[key] == nil || key == contentKey:
		case isPlain(o[key]):
			w.WriteString(" " + legalName(key) + `="`)
			w.text(o[key])
			w.WriteString(`"`)
		default:
			children = append(children, key)
		}
	}
	content, hasContent := o[contentKey]
	if hasContent {
		w.WriteString(` xml:space="preserve">`)
		w.text(content)
	} else {
		w.WriteString(">")
	}
	for _, key := range children {
		w.element(name, key, o[key])
	}
	w.WriteString("</" + legalName(name) + ">")
}

func (w *xmlWriter) element(parent, name string, value any) {
	if o, isObject := value.(Object); isObject {
		w.object(name, o)
		return
	}
	w.WriteString("<" + legalName(name) + ">")
	if keyed, isKeyed := value.(Keyed); isKeyed {
		w.keyed(itemName(parent, name), keyAttribute(name), keyed)
	} else if isPlain(value) {
		w.text(value)
	} else {
		for _, item := range reflect.ValueOf(value).Seq2() {
			w.element(name, itemName(parent, name), item.Interface())
		}
	}
	w.WriteString("</" + legalName(name) + ">")
}

func (w *xmlWriter) keyed(name, attribute string, entries Keyed) {
	for _, entry := range entries {
		o, isObject := entry.Value.(Object)
		if !isObject {
			o = Object{contentKey: entry.Value}
		}
		w.object(name, Object{attribute: entry.Key}.Add(o))
	}
}

// text writes U+FFFD for a character that XML cannot hold.
func (w *xmlWriter) text(value any) { _ = xml.EscapeText(w, fmt.Append(nil, value)) }

func isPlain(value any) bool {
	kind := reflect.TypeOf(value).Kind()
	return kind != reflect.Map && kind != reflect.Slice
}

var plainName = regexp.MustCompile(`^[A-Za-z_][\w-]*$`)

// legalName spells a key that may be a client's or an operator's as MediaWiki does: "a b" becomes "_a.20.b".
func legalName(key string) string {
	// An attribute "xmlns" would move its element into another namespace.
	if plainName.MatchString(key) && key != "xmlns" {
		return key
	}
	name := "_"
	for _, r := range key {
		if plainName.MatchString("_" + string(r)) {
			name += string(r)
		} else {
			name += fmt.Sprintf(".%X.", r)
		}
	}
	return name
}
