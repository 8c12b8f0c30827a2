// One entry of the log, as a sentence.

import { openEntryHiding } from '../moderation/hiding.js';
import { mayUse, session } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { moment } from '../ui/format.js';
import { badge, hidden, hiddenPartsBadge, PART_NAMES, revisionLink, userLink } from '../ui/labels.js';
import { linked } from '../ui/links.js';
import { actionButton } from '../ui/menu.js';
import { url } from '../urls.js';

/** @import { LogEntry, Part } from '../api/types.js' */

/** For `logRow`. */
export const LOG_ENTRY = `fragment LogRow on LogEntry {
  id type action target reason details hidden createdAt actor { name } page { title } revision { id }
}`;

/**
 * Each type's name, and what each of its actions did to the target.
 * @type {Record<string, [label: string, verbs: Record<string, string>]>}
 */
export const TYPES = {
  review: ['Reviews', {
    approve: 'accepted', unapprove: 'withdrew a review of', autoreview: 'automatically accepted',
    rule: 'accepted, by a rule,', refresh: 'accepted the includes of',
  }],
  revert: ['Reverts', {
    reject: 'rejected changes to', rollback: 'rolled back', undo: 'undid an edit to', restore: 'restored',
  }],
  defer: ['Deferrals', { start: 'deferred', change: 'changed the deferral of', end: 'ended the deferral of' }],
  stable: ['Stabilization', {
    config: 'stabilized', reset: 'ended the stabilization of', expire: 'ended the stabilization of',
  }],
  patrol: ['Patrols', { patrol: 'patrolled' }],
  protect: ['Protection', { protect: 'protected', unprotect: 'unprotected', expire: 'ended the protection of' }],
  move: ['Moves', { move: 'moved' }],
  delete: ['Deletions', {
    delete: 'deleted', restore: 'undeleted', revision: 'changed what is hidden of', erase: 'erased parts of',
    delete_redir: 'deleted the redirect', event: 'changed what is hidden of a log entry',
  }],
  block: ['Blocks', { block: 'blocked', unblock: 'unblocked' }],
  rights: ['Groups', { rights: 'changed the groups of', autopromote: 'promoted' }],
  tag: ['Tags', { update: 'changed tags on', save: 'saved the tag' }],
  rule: ['Rules', { save: 'saved the rule', delete: 'deleted the rule' }],
  newusers: ['Accounts', { create: 'created the account' }],
  import: ['Imports', { upload: 'ran an import' }],
};

const ABOUT_USERS = ['block', 'rights', 'newusers'];

/** @param {LogEntry} entry */
export function logRow(entry) {
  const { type, action, revision, reason, details, createdAt } = entry;
  /** @type {Partial<Record<Part, unknown>>} */
  const shown = { ACTOR: entry.actor, TARGET: entry.target, REASON: reason };
  return h('li', 'logged',
    h('span', 'muted when', moment(createdAt)),
    h('div', 'about',
      h('div', 'line',
        h('span', {}, actorOf(entry), ` ${TYPES[type]?.[1][action] ?? `${type}: ${action}`} `, targetOf(entry)),
        revision && revisionLink(revision),
        particulars(details ?? {}),
        hiddenPartsBadge(entry.hidden.filter((part) => shown[part]))),
      reason ? h('p', 'summary', h('bdi', {}, linked(reason)))
        : entry.hidden.includes('REASON') && h('p', 'summary', hidden('reason'))),
    mayUse('deleterevision') &&
      h('div', 'links', actionButton(['Hide or show…', () => openEntryHiding(entry)], 'link')));
}

/** @param {LogEntry} entry */
function actorOf({ actor, hidden: parts }) {
  if (actor) return userLink(actor);
  if (parts.includes('ACTOR')) return h('i', {}, 'A hidden user');
  return h('span', { title: 'The server by itself, or its operator' }, 'The server');
}

/** @param {LogEntry} entry */
function targetOf({ type, target, page, hidden: parts }) {
  if (!target) return parts.includes('TARGET') && hidden('target');
  const href = (page && url('history', page.title)) || (ABOUT_USERS.includes(type) && url('user', target));
  return h('strong', {}, href ? h('a', { href }, isolated(target)) : isolated(target));
}

/** @param {Record<string, unknown>} details */
function particulars({ level, oldestRevertedId: oldest, newestRevertedId: newest, ...others }) {
  const flag = session.flagConfig.levels.find((each) => each.level === level);
  return [
    flag && badge('plain', flag.label),
    Boolean(oldest) && h('span', 'muted detail', `taking back #${oldest}`, newest !== oldest && ` to #${newest}`),
    Object.entries(others).map(([key, value]) => detail(key, value)),
  ];
}

/**
 * @param {string} key
 * @param {unknown} value
 */
function detail(key, value) {
  const label = key === 'expiresAt' ? 'until' : key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const values = [value ?? []].flat().map(String);
  if (key === 'hidden') {
    const parts = values.map((part) => PART_NAMES[/** @type {Part} */ (part)]);
    return h('span', 'muted detail', `hidden now: ${parts.join(', ') || 'nothing'}`);
  }
  if (key === 'accounts') return value === true && h('span', 'muted detail', 'accounts too');
  if (key === 'expiresAt') return values.length > 0 && h('span', 'muted detail', `${label} `, moment(values[0]));
  const text = typeof value === 'boolean' ? (value && 'yes') || 'no' : values.join(', ');
  const words = /^(kind|defers|defaultVersion)$/.test(key) ? text.toLowerCase() : text;
  return text && h('span', 'muted detail', `${label}: `, isolated(words));
}
