package wiki

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

type groupChange struct {
	add, remove []string
	expires     *time.Time
	reason      string
}

// ChangeGroups adds an account to groups and removes it from others.
func (s *Session) ChangeGroups(ctx context.Context, input model.ChangeGroupsInput) (*model.User, error) {
	id, err := mutate(ctx, s, func(w *work) (model.ID, error) {
		expires, badExpiry := input.Expiry.At(w.now)
		reason, badReason := policy.Summary("reason", input.Reason)
		if err := cmp.Or(w.actor.Need(model.RightRead), badExpiry, badReason); err != nil {
			return 0, err
		}
		if len(input.Add)+len(input.Remove) == 0 || slices.ContainsFunc(input.Add, func(g string) bool { return slices.Contains(input.Remove, g) }) {
			return 0, model.BadInput("name at least one group in add or remove, and none in both")
		}
		user, err := w.needAccount(input.User)
		if err != nil {
			return 0, err
		}
		if user, err = w.tx.LockUser(ctx, user.ID); err != nil {
			return 0, err
		}
		return user.ID, w.changeGroups(user, groupChange{add: input.Add, remove: input.Remove, expires: expires, reason: reason})
	})
	return s.changedUser(ctx, id, err)
}

func (w *work) changeGroups(user *model.User, change groupChange) error {
	for _, group := range slices.Concat(change.add, change.remove) {
		// A group that has left the settings can still be taken away.
		obsolete := !slices.Contains(change.add, group) && slices.Contains(user.Groups(w.now), group) && w.actor.Can(model.RightUserRights)
		if err := w.policy.MayManageGroup(w.actor, group); err != nil && !obsolete {
			return err
		}
	}
	w.setGroups(user, change, model.LogEntry{Action: "rights", ActorID: w.actor.ID})
	return nil
}

// setGroups applies a change to a locked user, and logs it if it changes anything.
func (w *work) setGroups(user *model.User, change groupChange, entry model.LogEntry) {
	before := slices.DeleteFunc(slices.Clone(user.Memberships), func(m model.Membership) bool { return model.Expired(m.ExpiresAt, w.now) })
	after := slices.DeleteFunc(slices.Clone(before), func(m model.Membership) bool {
		return slices.Contains(change.add, m.Group) || slices.Contains(change.remove, m.Group)
	})
	added := slices.Compact(slices.Sorted(slices.Values(change.add)))
	for _, group := range added {
		after = append(after, model.Membership{Group: group, ExpiresAt: change.expires})
	}
	slices.SortFunc(after, func(a, b model.Membership) int { return cmp.Compare(a.Group, b.Group) })
	if slices.EqualFunc(before, after, func(a, b model.Membership) bool {
		return a.Group == b.Group && model.SameTime(a.ExpiresAt, b.ExpiresAt)
	}) {
		return
	}

	oldGroups := user.Groups(w.now)
	user.Memberships = after
	user.FormerGroups = slices.Compact(slices.Sorted(slices.Values(slices.Concat(user.FormerGroups, added))))
	w.tx.UpdateGroups(user)
	entry.Type, entry.Target, entry.Reason = model.LogRights, user.Name, change.reason
	w.record(entry, details{"oldGroups": oldGroups, "newGroups": user.Groups(w.now), "expiresAt": change.expires})
	w.unpaged.AccessOf = user.ID
}

// promote grants the actor the groups that this transaction's edit has earned.
func (w *work) promote() error {
	made := w.counts[w.actor.ID].edits
	if made == 0 {
		return nil
	}
	w.actor.EditCount += made
	for _, track := range w.policy.Tracks(&w.actor.User) {
		if !w.policy.WorthCounting(track, w.actor, w.now) {
			continue
		}
		progress, err := w.progress(w.ctx, track)
		if err != nil {
			return err
		}
		if !policy.Earned(progress) {
			continue
		}
		user, err := w.tx.LockUser(w.ctx, w.actor.ID)
		if err != nil {
			return err
		}
		if !slices.Contains(user.FormerGroups, track.Group) {
			w.setGroups(user, groupChange{add: []string{track.Group}}, model.LogEntry{Action: "autopromote"})
		}
	}
	return nil
}

func (s *Session) progress(ctx context.Context, track policy.Track) (model.Promotion, error) {
	activity, err := s.read.Activity(ctx, store.ActivityQuery{
		Scope: s.scope(), User: &s.actor.User, ContentNamespaces: s.settings.Trust.ContentNamespaces,
		RecentSince: s.now.AddDate(0, 0, -track.Thresholds.RecentDays),
		Spacing:     time.Duration(track.Thresholds.SpacingDays) * 24 * time.Hour,
	})
	return s.policy.Progress(track, s.actor, activity, s.now), err
}

// Promotions says how far the actor is from each automatic promotion that is still open to them.
func (s *Session) Promotions(ctx context.Context) (promotions []model.Promotion, err error) {
	for _, track := range s.policy.Tracks(&s.actor.User) {
		progress, err := s.progress(ctx, track)
		if err != nil {
			return nil, err
		}
		promotions = append(promotions, progress)
	}
	return promotions, nil
}
