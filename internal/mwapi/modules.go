package mwapi

import (
	"maps"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/wiki"
)

// module is an action, or a prop, list or meta of the action query. Each is declared beside its code.
type module struct {
	param.Module
	group string
	// token is the kind of token that an action needs.
	token string
	// public modules work without the right to read.
	public bool
	logsIn bool

	run   func(*call) error
	query func(*query) error
	// generate is set if a submodule can be a generator.
	generate func(*query) (generated, error)
}

// The groups of modules.
const (
	groupAction = "action"
	groupProp   = "prop"
	groupList   = "list"
	groupMeta   = "meta"
)

const queryPath = "query+"

func (m *module) name() string { return strings.TrimPrefix(m.Path, queryPath) }

func (m *module) posted() bool { return m.token != "" || m.logsIn }

// readAction declares an action that changes nothing.
func readAction(name string, run func(*call) error, parameters ...param.Parameter) *module {
	return &module{Module: param.Module{Path: name, Parameters: parameters}, group: groupAction, run: run}
}

// writeAction declares an action that needs POST and a token of this kind.
func writeAction(name, token string, run func(*call) error, parameters ...param.Parameter) *module {
	m := readAction(name, run, slices.Concat(parameters, []param.Parameter{param.Token(token)})...)
	m.token = token
	return m
}

func submodule(group, name, prefix string, run func(*query) error, parameters ...param.Parameter) *module {
	return &module{Module: param.Module{Path: queryPath + name, Prefix: prefix, Parameters: parameters}, group: group, query: run}
}

// with adds parameters that several modules have.
func (m *module) with(parameters []param.Parameter) *module {
	m.Parameters = append(m.Parameters, parameters...)
	return m
}

// refusing names MediaWiki's parameters that the module cannot honour, between spaces.
func (m *module) refusing(names string) *module {
	m.Unsupported = names
	return m
}

func (m *module) generating(generate func(*query) (generated, error)) *module {
	m.generate = generate
	return m
}

// forAnyone lets a module work without the right to read.
func (m *module) forAnyone() *module {
	m.public = true
	return m
}

// modules has every module by its path.
type modules map[string]*module

func declareModules(w wiki.Entrance) modules {
	all := modules{}
	all.add(
		categoriesModule(), categoryInfoModule(), flaggedModule(), imageInfoModule(), infoModule(), revisionsModule(), templatesModule(),

		allPagesModule(), allRevisionsModule(), blocksModule(), categoryMembersModule(), configuredPagesModule(w), embeddedInModule(),
		logEventsModule(), oldReviewedPagesModule(), recentChangesModule(), searchModule(), tagsModule(), unreviewedPagesModule(),
		userContribsModule(), usersModule(),

		allMessagesModule(), siteInfoModule(), tokensModule(), userInfoModule(),

		blockModule(), clientLoginModule(), compareModule(), deleteModule(), editModule(), flagConfigModule(), loginModule(),
		logoutModule(), moveModule(), paramInfoModule(), patrolModule(), protectModule(), reviewModule(w), revisionDeleteModule(),
		rollbackModule(), stabilizeModule(w), tagModule(), unblockModule(), undeleteModule(), watchModule(),
	)
	all.add(queryModule(all))
	all.add(mainModule(all.inGroup(groupAction)))
	return all
}

func (all modules) add(list ...*module) {
	for _, m := range list {
		all[m.Path] = m
	}
}

// paths lists the modules that are wanted, in order.
func (all modules) paths(wanted func(*module) bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(path string) bool { return !wanted(all[path]) })
}

func (all modules) inGroup(group string) []string {
	return all.paths(func(m *module) bool { return m.group == group })
}
