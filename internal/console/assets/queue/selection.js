// The list that the viewer is working through. Its own view and those of its items share it.

import { Queue } from './queue.js';
import { Rows } from './rows.js';

/**
 * @template {{ id: string }} T
 * @typedef {{ queue: Queue<T>, rows: Rows<T> }} Selection
 */

/** @type {Selection<any> | undefined} */
let current;

/**
 * Keeps the open list, with its rows and scroll position, for as long as the same one is asked for.
 * @template {{ id: string }} T
 * @param {import('./queue.js').List<T>} list
 * @returns {Selection<T>}
 */
export function selectList(list) {
  if (current?.queue.list.href !== list.href || current.queue.error) {
    current?.queue.close();
    const queue = new Queue(list);
    current = { queue, rows: new Rows(queue) };
  }
  return current;
}

/** Where the viewer last was. */
export const queueUrl = () => current?.queue.list.href ?? '/';

/**
 * Tells the open list of a watch, since no feed does.
 * @param {string} pageId
 * @param {import('../api/types.js').Page['watch']} watch
 */
export function noteWatch(pageId, watch) {
  if (!current) return;
  const { queue } = current;
  const page = queue.list.noun === 'page' && queue.items.get(pageId);
  if (queue.list.onlyWatched) queue.load();
  else if (page) queue.apply([[pageId, { ...page, watch }]]);
}
