// The record of moderation actions.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { h } from '../ui/dom.js';
import { checkbox, field, filters, input, select } from '../ui/forms.js';
import { paged } from '../ui/paged.js';
import { empty } from '../ui/states.js';
import { LOG_ENTRY, logRow, TYPES } from './log-row.js';

/** @import { Connection, LogEntry } from '../api/types.js' */

const LOG = `query Log($filter: LogFilter, $after: String) {
  log(filter: $filter, after: $after) { nodes { ...LogRow } ${MORE} }
} ${LOG_ENTRY}`;

/** @param {import('../router.js').Visit} visit */
export async function logView({ query, signal }) {
  const filter = { type: query.get('type'), actor: query.get('actor'), pageId: query.get('page') };
  /** @type {(after: string | null) => Promise<Connection<LogEntry>>} */
  const next = async (after) => (await request(LOG, { filter, after }, signal)).log;
  const types = [['', 'All'], ...Object.entries(TYPES).map(([type, [label]]) => [type, label])];

  return h('div', 'view',
    h('header', 'heading',
      h('h1', {}, 'Log'),
      filters(
        field('Type', select('type', types, filter.type)),
        field('By', input('actor', { value: filter.actor, placeholder: 'Anyone' })),
        filter.pageId && checkbox('page', 'Only this page', true, filter.pageId))),
    paged({ first: await next(null), next, row: logRow, none: empty('Nothing is logged here') }));
}
