// A list that follows a connection's cursor on demand.

import { h } from './dom.js';
import { actions, form } from './forms.js';

/**
 * @template T
 * @param {object} list
 * @param {import('../api/types.js').Connection<T>} list.first
 * @param {(after: string | null) => Promise<import('../api/types.js').Connection<T>>} list.next
 * @param {(node: T) => HTMLElement} list.row Makes an `li`.
 * @param {HTMLElement} list.none Shown for an empty list.
 */
export function paged({ first, next, row, none }) {
  if (!first.nodes.length) return none;
  let { pageInfo } = first;
  const rows = h('ol', 'rows panel', first.nodes.map(row));
  const more = form(async () => {
    const connection = await next(pageInfo.endCursor);
    const added = connection.nodes.map(row);
    rows.append(...added);
    added[0]?.querySelector('a')?.focus();
    ({ pageInfo } = connection);
    more.hidden = !pageInfo.hasNextPage;
  }, actions(h('button', {}, 'Show more')));
  more.hidden = !pageInfo.hasNextPage;
  return h('div', 'stack', rows, more);
}
