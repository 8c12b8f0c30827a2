package wiki

import (
	"cmp"
	"context"
	"net/netip"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

// blockTarget reads an account, an address or a range. The network is not valid for an account.
func (w *work) blockTarget(raw string) (target string, network netip.Prefix, err error) {
	if network, isRange := model.ParseRange(raw); isRange && !network.IsSingleIP() {
		return network.String(), network, nil
	} else if isRange {
		raw = network.Addr().String()
	}
	if address, isAddress := model.ParseAddress(raw); isAddress {
		return address.String(), netip.PrefixFrom(address, address.BitLen()), nil
	}
	user, err := w.needAccount(raw)
	return model.Value(user).Name, network, err
}

// Block stops an account from changing anything, or an address or range from doing so without logging in.
// It replaces an earlier block of the same target.
func (s *Session) Block(ctx context.Context, target string, reason *string, expiry *model.Expiry) (*model.Block, error) {
	return mutate(ctx, s, func(w *work) (*model.Block, error) {
		expires, badExpiry := expiry.At(w.now)
		reason, badReason := policy.Summary("reason", reason)
		if err := cmp.Or(w.actor.Need(model.RightBlock), badExpiry, badReason); err != nil {
			return nil, err
		}
		target, network, err := w.blockTarget(target)
		if err != nil {
			return nil, err
		}
		block := &model.Block{Target: target, Reason: reason, ExpiresAt: expires}
		w.tx.PutBlock(block, network)
		w.record(model.LogEntry{Type: model.LogBlock, Action: "block", ActorID: w.actor.ID, Target: target, Reason: reason},
			details{"expiresAt": expires})
		return block, nil
	})
}

// Unblock lifts the block of exactly this target.
func (s *Session) Unblock(ctx context.Context, target string, reason *string) (bool, error) {
	return mutate(ctx, s, func(w *work) (bool, error) {
		reason, badReason := policy.Summary("reason", reason)
		if err := cmp.Or(w.actor.Need(model.RightBlock), badReason); err != nil {
			return false, err
		}
		target, _, err := w.blockTarget(target)
		if err != nil {
			return false, err
		}
		if found, err := w.tx.DeleteBlock(ctx, target, w.now); err != nil || !found {
			return false, cmp.Or(err, error(model.NotFound("%s has no block of its own", target)))
		}
		w.record(model.LogEntry{Type: model.LogBlock, Action: "unblock", ActorID: w.actor.ID, Target: target, Reason: reason}, nil)
		return true, nil
	})
}

// Blocks finds the block in force on each user.
func (s *Session) Blocks(ctx context.Context, users []*model.User) (map[*model.User]*model.Block, error) {
	return s.read.Blocks(ctx, users, s.now)
}
