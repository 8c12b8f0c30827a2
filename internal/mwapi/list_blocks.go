package mwapi

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/stetwiki/stet/internal/mwapi/param"
	"github.com/stetwiki/stet/model"
)

func blocksModule() *module {
	return submodule(groupList, "blocks", "bk", (*query).blocks,
		param.Integer("ids").Multi(), param.User("users").Multi(), param.String("ip"), showParameter("account ip range temp"),
		param.Parts("prop", "id user by timestamp expiry reason flags", "userid byid range restrictions"),
	).with(periodParameters("older")).with(windowParameters)
}

func (q *query) blocks() error {
	selection, show := q.readBlockSelection(), q.conditions()
	read := func(window model.Window) (model.Connection[*model.BlockRecord], error) {
		return q.api.Accounts.BlockRecords(q.ctx, q.session, selection, window)
	}
	records, err := readWindow(q, read, keeping(func(record *model.BlockRecord) bool {
		network, isNetwork := networkOf(record.Target)
		return show.allows("account", !isNetwork) && show.allows("ip", isNetwork && network.IsSingleIP()) &&
			show.allows("range", isNetwork && !network.IsSingleIP()) && show.allows("temp", record.ExpiresAt != nil)
	}))
	if err != nil {
		return err
	}
	blockers, err := q.blockers(records)
	var entries []object
	for _, record := range records {
		entries = append(entries, q.describeListedBlock(record, model.Value(blockers[record.Entry.ActorID])))
	}
	q.list(entries)
	return err
}

func (q *query) readBlockSelection() model.BlockSelection {
	q.AtMostOneOf("users", "ip")
	selection := model.BlockSelection{Period: q.period(), EntryIDs: q.IDs("ids")}
	for _, value := range q.List("users") {
		selection.Targets = append(selection.Targets, q.blockTarget(value).Name)
	}
	if !q.Has("ip") {
		return selection
	}
	network, isNetwork := networkOf(q.Text("ip"))
	if !isNetwork {
		q.Fail(refuse("param_ip", "%s must be an address or a range", q.Spell("ip")))
	}
	selection.Covering = network
	return selection
}

func (c *call) blockers(records []*model.BlockRecord) (map[model.ID]*model.User, error) {
	return c.session.Users(c.ctx, distinct(records, func(record *model.BlockRecord) model.ID { return record.Entry.ActorID }))
}

func (q *query) describeListedBlock(record *model.BlockRecord, blocker model.User) object {
	parts := q.Set("prop")
	entry := picked(parts, object{
		"id": record.Entry.ID, "user": record.Target, "by": blocker.Name, "byid": blocker.ID, "reason": record.Reason,
		"timestamp": timestamp(record.Entry.CreatedAt), "expiry": expiry(record.ExpiresAt, neverInLists), "restrictions": []object{},
	})
	if parts["userid"] {
		entry["userid"] = accountID(q.blockTarget(record.Target))
	}
	if network, isNetwork := networkOf(record.Target); isNetwork && parts["range"] {
		entry.Add(object{"rangestart": network.Addr().String(), "rangeend": lastAddress(network).String()})
	}
	if parts["flags"] {
		entry.Add(describeBlockFlags(&record.Block)).Add(object{"automatic": false, "hidden": false})
	}
	return entry
}

func lastAddress(network netip.Prefix) netip.Addr {
	bytes := network.Addr().AsSlice()
	for bit := network.Bits(); bit < network.Addr().BitLen(); bit++ {
		bytes[bit/8] |= 0x80 >> (bit % 8)
	}
	last, _ := netip.AddrFromSlice(bytes)
	return last
}

// describeBlocks writes the blocks that stop some users, by target. Where the viewer may not know who set one,
// blockedby is empty: clients detect a block by that key.
func (c *call) describeBlocks(blocks []*model.Block) (map[string]object, error) {
	described := map[string]object{}
	for _, block := range blocks {
		described[block.Target] = object{
			"blockedby": "", "blockreason": block.Reason, "blockexpiry": expiry(block.ExpiresAt, neverInActions),
			"blockpartial": false, "blocknocreate": true, "blockanononly": sparesAccounts(block),
		}
	}
	if len(blocks) == 0 || !c.session.Actor().Can(model.RightRead) {
		return described, nil
	}
	selection := model.BlockSelection{Targets: slices.Collect(maps.Keys(described))}
	records, err := c.api.Accounts.BlockRecords(c.ctx, c.session, selection, model.Window{First: model.MaxFirst})
	if err != nil {
		return described, err
	}
	blockers, err := c.blockers(records.Nodes)
	for _, record := range records.Nodes {
		blocker := model.Value(blockers[record.Entry.ActorID])
		described[record.Target].Add(object{
			"blockid": record.Entry.ID, "blockedby": blocker.Name, "blockedbyid": blocker.ID,
			"blockedtimestamp": timestamp(record.Entry.CreatedAt),
		})
	}
	return described, err
}

// describeOwnBlock returns nil if the actor had none when the request began.
func (c *call) describeOwnBlock() object {
	block := c.session.Actor().Block
	if block == nil {
		return nil
	}
	// Without the log's part it still tells of the block.
	described, _ := c.describeBlocks([]*model.Block{block})
	return described[block.Target]
}
