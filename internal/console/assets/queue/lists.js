// The three lists of pages to review: how each is queried, followed and ordered.

import { MORE } from '../api/fragments.js';

/**
 * @import { Page } from '../api/types.js'
 * @typedef {'pending' | 'problems' | 'unreviewed'} ListName
 * @typedef {{ namespaces: number[] | null, category: string | null, watched: true | null }} Filter
 *
 * @typedef {object} List
 * @property {string} label
 * @property {string} path
 * @property {string} query
 * @property {string} subscription
 * @property {(filter: Filter) => object} feedFilter
 * @property {(page: Page, filter: Filter) => boolean} holds Checks what the feed's filter cannot.
 * @property {(page: Page) => string} since When the page began to wait.
 * @property {(a: Page, b: Page) => number} [compare] Defaults to the longest wait first.
 */

const ROW = `fragment QueueRow on Page {
  id title
  latest { createdAt summary size author { name } }
  deferral { tags since }
  watch { expiresAt }
  pending { since count sizeDelta revisions(first: 20) { nodes { author { name } } } }
}`;

/**
 * The cursor comes with the rows, so that a subscription after it misses nothing.
 * @param {string} field
 * @param {string} filterType
 */
const listQuery = (field, filterType) => `query Queue($filter: ${filterType}, $first: Int!, $after: String) {
  eventCursor
  list: ${field}(filter: $filter, first: $first, after: $after) { nodes { ...QueueRow } ${MORE} }
} ${ROW}`;

/** `pendingChanges` speaks only of pending pages, so the other lists follow `events`. */
const byEvents = {
  subscription: `subscription PageEvents($filter: EventFilter, $after: String) {
    events(filter: $filter, after: $after) {
      cursor pageId page { ...QueueRow namespace { id } categories reviewable stable { id } }
    }
  } ${ROW}`,
  feedFilter: () => ({ kinds: ['REVISION_SAVED', 'LOGGED'] }),
};

/** @param {string} name */
const categoryKey = (name) => name.replace(/^category:/i, '').replaceAll('_', ' ').trim().toLowerCase();

/** @type {List['holds']} */
function matches(page, { namespaces, category, watched }) {
  return (!namespaces || namespaces.includes(page.namespace.id)) &&
    (!watched || page.watch !== null) &&
    (!category || page.categories.some((name) => categoryKey(name) === categoryKey(category)));
}

/** @type {Record<ListName, List>} */
export const LISTS = {
  pending: {
    label: 'Pending',
    path: '/',
    query: listQuery('pendingPages', 'PendingFilter'),
    subscription: `subscription PendingChanges($filter: PendingFilter, $after: String) {
      pendingChanges(filter: $filter, after: $after) { cursor kind pageId page { ...QueueRow } }
    } ${ROW}`,
    feedFilter: (filter) => filter,
    holds: (page) => page.pending !== null,
    since: (page) => page.pending?.since ?? page.latest.createdAt,
  },
  problems: {
    ...byEvents,
    label: 'Problem pages',
    path: '/problems',
    query: listQuery('problemPages', 'PageFilter'),
    holds: (page, filter) => page.deferral !== null && matches(page, filter),
    since: (page) => page.pending?.since ?? page.deferral?.since ?? page.latest.createdAt,
  },
  unreviewed: {
    ...byEvents,
    label: 'Never reviewed',
    path: '/unreviewed',
    query: listQuery('unreviewedPages', 'PageFilter'),
    holds: (page, filter) => page.reviewable && !page.stable && matches(page, filter),
    since: (page) => page.latest.createdAt,
    compare: (a, b) => (a.title < b.title ? -1 : 1),
  },
};
