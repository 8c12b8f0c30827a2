package mwapi

import (
	"strings"

	"github.com/stetwiki/stet/internal/mwapi/param"
)

func paramInfoModule() *module {
	return readAction("paraminfo", (*call).paramInfo, param.String("modules").Multi()).
		refusing("querymodules mainmodule pagesetmodule formatmodules").forAnyone()
}

// paramInfo is public, since clients ask for it before they log in to a private wiki.
func (c *call) paramInfo() error {
	described, seen := []object{}, map[string]bool{}
	for _, asked := range c.List("modules") {
		// A plus that was not escaped arrives as a space.
		paths := c.api.modules.matching(strings.ReplaceAll(asked, " ", "+"))
		if len(paths) == 0 {
			c.Warn("badmodule", "the module %.60q is not supported", asked)
		}
		for _, path := range paths {
			if !seen[path] {
				described = append(described, c.api.modules[path].describe())
			}
			seen[path] = true
		}
	}
	c.answer["paraminfo"] = object{"helpformat": "none", "modules": described}
	return nil
}

// matching reads a path, in which "*" stands for a module's submodules and "**" for theirs too.
func (all modules) matching(path string) []string {
	return all.paths(func(m *module) bool {
		switch strings.TrimPrefix(path, "main+") {
		case "*":
			return m.group == groupAction
		case "**":
			return m.group != ""
		case queryPath + "*", queryPath + "**":
			return m.query != nil
		}
		return m.Path == path
	})
}

func (m *module) describe() object {
	described := object{
		"name": m.name(), "path": m.Path, "prefix": m.Prefix, "parameters": m.Describe(), "templatedparameters": []object{},
	}
	if m.group != "" {
		described["group"] = m.group
	}
	described.Flag("readrights", !m.public)
	described.Flag("writerights", m.token != "" && !m.public)
	described.Flag("mustbeposted", m.posted())
	described.Flag("generator", m.generate != nil)
	return described
}
