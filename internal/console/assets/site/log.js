// The record of moderation actions.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { session } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { moment } from '../ui/format.js';
import { field, filters, input, select } from '../ui/forms.js';
import { badge, revisionLink, userLink } from '../ui/labels.js';
import { paged } from '../ui/paged.js';
import { empty } from '../ui/states.js';
import { url } from '../urls.js';

/** @import { Connection, LogEntry } from '../api/types.js' */

const LOG = `query Log($filter: LogFilter, $after: String) {
  log(filter: $filter, after: $after) {
    nodes { type action target reason details createdAt actor { name } page { title } revision { id } } ${MORE}
  }
}`;

/**
 * Each type's name, and what each of its actions did to the target.
 * @type {Record<string, [label: string, verbs: Record<string, string>]>}
 */
const TYPES = {
  review: ['Reviews', {
    approve: 'accepted', unapprove: 'withdrew a review of', autoreview: 'automatically accepted',
    rule: 'accepted, by a rule,', refresh: 'accepted the includes of',
  }],
  revert: ['Reverts', {
    reject: 'rejected changes to', rollback: 'rolled back', undo: 'undid an edit to', restore: 'restored',
  }],
  defer: ['Deferrals', {
    start: 'caused the deferral of', change: 'changed the deferral of', end: 'ended the deferral of',
  }],
  stable: ['Stabilization', {
    config: 'stabilized', reset: 'ended the stabilization of', expire: 'ended the stabilization of',
  }],
  patrol: ['Patrols', { patrol: 'patrolled' }],
  protect: ['Protection', { protect: 'protected', unprotect: 'unprotected', expire: 'ended the protection of' }],
  move: ['Moves', { move: 'moved' }],
  delete: ['Deletions', {
    delete: 'deleted', restore: 'undeleted', revision: 'changed what is hidden of',
    delete_redir: 'deleted the redirect', event: 'changed what is hidden of a log entry',
  }],
  block: ['Blocks', { block: 'blocked', unblock: 'unblocked' }],
  rights: ['Groups', { rights: 'changed the groups of', autopromote: 'promoted' }],
  tag: ['Tags', { update: 'changed tags on', save: 'saved the tag' }],
  rule: ['Rules', { save: 'saved the rule', delete: 'deleted the rule' }],
  newusers: ['Accounts', { create: 'created the account' }],
  import: ['Imports', { upload: 'imported' }],
};

/** @param {import('../router.js').Visit} visit */
export async function logView({ query, signal }) {
  const filter = { type: query.get('type'), actor: query.get('actor') };
  /** @type {(after: string | null) => Promise<Connection<LogEntry>>} */
  const next = async (after) => (await request(LOG, { filter, after }, signal)).log;
  const types = [['', 'All'], ...Object.entries(TYPES).map(([type, [label]]) => [type, label])];
  return h('div', 'view',
    h('header', 'heading',
      h('h1', {}, 'Log'),
      filters(
        field('Type', select('type', types, filter.type)),
        field('By', input('actor', { value: filter.actor, placeholder: 'Anyone' })))),
    paged({ first: await next(null), next, row, none: empty('Nothing is logged here') }));
}

/** @param {LogEntry} entry */
function row({ type, action, actor, target, page, revision, reason, details, createdAt }) {
  const name = isolated(target);
  return h('li', 'logged',
    h('span', 'muted when', moment(createdAt)),
    h('div', 'about',
      h('div', 'line',
        h('span', {},
          actor ? userLink(actor) : h('i', { title: 'The server, its operator, or a hidden name' }, 'Unnamed'),
          ` ${TYPES[type]?.[1][action] ?? `${type}: ${action}`} `,
          h('strong', {}, page ? h('a', { href: url('history', page.title) }, name) : name)),
        revision && revisionLink(revision),
        particulars(details ?? {})),
      reason && h('p', 'summary', isolated(reason))));
}

/** @param {Record<string, unknown>} details */
function particulars({ level, oldestRevertedId: oldest, newestRevertedId: newest, ...others }) {
  const flag = session.flagConfig.levels.find((each) => each.level === level);
  return [
    flag && badge('plain', flag.label),
    Boolean(oldest) && h('span', 'muted detail', `taking back #${oldest}`, newest !== oldest && ` to #${newest}`),
    Object.entries(others).map(([key, value]) => {
      const text = [value ?? []].flat().join(', ');
      const label = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
      const words = /^(kind|defers|defaultVersion|hidden)$/.test(key) ? text.toLowerCase() : text;
      return text && h('span', 'muted detail', `${label}: `, key === 'expiresAt' ? moment(text) : isolated(words));
    }),
  ];
}
