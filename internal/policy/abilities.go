package policy

import (
	"slices"

	"github.com/stetwiki/stet/model"
)

// Abilities says what an actor may do on a page.
type Abilities struct {
	Edit, Rollback, Stabilize bool
	Move, Protect             bool
	Delete, Undelete          bool
	Patrol, Hide, Tag         bool
	ReviewLevel               int
}

// Abilities goes by rights, grants, blocks and protection. An operation may still refuse for what it is asked to do.
func (p *Policy) Abilities(a *Actor, page *model.Page) Abilities {
	if a.Block != nil {
		return Abilities{}
	}
	if page.Deleted {
		return Abilities{Undelete: a.Can(model.RightDelete)}
	}
	return Abilities{
		Edit:        p.MayEdit(a, page) == nil,
		Rollback:    p.MayRollBack(a, page) == nil,
		Stabilize:   p.MayStabilize(a, page) == nil,
		Move:        p.MayMove(a, page, page.Title, true) == nil,
		Protect:     a.Can(model.RightProtect),
		Delete:      a.Can(model.RightDelete),
		Patrol:      p.MayPatrol(a, page, &model.Revision{Origin: model.OriginEdit}) == nil,
		Hide:        a.Can(model.RightDeleteRevision),
		Tag:         p.MayTag(a, page, nil) == nil && (a.Can(model.RightChangeTags) || a.Can(model.RightProblemTags)),
		ReviewLevel: p.MaxLevel(a, page),
	}
}

// GroupsManagedBy lists the groups that the actor may add accounts to.
func (p *Policy) GroupsManagedBy(a *Actor) []string {
	return slices.DeleteFunc(p.AssignableGroups(), func(group string) bool { return a.Block != nil || p.MayManageGroup(a, group) != nil })
}
