package mwapi

import (
	"net/netip"

	"github.com/stetwiki/stet/internal/accounts"
	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

func blockModule() *module {
	return writeAction("block", tokenCSRF, (*call).block,
		param.User("user"), param.Integer("userid"), param.String("expiry").Default("never"), param.String("reason"),
		param.Boolean("anononly"), param.Boolean("reblock"),
		// Every block stops new accounts, and there is no email. The other two get a warning.
		param.Boolean("nocreate"), param.Boolean("noemail"), param.Boolean("autoblock"), param.Boolean("allowusertalk"),
	).refusing("hidename watchuser watchlistexpiry partial pagerestrictions namespacerestrictions tags")
}

func (c *call) block() error {
	c.OneOf("user", "userid")
	c.Fail(c.session.Actor().Need(model.RightBlock))
	target := c.readBlockTarget()
	earlier := c.blockOf(target.Name)
	if earlier != nil && !c.Has("reblock") {
		c.Fail(refuse("alreadyblocked", "%s is blocked already; add reblock to replace the block", target.Name))
	}
	if c.Err != nil {
		return c.Err
	}
	block, err := c.api.Accounts.Block(c.ctx, c.session, accounts.NewBlock{
		Target: target.Name, Reason: c.summary("reason"), Expiry: c.expiry(), Accounts: !target.IsAccount() && !c.Has("anononly"),
	})
	if err != nil {
		return expiryCodes.rename(err)
	}
	for _, name := range c.Given("autoblock", "allowusertalk") {
		c.Warn("ignoredparam", "%s has no effect: a block stops its target alone, and on every page", name)
	}
	c.answer["block"] = object{
		"user": block.Target, "userID": accountID(target), "id": entryOf(c.blockOf(block.Target)).ID,
		"expiry": expiry(block.ExpiresAt, neverInActions), "reason": block.Reason, "hidename": false, "watchuser": false,
		"pagerestrictions": nil, "namespacerestrictions": nil,
	}.Add(describeBlockFlags(block))
	return nil
}

func describeBlockFlags(block *model.Block) object {
	return object{
		"anononly": sparesAccounts(block), "nocreate": true, "autoblock": false, "noemail": false, "allowusertalk": false, "partial": false,
	}
}

func sparesAccounts(block *model.Block) bool {
	_, isNetwork := networkOf(block.Target)
	return isNetwork && !block.Accounts
}

// networkOf reads an address or a range.
func networkOf(name string) (netip.Prefix, bool) {
	if address, isAddress := model.ParseAddress(name); isAddress {
		return netip.PrefixFrom(address, address.BitLen()), true
	}
	return model.ParseRange(name)
}

// blockTarget spells an account, an address or a range as its block does. It gives no name for any other.
func (c *call) blockTarget(value string) *model.User {
	network, isNetwork := networkOf(c.withoutUserPrefix(value))
	switch {
	case isNetwork && network.IsSingleIP():
		return &model.User{Name: network.Addr().String(), Kind: model.UserKindAddress}
	case isNetwork:
		return &model.User{Name: network.String(), Kind: model.UserKindAddress}
	}
	if user := c.findUser(value); user.IsAccount() {
		return user
	}
	return &model.User{}
}

// readBlockTarget reads user or userid.
func (c *call) readBlockTarget() *model.User {
	value, code := c.Text("user"), "nosuchuser"
	if c.Has("userid") {
		value, code = "#"+c.Text("userid"), "nosuchuserid"
	}
	target := c.blockTarget(value)
	if target.Name == "" {
		c.Fail(refuse(code, "there is no account %.90q", value))
	}
	return target
}

// firstBlock returns nil if the viewer sees no such block.
func (c *call) firstBlock(selection model.BlockSelection) *model.BlockRecord {
	list, err := c.api.Accounts.BlockRecords(c.ctx, c.session, selection, model.Window{First: 1})
	c.Fail(err)
	if len(list.Nodes) == 0 {
		return nil
	}
	return list.Nodes[0]
}

func (c *call) blockOf(target string) *model.BlockRecord {
	return c.firstBlock(model.BlockSelection{Targets: []string{target}})
}

// entryOf takes nil for no block.
func entryOf(record *model.BlockRecord) model.LogEntry { return model.Value(model.Value(record).Entry) }

func unblockModule() *module {
	return writeAction("unblock", tokenCSRF, (*call).unblock,
		param.Integer("id"), param.User("user"), param.Integer("userid"), param.String("reason")).refusing("tags")
}

func (c *call) unblock() error {
	c.OneOf("id", "user", "userid")
	c.Fail(c.session.Actor().Need(model.RightBlock))
	if c.Err != nil {
		return c.Err
	}
	var record *model.BlockRecord
	var target *model.User
	if c.Has("id") {
		record = c.firstBlock(model.BlockSelection{EntryIDs: c.IDs("id")})
		target = c.blockTarget(model.Value(record).Target)
	} else {
		target = c.readBlockTarget()
		record = c.blockOf(target.Name)
	}
	if target.Name == "" {
		c.Fail(refuse("cantunblock", "there is no block %d", c.ID("id")))
	}
	if c.Err != nil {
		return c.Err
	}
	_, err := c.api.Accounts.Unblock(c.ctx, c.session, target.Name, c.summary("reason"))
	c.answer["unblock"] = object{"id": entryOf(record).ID, "user": target.Name, "userid": accountID(target), "reason": c.reason()}
	return codes{model.ErrorCodeNotFound: "cantunblock"}.rename(err)
}
