// Package site holds a wiki's language, namespaces, tags, rules and model of risk, which every server keeps in memory.
package site

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/stetwiki/stet/internal/language"
	"github.com/stetwiki/stet/internal/risk"
	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/wikitext"
	"github.com/stetwiki/stet/model"
)

// Site is the namespaces, tags and rules at one version. It never changes, so goroutines may share it.
type Site struct {
	*model.Namespaces
	spelling Spelling
	language language.Language
	syntax   *wikitext.Syntax
	version  int64
	tags     []model.Tag
	rules    []Rule
	risk     *risk.Model
}

// Rule is an enabled rule, ready to be tried.
type Rule struct {
	Name, Tag string
	Condition *rules.Condition
	Accepts   bool
}

// Of returns a site that only reads titles and wikitext.
func Of(spelling Spelling) *Site {
	s := &Site{spelling: spelling, language: spelling.language()}
	s.Namespaces = spelling.namespaces(s.language)
	s.syntax = wikitext.NewSyntax(wikitext.Words(s.language.Words), func(prefix string) bool {
		id, _ := s.Named(prefix)
		return id == model.NamespaceCategory
	})
	return s
}

// New compiles the enabled rules, and adds the software tags to the stored ones.
func New(version int64, spelling Spelling, tags []model.Tag, stored []model.Rule, riskModel *risk.Model, log *slog.Logger) *Site {
	s := Of(spelling)
	s.version = version
	s.risk = riskModel
	s.tags = slices.Concat(model.SoftwareTags, tags)
	slices.SortFunc(s.tags, func(a, b model.Tag) int { return strings.Compare(a.Name, b.Name) })
	for _, rule := range stored {
		if !rule.Enabled {
			continue
		}
		condition, err := rules.Compile(rule.Condition)
		if err != nil {
			log.Error("a rule no longer compiles and is passed over", "rule", rule.Name, "error", err)
			continue
		}
		s.rules = append(s.rules, Rule{Name: rule.Name, Tag: rule.Tag, Condition: condition, Accepts: rule.Accepts})
	}
	return s
}

// RiskModel is the one that scores edits.
func (s *Site) RiskModel() *risk.Model { return s.risk }

// Version grows whenever the namespaces, tags, rules or model of risk change.
func (s *Site) Version() int64 { return s.version }

// Language is the wiki's, and the zero value if nothing has named one.
func (s *Site) Language() language.Language { return s.language }

// Spelling is what the site was made from.
func (s *Site) Spelling() Spelling { return s.spelling }

// Rules lists the enabled rules by name.
func (s *Site) Rules() []Rule { return s.rules }

// Tags lists every tag by name.
func (s *Site) Tags() []model.Tag { return s.tags }

// Tag finds a tag by name.
func (s *Site) Tag(name string) (model.Tag, bool) {
	i, found := slices.BinarySearchFunc(s.tags, name, func(tag model.Tag, name string) int {
		return strings.Compare(tag.Name, name)
	})
	if !found {
		return model.Tag{}, false
	}
	return s.tags[i], true
}

// ManualTag finds a tag that a user names, and refuses one that is unknown or that only the server applies.
func (s *Site) ManualTag(name string) (model.Tag, error) {
	tag, known := s.Tag(name)
	switch {
	case !known:
		return tag, model.BadInput("there is no tag %.40q; create it with saveTag first", name)
	case tag.Software:
		return tag, model.BadInput("the tag %q is applied by the server only", name)
	}
	return tag, nil
}

// Cache keeps the newest Site that has been loaded.
type Cache struct {
	load    func(context.Context) (*Site, error)
	loading sync.Mutex
	newest  atomic.Pointer[Site]
}

// NewCache returns an empty cache. Load reads the site as it is now.
func NewCache(load func(context.Context) (*Site, error)) *Cache { return &Cache{load: load} }

// Newest returns what the cache holds, which may be outdated, or nil.
func (c *Cache) Newest() *Site { return c.newest.Load() }

// AtLeast returns the site at this version or a later one. Every session asks with the version that it read from
// the database, which is how a change reaches all servers at once.
func (c *Cache) AtLeast(ctx context.Context, version int64) (*Site, error) {
	if s := c.Newest(); s != nil && s.version >= version {
		return s, nil
	}
	c.loading.Lock()
	defer c.loading.Unlock()
	// Another request may have loaded it while this one waited.
	if s := c.Newest(); s != nil && s.version >= version {
		return s, nil
	}
	s, err := c.load(ctx)
	if err != nil {
		return nil, err
	}
	c.newest.Store(s)
	return s, nil
}
