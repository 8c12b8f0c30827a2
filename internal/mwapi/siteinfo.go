package mwapi

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

const (
	// followedRelease is the one whose answers these follow. Clients choose their parameters by it.
	followedRelease = "MediaWiki 1.39.17"
	// defaultLanguage is that of a wiki which has named none.
	defaultLanguage = "en"
	// titleCharacters is a character class that clients check titles with.
	titleCharacters = ` %!"$&'()*,\-.\/0-9:;=?@A-Z\\^_` + "`" + `a-z~\x80-\xFF+`
	mainPage        = "Main Page"
)

// siteParts write each value of siprop.
var siteParts = map[string]func(*query) any{
	"general": (*query).general, "namespaces": (*query).namespaces, "namespacealiases": (*query).namespaceAliases,
	"usergroups": (*query).userGroups, "statistics": (*query).statistics, "magicwords": (*query).magicWords,
	"restrictions": func(*query) any {
		return object{
			"types": protectedActions, "levels": protectionLevels, "cascadinglevels": []string{}, "semiprotectedlevels": []string{"autoconfirmed"},
		}
	},
	// Clients use the review modules only if they find this name.
	"extensions": func(*query) any {
		return []object{{"type": "specialpage", "name": "FlaggedRevs", "description": "Stet's own review, under FlaggedRevs' modules"}}
	},
	"rightsinfo": func(*query) any { return object{"url": "", "text": ""} },
	// The console leads from this one to its list of pages.
	"specialpagealiases": func(*query) any { return []object{{"realname": "Prefixindex", "aliases": []string{"PrefixIndex"}}} },
	"interwikimap":       none, "fileextensions": none, "skins": none, "extensiontags": none, "functionhooks": none,
}

// none lists something of which Stet has none.
func none(*query) any { return []object{} }

func siteInfoModule() *module {
	return submodule(groupMeta, "siteinfo", "si", (*query).siteInfo,
		param.Choice("prop", slices.Sorted(maps.Keys(siteParts))...).Multi().Default("general"), param.Choice("filteriw", "local", "!local"))
}

func (q *query) siteInfo() error {
	for _, part := range q.List("prop") {
		q.result[part] = siteParts[part](q)
	}
	return nil
}

func (q *query) general() any {
	site, settings := q.session.Site(), q.session.Settings()
	scriptPath := strings.TrimSuffix(q.r.URL.Path, "/api.php")
	return object{
		"sitename": settings.Server.SiteName, "mainpage": mainPage, "generator": followedRelease, "wikiid": "stet",
		"base": q.url(readPath, mainPage), "server": q.server(), "servername": (&url.URL{Host: q.r.Host}).Hostname(),
		"articlepath": readPath + "$1", "scriptpath": scriptPath, "variantarticlepath": false, "mainpageisdomainroot": false,
		"lang": cmp.Or(site.Language().Code, defaultLanguage), "rtl": site.Language().RightToLeft, "fallback": []object{},
		"case": letterCase(site.Get(model.NamespaceMain)), "legaltitlechars": titleCharacters, "invalidusernamechars": "@:>=",
		"writeapi": true, "readonly": false, "misermode": false, "maxarticlesize": settings.Limits.TextBytes,
		"timezone": "UTC", "timeoffset": 0, "time": timestamp(q.session.Now()),
		// Stet renders no wikitext and keeps no files.
		"langconversion": false, "linkconversion": false, "titleconversion": false, "interwikimagic": false,
		"linkprefix": "", "linkprefixcharset": "", "linktrail": "/^()(.*)$/sD", "magiclinks": object{"ISBN": false, "PMID": false, "RFC": false},
		"uploadsenabled": false, "thumblimits": object{}, "imagelimits": object{},
	}
}

func letterCase(namespace model.Namespace) string {
	if namespace.CaseSensitive {
		return "case-sensitive"
	}
	return "first-letter"
}

func (q *query) namespaces() any {
	canonical := map[int]string{model.NamespaceMedia: "Media", model.NamespaceSpecial: "Special"}
	for _, namespace := range model.StandardNamespaces() {
		canonical[namespace.ID] = namespace.Name
	}
	settings := q.session.Settings()
	var namespaces answer.Keyed
	for _, namespace := range q.session.Site().AllWithVirtual() {
		entry := object{
			"id": namespace.ID, "case": letterCase(namespace), q.style.Content("name"): namespace.Name, "nonincludable": false,
			"subpages": namespace.Subpages, "content": slices.Contains(settings.Trust.ContentNamespaces, namespace.ID),
		}
		if namespace.ID != model.NamespaceMain {
			entry["canonical"] = cmp.Or(canonical[namespace.ID], namespace.Name)
		}
		id := strconv.Itoa(namespace.ID)
		if level := settings.NamespaceProtection[id]; level != "" {
			entry["namespaceprotection"] = model.RightFor(level)
		}
		namespaces = namespaces.With(id, entry)
	}
	return namespaces
}

func (q *query) namespaceAliases() any {
	aliases := []object{}
	for _, namespace := range q.session.Site().AllWithVirtual() {
		for _, alias := range namespace.Aliases {
			aliases = append(aliases, object{"id": namespace.ID, q.style.Content("alias"): alias})
		}
	}
	return aliases
}

func (q *query) userGroups() any {
	groups, err := q.api.Accounts.Groups(q.session)
	q.Fail(err)
	var entries []object
	for _, group := range groups {
		entries = append(entries, object{"name": group.Name, "rights": withImplied(group.Rights)})
	}
	return entries
}

func (q *query) statistics() any {
	census, err := q.api.Census.Take(q.ctx, q.session)
	q.Fail(err)
	return object{
		"pages": census.Pages, "articles": census.ContentPages, "edits": census.Revisions, "images": 0,
		"users": census.Accounts, "admins": census.Sysops,
	}
}

// magicWords has the one word that changes what Stet makes of a page.
func (q *query) magicWords() any {
	return []object{{"name": "redirect", "aliases": q.session.Site().Syntax().RedirectWords(), "case-sensitive": false}}
}

// messages are those by which clients join the words of their summaries. Stet has no others.
var messages = map[string]string{
	"and": " and", "colon-separator": ": ", "comma-separator": ", ", "semicolon-separator": "; ", "word-separator": " ",
}

func allMessagesModule() *module {
	// The messages are the same in every language.
	return submodule(groupMeta, "allmessages", "am", (*query).allMessages, param.String("messages").Multi().Default("*"), param.String("lang")).
		refusing("prop enableparser nocontent includelocal args filter customised from to title prefix")
}

func (q *query) allMessages() error {
	names := q.List("messages")
	if slices.Contains(names, "*") {
		names = slices.Sorted(maps.Keys(messages))
	}
	var entries []object
	for _, name := range names {
		normal := strings.ToLower(asKey(name))
		entry := object{"name": name, "normalizedname": normal}
		if text, found := messages[normal]; found {
			entry[q.style.Content("content")] = text
		} else {
			entry["missing"] = true
		}
		entries = append(entries, entry)
	}
	q.list(entries)
	return nil
}
