package mwapi

import (
	"maps"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// accountParts are what both userinfo and users can say.
const accountParts = "blockinfo groups groupmemberships implicitgroups rights editcount"

// impliedRights are those of MediaWiki's that come with one of Stet's. Clients look for them before they act.
var impliedRights = map[model.Right][]string{
	model.RightEdit:           {"createpage", "createtalk", "writeapi", "editmywatchlist"},
	model.RightMove:           {"move-subpages", "suppressredirect"},
	model.RightChangeTags:     {"applychangetags"},
	model.RightDelete:         {"undelete"},
	model.RightDeleteRevision: {"deletelogentry"},
	model.RightDeletedText:    {"deletedhistory"},
	model.RightBlock:          {"unblock"},
}

func withImplied[R ~string](rights []R) []string {
	all := []string{}
	for _, right := range rights {
		all = append(all, string(right))
		all = append(all, impliedRights[model.Right(right)]...)
	}
	return all
}

// describeRights writes what an actor may do, and by which groups.
func (q *query) describeRights(actor *policy.Actor, parts param.Set) object {
	memberships := []object{}
	for _, membership := range actor.Memberships {
		if !model.Expired(membership.ExpiresAt, q.session.Now()) {
			memberships = append(memberships, object{"group": membership.Group, "expiry": expiry(membership.ExpiresAt, neverInLists)})
		}
	}
	return picked(parts, object{
		"groups": actor.Groups, "groupmemberships": memberships, "implicitgroups": actor.Groups[:len(actor.Groups)-len(memberships)],
		"rights": withImplied(actor.Rights()), "editcount": actor.EditCount,
	})
}

func userInfoModule() *module {
	return submodule(groupMeta, "userinfo", "ui", (*query).userInfo,
		param.Parts("prop", "", accountParts+" hasmsg registrationdate ratelimits")).forAnyone()
}

func (q *query) userInfo() error {
	parts, actor := q.Set("prop"), q.session.Actor()
	info := q.result.Child("userinfo").Add(q.describeRights(actor, parts)).Add(object{"id": accountID(&actor.User), "name": actor.Name})
	info.Flag("anon", !actor.IsAccount())
	if parts["blockinfo"] {
		info.Add(q.describeOwnBlock())
	}
	if parts["hasmsg"] {
		info["messages"] = false
	}
	if parts["registrationdate"] && actor.RegisteredAt != nil {
		info["registrationdate"] = timestamp(*actor.RegisteredAt)
	}
	if parts["ratelimits"] {
		info["ratelimits"] = q.describeRateLimits()
	}
	return nil
}

// describeRateLimits gives the one limit, which is on all writes together, as that on edits.
func (q *query) describeRateLimits() object {
	actor, hits := q.session.Actor(), q.session.Settings().Limits.WritesPerMinute
	if hits == 0 || actor.HasRightIgnoringGrants(model.RightNoRateLimit) {
		return object{}
	}
	counted := "ip"
	if actor.IsAccount() {
		counted = "user"
	}
	return object{"edit": object{counted: object{"hits": hits, "seconds": 60}}}
}

func usersModule() *module {
	return submodule(groupList, "users", "us", (*query).users,
		param.Parts("prop", "", accountParts+" registration emailable gender"), param.String("users").Multi(), param.Integer("userids").Multi())
}

func (q *query) users() error {
	q.AtMostOneOf("users", "userids")
	var entries []object
	found := map[*model.User]object{}
	add := func(user *model.User, otherwise object) {
		if user.IsAccount() {
			found[user] = q.describeAccount(user)
			otherwise = found[user]
		}
		entries = append(entries, otherwise)
	}
	for _, value := range q.List("users") {
		name := q.session.Site().UserName(q.withoutUserPrefix(value))
		if _, illegal := model.CheckAccountName(name); illegal != nil {
			add(&model.User{}, object{"name": value, "invalid": true})
		} else {
			add(q.findUser(value), object{"name": name, "missing": true})
		}
	}
	for _, id := range q.IDs("userids") {
		add(q.findUser("#"+max(id, 0).String()), object{"userid": id, "missing": true})
	}
	q.list(entries)
	if q.Set("prop")["blockinfo"] {
		return q.addBlocks(found)
	}
	return nil
}

func (q *query) describeAccount(user *model.User) object {
	parts := q.Set("prop")
	entry := picked(parts, object{"registration": nil, "emailable": false, "gender": "unknown"})
	if parts["registration"] && user.RegisteredAt != nil {
		entry["registration"] = timestamp(*user.RegisteredAt)
	}
	withAllGrants := q.session.Policy().NewActor(*user, model.AllGrant, nil, q.session.Now())
	return entry.Add(q.describeRights(withAllGrants, parts)).Add(object{"userid": user.ID, "name": user.Name})
}

func (q *query) addBlocks(entries map[*model.User]object) error {
	blocks, err := q.session.Blocks(q.ctx, slices.Collect(maps.Keys(entries)))
	if err != nil {
		return err
	}
	described, err := q.describeBlocks(slices.Collect(maps.Values(blocks)))
	for user, block := range blocks {
		entries[user].Add(described[block.Target])
	}
	return err
}
