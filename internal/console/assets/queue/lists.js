// The three lists of pages to review: how each is queried, followed and ordered.

import { MORE } from '../api/fragments.js';
import { seesRisk } from '../session.js';
import { namespacesOf } from '../ui/forms.js';
import { minRiskOf } from '../ui/risk.js';
import { parametersOf, url, withQuery } from '../urls.js';
import { rowContent } from './row.js';

/**
 * @import { Page } from '../api/types.js'
 * @typedef {'pending' | 'problems' | 'unreviewed'} ListName
 * @typedef {import('./queue.js').List<Page>} PageList
 * @typedef {{ namespaces: number[] | null, category: string | null, watched: true | null }} Filter
 */

export const LISTS = {
  pending: { label: 'Pending', path: '/' },
  problems: { label: 'Problem pages', path: '/problems' },
  unreviewed: { label: 'Never reviewed', path: '/unreviewed' },
};

/** The URL's parameters that every list takes, and those that only the pending one does. */
export const SHARED_PARAMETERS = ['namespace', 'category', 'watched'];
export const PENDING_PARAMETERS = ['author', 'risk', 'order'];

const ROW = `fragment QueueRow on Page {
  id title
  namespace { id }
  latest { createdAt summary size author { name } risk { score reasons } }
  deferral { tags since }
  watch { expiresAt }
  pending { since count sizeDelta risk { score reasons } revisions(first: 20) { nodes { author { name } } } }
}`;

// In each query the cursor comes with the rows, so that a subscription after it misses nothing.
const PENDING = `query Queue($filter: PendingFilter, $order: Order!, $first: Int!, $after: String) {
  eventCursor
  list: pendingPages(filter: $filter, order: $order, first: $first, after: $after) { nodes { ...QueueRow } ${MORE} }
} ${ROW}`;

/** @param {string} field */
const pagesQuery = (field) => `query Queue($filter: PageFilter, $first: Int!, $after: String) {
  eventCursor
  list: ${field}(filter: $filter, first: $first, after: $after) { nodes { ...QueueRow } ${MORE} }
} ${ROW}`;

const PENDING_CHANGES = `subscription PendingChanges($filter: PendingFilter, $after: String) {
  pendingChanges(filter: $filter, after: $after) { cursor kind pageId page { ...QueueRow } }
} ${ROW}`;

/** `pendingChanges` speaks only of pending pages, so the other lists follow `events`. */
const PAGE_EVENTS = `subscription PageEvents($filter: EventFilter, $after: String) {
  events(filter: $filter, after: $after) { cursor pageId page { ...QueueRow categories reviewable stable { id } } }
} ${ROW}`;

/** @param {Page} page */
const waitingSince = (page) => page.pending?.since ?? page.deferral?.since ?? page.latest.createdAt;

/** @type {PageList['compare']} */
const oldestFirst = (a, b) => Date.parse(waitingSince(a)) - Date.parse(waitingSince(b)) || Number(a.id) - Number(b.id);

/** @param {Page} page */
const score = (page) => page.pending?.risk?.score ?? 0;

/** @type {Record<string, { order: string, compare: PageList['compare'] }>} By the URL's `order`. */
const ORDERS = {
  oldest: { order: 'OLDEST_FIRST', compare: oldestFirst },
  newest: { order: 'NEWEST_FIRST', compare: (a, b) => oldestFirst(b, a) },
  risk: { order: 'RISKIEST_FIRST', compare: (a, b) => score(b) - score(a) || Number(b.id) - Number(a.id) },
};

/**
 * @param {ListName} name
 * @param {URLSearchParams} query
 * @returns {PageList}
 */
export function pageList(name, query) {
  const parameters = parametersOf(query, SHARED_PARAMETERS.concat(name === 'pending' ? PENDING_PARAMETERS : []));
  /** @type {Filter} */
  const filter = {
    namespaces: namespacesOf(query), category: parameters.category || null, watched: parameters.watched ? true : null,
  };
  /** @param {(page: Page) => string} since */
  const common = (since) => ({
    label: LISTS[name].label,
    noun: 'page',
    href: withQuery(LISTS[name].path, parameters),
    /** @param {string} id */
    hrefOf: (id) => withQuery(url('review', id), { list: name === 'pending' ? null : name, ...parameters }),
    /** @type {PageList['content']} */
    content: (page, gone) => rowContent(page, since(page), gone),
    onlyWatched: Boolean(filter.watched),
    atOnce: 10_000,
  });

  if (name === 'pending') return { ...common(waitingSince), ...pendingSource(filter, query) };
  if (name === 'problems') {
    const source = eventSource('problemPages', filter, (page) => page.deferral !== null);
    return { ...common(waitingSince), ...source, compare: oldestFirst };
  }
  return {
    ...common((page) => page.latest.createdAt),
    ...eventSource('unreviewedPages', filter, (page) => page.reviewable && !page.stable),
    compare: (a, b) => a.namespace.id - b.namespace.id || Number(a.title > b.title) - Number(a.title < b.title),
  };
}

/**
 * @param {Filter} shared
 * @param {URLSearchParams} query
 */
function pendingSource(shared, query) {
  const filter = { ...shared, author: query.get('author') || null, minRisk: minRiskOf(query) };
  const asked = query.get('order');
  const { order, compare } = asked === 'newest' || (asked === 'risk' && seesRisk()) ? ORDERS[asked] : ORDERS.oldest;
  return {
    query: PENDING,
    variables: { filter, order },
    subscription: PENDING_CHANGES,
    feedFilter: filter,
    /** @type {PageList['updatesFor']} The page is as it is now, so one that has ENTERED may have left since. */
    updatesFor: ({ kind, pageId, page }) => [[pageId, kind !== 'LEFT' && page?.pending ? page : null]],
    compare,
  };
}

/**
 * @param {string} field
 * @param {Filter} filter
 * @param {(page: Page) => boolean} belongs
 */
function eventSource(field, filter, belongs) {
  return {
    query: pagesQuery(field),
    variables: { filter },
    subscription: PAGE_EVENTS,
    feedFilter: { kinds: ['REVISION_SAVED', 'LOGGED'] },
    /** @type {PageList['updatesFor']} */
    updatesFor: ({ pageId, page }) =>
      (pageId ? [[pageId, page && belongs(page) && matches(page, filter) ? page : null]] : []),
  };
}

/** @param {string} name */
const categoryKey = (name) => name.replace(/^category:/i, '').replaceAll('_', ' ').trim().toLowerCase();

/**
 * @param {Page} page
 * @param {Filter} filter
 */
function matches(page, { namespaces, category, watched }) {
  return (!namespaces || namespaces.includes(page.namespace.id)) &&
    (!watched || page.watch !== null) &&
    (!category || page.categories.some((name) => categoryKey(name) === categoryKey(category)));
}
