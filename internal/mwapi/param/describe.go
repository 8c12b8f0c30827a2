package param

import (
	"maps"
	"slices"
	"strconv"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/model"
)

// Describe lists a module's parameters as action=paraminfo does.
func (m *Module) Describe() []answer.Object {
	list := []answer.Object{}
	for _, p := range m.Parameters {
		if !p.unprefixed {
			list = append(list, p.describe().Add(answer.Object{"index": len(list) + 1}))
		}
	}
	return list
}

func (p Parameter) describe() answer.Object {
	described := answer.Object{"name": p.name, "type": p.kind, "required": p.required, "multi": p.multi}
	described.Flag("sensitive", p.secret)
	switch p.kind {
	case kindChoice:
		described["type"] = slices.Sorted(slices.Values(p.choices))
	case kindLimit:
		described.Add(answer.Object{"min": 1, "max": model.MaxFirst, "highmax": model.MaxFirst})
	}
	if p.fallback != "" {
		described["default"] = p.describeDefault()
	}
	if p.multi {
		described.Add(valueLimits())
	}
	if p.takesAll {
		described["allspecifier"] = all
	}
	if p.paths != nil {
		described["submodules"] = maps.Clone(p.paths)
	}
	if p.token != "" {
		described["tokentype"] = p.token
	}
	return described
}

func (p Parameter) describeDefault() any {
	number, err := strconv.Atoi(p.fallback)
	if err != nil || p.multi || p.kind == kindChoice {
		return p.fallback
	}
	return number
}

// valueLimits say how many values one parameter takes. Every client has the same limit.
func valueLimits() answer.Object {
	return answer.Object{"limit": model.MaxFirst, "lowlimit": model.MaxFirst, "highlimit": model.MaxFirst}
}
