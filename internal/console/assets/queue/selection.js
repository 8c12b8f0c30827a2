// The list and filters that the reviewer is working through. The queue view and the review view share them.

import { namespacesOf } from '../ui/forms.js';
import { url, withQuery } from '../urls.js';
import { LISTS } from './lists.js';
import { Queue } from './queue.js';
import { Rows } from './rows.js';

/** @import { ListName } from './lists.js' */

/** @type {{ href: string, queue: Queue, rows: Rows } | undefined} */
let current;

/** @param {URLSearchParams} query */
export const filterParameters = (query) =>
  Object.fromEntries(['namespace', 'category', 'watched'].map((name) => [name, query.get(name)]));

/**
 * Keeps the open queue, with its rows and scroll position, for as long as the selection stays the same.
 * @param {ListName} name
 * @param {URLSearchParams} query
 */
export function selectQueue(name, query) {
  const parameters = filterParameters(query);
  const href = withQuery(LISTS[name].path, parameters);
  if (current?.href !== href || current.queue.error) {
    current?.queue.close();
    const queue = new Queue(LISTS[name], {
      namespaces: namespacesOf(query),
      category: parameters.category || null,
      watched: parameters.watched ? true : null,
    });
    const list = name === 'pending' ? null : name;
    current = { href, queue, rows: new Rows(queue, (id) => withQuery(url('review', id), { list, ...parameters })) };
  }
  return current;
}

/** Where the reviewer last was. */
export const queueUrl = () => current?.href ?? '/';

/**
 * Tells the open queue of a watch, since no feed does.
 * @param {string} pageId
 * @param {import('../api/types.js').Page['watch']} watch
 */
export const noteWatch = (pageId, watch) => current?.queue.setWatch(pageId, watch);
