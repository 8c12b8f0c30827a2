package parity

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// tree is an object of JSON, or an element of XML: its attributes, its text under "*", and its children by name.
type tree = map[string]any

func parseJSON(body string) (answer tree, err error) {
	decoder := json.NewDecoder(strings.NewReader(body))
	decoder.UseNumber()
	var value any
	err = decoder.Decode(&value)
	// PHP writes an empty object as a list.
	answer, _ = value.(tree)
	return answer, err
}

type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Text       string     `xml:",chardata"`
	Children   []element  `xml:",any"`
}

func parseXML(body string) (tree, error) {
	var root element
	err := xml.Unmarshal([]byte(body), &root)
	return root.tree(), err
}

func (e element) tree() tree {
	t := tree{}
	for _, attribute := range e.Attributes {
		if attribute.Name.Local != "space" {
			t[attribute.Name.Local] = attribute.Value
		}
	}
	if e.Text != "" {
		t["*"] = e.Text
	}
	for _, child := range e.Children {
		name, value := child.XMLName.Local, child.tree()
		// A review's params go by number.
		if name == "param" && value["_idx"] != nil {
			t[value["_idx"].(string)] = value["*"]
			continue
		}
		siblings, _ := t[name].([]any)
		t[name] = append(siblings, value)
	}
	return t
}

// find returns some value that has this key, or nil.
func find(value any, key string) any {
	var children []any
	switch value := value.(type) {
	case tree:
		if found, has := value[key]; has {
			return found
		}
		children = slices.Collect(maps.Values(value))
	case []any:
		children = value
	}
	for _, child := range children {
		if found := find(child, key); found != nil {
			return found
		}
	}
	return nil
}

// difference is a place where the answers differ. A value that one of them lacks is nil.
type difference struct {
	path       []string
	stet, peer any
}

// idPairs has, for each kind of id, MediaWiki's for Stet's and the other way round. The numbers differ, but must
// always name the same things.
type idPairs map[string]string

var idKinds = map[string]*regexp.Regexp{
	"page":     regexp.MustCompile(`\.(pageid|logpage|fromid|toid|page\._idx)$`),
	"revision": regexp.MustCompile(`(revid|parentid|curid|previd|compare\.(prev|next)|params\.[01])$`),
	"entry":    regexp.MustCompile(`logid$`),
	"block":    regexp.MustCompile(`(block|blocks)\.id$|blockid$`),
	"change":   regexp.MustCompile(`rcid$`),
	"item":     regexp.MustCompile(`\.(ids(\.id\.\*)?|items\.(i\.)?id)$`),
}

func (ids idPairs) same(kind, ours, theirs string) bool {
	// A hidden item may be a revision or an entry.
	if kind == "item" {
		return ids["revision of Stet "+ours] == theirs || ids["entry of Stet "+ours] == theirs
	}
	if ours == "0" || theirs == "0" || ours[0] == '-' {
		return ours == theirs || ours[0] == '-' && theirs[0] == '-'
	}
	ourKey, theirKey := kind+" of Stet "+ours, kind+" of MediaWiki "+theirs
	if ids[ourKey] == "" && ids[theirKey] == "" {
		ids[ourKey] = theirs
		ids[theirKey] = ours
	}
	return ids[ourKey] == theirs
}

var (
	// ownWording matches the paths of messages, tokens and cursors, which need only be there.
	ownWording = regexp.MustCompile(`(\.info|\.invalidreason|clientlogin\.message|^\.login\.reason|token|continue\.(\w+\.)?\w+(continue|start))$|` +
		`(errors?|warnings?|actions\.\w+)\.(\w+\.)?(\*|text|html|warnings)$`)
	// presentTime matches the times that the wikis' clocks gave. Those that the steps name are in 2099.
	presentTime = regexp.MustCompile(`^20[0-8]\d(-\d\d-\d\dT[\d:]{8}Z|\d{10})$`)
)

func (ids idPairs) compare(path []string, ours, theirs any) (found []difference) {
	ours, theirs = inCommonOrder(path, ours), inCommonOrder(path, theirs)
	ourTree, isTree := ours.(tree)
	theirTree, isTheirsTree := theirs.(tree)
	ourList, isList := ours.([]any)
	theirList, isTheirsList := theirs.([]any)
	switch {
	case isTree && isTheirsTree:
		nameLinkToHelp(theirTree)
		keys := slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Keys(ourTree)), slices.Collect(maps.Keys(theirTree)))))
		for _, key := range slices.Compact(keys) {
			found = append(found, ids.compare(append(slices.Clip(path), key), ourTree[key], theirTree[key])...)
		}
	case isList && isTheirsList && len(ourList) == len(theirList):
		for i := range ourList {
			found = append(found, ids.compare(path, ourList[i], theirList[i])...)
		}
	case !ids.sameValue("."+strings.Join(path, "."), ours, theirs):
		found = []difference{{path: path, stet: ours, peer: theirs}}
	}
	return found
}

func (ids idPairs) sameValue(path string, ours, theirs any) bool {
	if reflect.TypeOf(ours) != reflect.TypeOf(theirs) {
		return false
	}
	ourText, theirText := fmt.Sprint(ours), fmt.Sprint(theirs)
	if ours == nil || reflect.TypeOf(ours).Kind() != reflect.String {
		return ourText == theirText
	}
	for kind, paths := range idKinds {
		if paths.MatchString(path) {
			return ids.same(kind, ourText, theirText)
		}
	}
	return ourText == theirText || ownWording.MatchString(path) || presentTime.MatchString(ourText) && presentTime.MatchString(theirText)
}

// nameLinkToHelp gives that its name from format version 2, where the other formats have it as an error's main text.
func nameLinkToHelp(t tree) {
	if text, _ := t["*"].(string); strings.Contains(text, "api.php for API usage") {
		t["docref"] = text
		delete(t, "*")
	}
}

func hasIDsForKeys(t tree) bool {
	_, notNumber := strconv.Atoi(slices.Min(append(slices.Collect(maps.Keys(t)), "none")))
	return notNumber == nil
}

// unordered matches the paths of lists whose order MediaWiki leaves open.
var unordered = regexp.MustCompile(`^(query\.(pages(\.page)?|users(\.user)?|normalized(\.n)?|redirects(\.r)?)|watch(\.w)?|.*groups(\.g)?)$`)

// inCommonOrder sorts such a list. It makes one of the pages that format version 1 has by id.
func inCommonOrder(path []string, value any) any {
	joined := strings.Join(path, ".")
	if byID, isTree := value.(tree); isTree && joined == "query.pages" && hasIDsForKeys(byID) {
		value = slices.Collect(maps.Values(byID))
	}
	list, isList := value.([]any)
	if !isList || !unordered.MatchString(joined) {
		return value
	}
	name := func(item any) string {
		if t, isTree := item.(tree); isTree {
			return fmt.Sprint(t["title"], t["name"], t["from"], t["*"])
		}
		return fmt.Sprint(item)
	}
	return slices.SortedStableFunc(slices.Values(list), func(a, b any) int { return strings.Compare(name(a), name(b)) })
}
