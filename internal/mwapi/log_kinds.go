package mwapi

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// logKind is a kind of log entry that MediaWiki has too.
type logKind struct {
	model.LogKind
	// actions are MediaWiki's names for it, if it has others. A second one is for a page's first review.
	actions []string
	// params may be nil.
	params func(logged) any
}

func kind(logType, action string, params func(logged) any, actions ...string) logKind {
	if actions == nil {
		actions = []string{action}
	}
	return logKind{LogKind: model.LogKind{Type: logType, Action: action}, actions: actions, params: params}
}

// logKinds leave out what MediaWiki does not log, such as reverts and auto-reviews.
var logKinds = []logKind{
	kind(model.LogReview, "approve", logged.review, "approve", "approve-i"),
	kind(model.LogReview, "refresh", logged.review, "approve"),
	kind(model.LogReview, "rule", logged.review, "approve-a", "approve-ia"),
	kind(model.LogReview, "unapprove", logged.review),
	kind(model.LogStable, "config", logged.stabilization),
	kind(model.LogStable, "reset", logged.stabilization),
	kind(model.LogPatrol, "patrol", logged.patrol),
	kind(model.LogProtect, "protect", logged.protection),
	kind(model.LogProtect, "unprotect", nil),
	kind(model.LogMove, "move", logged.move),
	kind(model.LogDelete, "delete", nil),
	kind(model.LogDelete, "delete_redir", nil),
	kind(model.LogDelete, "restore", nil),
	kind(model.LogDelete, "revision", logged.hiding),
	kind(model.LogDelete, "event", logged.hiding),
	kind(model.LogBlock, "block", logged.block),
	kind(model.LogBlock, "unblock", nil),
	kind(model.LogRights, "rights", logged.groups),
	kind(model.LogRights, "autopromote", logged.groups),
	kind(model.LogAccount, "create", nil),
	kind(model.LogTag, "update", logged.tags),
}

// paths are the values of leaction that pick the kind.
func (k logKind) paths() (paths []string) {
	for _, action := range k.actions {
		paths = append(paths, k.Type+"/"+action)
	}
	return paths
}

// kindOf gives a kind without params for an entry that MediaWiki would not have.
func kindOf(entry *model.LogEntry) logKind {
	for _, known := range logKinds {
		if known.Type == entry.Type && known.Action == entry.Action {
			return known
		}
	}
	return kind(entry.Type, entry.Action, nil)
}

func actionOf(entry *model.LogEntry) string {
	actions := kindOf(entry).actions
	if isFirstReview := entry.PreviousStableID != nil && *entry.PreviousStableID == 0; isFirstReview {
		return actions[len(actions)-1]
	}
	return actions[0]
}

// logged is an entry with what its params are made from.
type logged struct {
	session *wiki.Session
	entry   *model.LogEntry
	// revision is the zero one if the entry has none that the viewer sees.
	revision model.Revision
	details  struct {
		ExpiresAt                         *time.Time
		DefaultVersion                    model.Version
		AutoreviewRestriction, Edit, Move string
		NewTitle, LogEntryID              string
		Accounts                          bool
		Hidden                            []string
		OldGroups, NewGroups              []string
		Added, Removed                    []string
	}
}

func (c *call) paramsOf(entry *model.LogEntry, revision *model.Revision) any {
	params := kindOf(entry).params
	if params == nil {
		return object{}
	}
	l := logged{session: c.session, entry: entry, revision: model.Value(revision)}
	// An entry may have no details.
	_ = json.Unmarshal(entry.Details, &l.details)
	return params(l)
}

// compactTime is how FlaggedRevs' params have a time.
const compactTime = "20060102150405"

func (l logged) review() any {
	params := answer.Keyed{}.With("0", l.entry.RevisionID).With("1", model.Value(l.entry.PreviousStableID))
	if l.revision.ID == 0 {
		return params
	}
	return params.With("2", l.revision.CreatedAt.UTC().Format(compactTime))
}

func (l logged) stabilization() any {
	version := cmp.Or(l.details.DefaultVersion, l.session.Policy().Publishing().Default)
	params := object{"override": overrides(version), "autoreview": l.details.AutoreviewRestriction, "expiry": neverInLists}
	if l.details.ExpiresAt != nil {
		params["expiry"] = l.details.ExpiresAt.UTC().Format(compactTime)
	}
	if !l.session.Policy().ProtectionMode() {
		params["precedence"] = 1
	}
	return params
}

func (l logged) patrol() any {
	return object{"curid": l.entry.RevisionID, "previd": l.revision.ParentID, "auto": false}
}

func (l logged) protection() any {
	protection := model.Protection{Edit: l.details.Edit, Move: l.details.Move, ExpiresAt: l.details.ExpiresAt}
	details := describeProtection(protection, neverInActions)
	for _, detail := range details {
		detail["cascade"] = false
	}
	return object{"description": policy.ProtectSummary(protection), "cascade": false, "details": details}
}

func (l logged) move() any {
	return object{"target_ns": l.session.Site().AsSpelled(l.details.NewTitle).Namespace, "target_title": l.details.NewTitle}
}

// hiding gives the parts that are hidden afterwards. The log does not say which were before.
func (l logged) hiding() any {
	hidden := model.Parts(0)
	for _, name := range l.details.Hidden {
		hidden |= model.PartsOf([]model.RevisionPart{model.RevisionPart(name)}) | model.LogPartsOf([]model.LogPart{model.LogPart(name)})
	}
	after, bitmask := object{"restricted": false}, 0
	for bit, h := range hideable {
		after[h.name] = hidden.Has(h.part)
		if hidden.Has(h.part) {
			bitmask |= 1 << bit
		}
	}
	after["bitmask"] = bitmask
	if id, err := model.ParseID(l.details.LogEntryID); err == nil {
		return object{"type": "logging", "ids": []model.ID{id}, "new": after}
	}
	return object{"type": "revision", "ids": []model.ID{l.entry.RevisionID}, "new": after}
}

func (l logged) block() any {
	flags := []string{"nocreate", "nousertalk"}
	if sparesAccounts(&model.Block{Target: l.entry.Target, Accounts: l.details.Accounts}) {
		flags = slices.Insert(flags, 0, "anononly")
	}
	params := object{"duration": expiry(l.details.ExpiresAt, neverInLists), "flags": flags, "sitewide": true}
	if l.details.ExpiresAt != nil {
		params["expiry"] = params["duration"]
	}
	return params
}

func (l logged) groups() any {
	return object{"oldgroups": append([]string{}, l.details.OldGroups...), "newgroups": append([]string{}, l.details.NewGroups...)}
}

func (l logged) tags() any {
	return object{
		"revid": l.entry.RevisionID, "tagsAdded": append([]string{}, l.details.Added...), "tagsAddedCount": len(l.details.Added),
		"tagsRemoved": append([]string{}, l.details.Removed...), "tagsRemovedCount": len(l.details.Removed),
	}
}
