// A list of pages that keeps itself up to date: query, then subscribe after the query's cursor.

import { refused, request } from '../api/request.js';
import { subscribe } from '../api/subscribe.js';

/**
 * @import { Connection, Page } from '../api/types.js'
 * @import { Filter, List } from './lists.js'
 */

const FIRST_BATCH = 100;
const BATCH = 500;
const MOST_PAGES = 10_000;

/** Fires `change`. */
export class Queue extends EventTarget {
  /** @type {Map<string, Page>} */
  pages = new Map();
  /** @type {unknown} */
  error = null;
  loading = true;
  /** True when the list is longer than what was loaded. */
  truncated = false;

  #closing = new AbortController();
  /** @type {Page[] | null} */
  #sorted = null;
  /** @type {Set<string>} The pages that the feed has spoken of. It knows better than a batch that comes later. */
  #followed = new Set();

  /**
   * @param {List} list
   * @param {Filter} filter
   */
  constructor(list, filter) {
    super();
    this.list = list;
    this.filter = filter;
    /** Settles when the first rows are in. */
    this.ready = this.load();
  }

  /** Starts afresh, and resolves after the first batch. */
  async load() {
    this.close();
    this.#closing = new AbortController();
    const { signal } = this.#closing;
    /** @param {unknown} error */
    const fail = (error) => {
      if (signal.aborted) return;
      if (refused(error, 'CURSOR_EXPIRED')) this.load();
      else this.#update({ error, loading: false });
    };
    try {
      const { eventCursor, list } = await this.#batch(FIRST_BATCH, null, signal);
      this.pages.clear();
      this.#followed.clear();
      subscribe({
        query: this.list.subscription,
        variables: { filter: this.list.feedFilter(this.filter) },
        after: eventCursor,
        onItem: (item) => this.#follow(item),
        onError: fail,
      }, signal);
      this.#update({ error: null, loading: true });
      this.#loadFrom(list, signal).catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  close() {
    this.#closing.abort();
  }

  /**
   * @param {string} pageId
   * @param {Page['watch']} watch
   */
  setWatch(pageId, watch) {
    const page = this.pages.get(pageId);
    if (page && (watch || !this.filter.watched)) this.pages.set(pageId, { ...page, watch });
    else if (page) this.pages.delete(pageId);
    else if (this.filter.watched) this.load();
    this.#update({});
  }

  /** The pages in order. */
  get sorted() {
    if (!this.#sorted) {
      this.#sorted = this.list.compare
        ? [...this.pages.values()].sort(this.list.compare)
        : [...this.pages.values()]
          .map((page) => ({ page, since: Date.parse(this.list.since(page)) }))
          .sort((a, b) => a.since - b.since || Number(a.page.id) - Number(b.page.id))
          .map(({ page }) => page);
    }
    return this.#sorted;
  }

  /**
   * @param {number} first
   * @param {string | null} after
   * @param {AbortSignal} signal
   * @returns {Promise<{ eventCursor: string, list: Connection<Page> }>}
   */
  #batch(first, after, signal) {
    return request(this.list.query, { filter: this.filter, first, after }, signal);
  }

  /**
   * @param {Connection<Page>} batch
   * @param {AbortSignal} signal
   */
  async #loadFrom(batch, signal) {
    for (;;) {
      for (const page of batch.nodes) if (!this.#followed.has(page.id)) this.pages.set(page.id, page);
      const { hasNextPage, endCursor } = batch.pageInfo;
      const truncated = hasNextPage && this.pages.size >= MOST_PAGES;
      this.#update({ truncated, loading: hasNextPage && !truncated });
      if (!this.loading) return;
      batch = (await this.#batch(BATCH, endCursor, signal)).list;
    }
  }

  /** @param {{ kind?: string, pageId: string | null, page: Page | null }} item */
  #follow({ kind, pageId, page }) {
    if (!pageId) return;
    if (this.loading) this.#followed.add(pageId);
    // The page is as it is now, so a replayed ENTERED may be of one that has left since.
    if (page && kind !== 'LEFT' && this.list.holds(page, this.filter)) this.pages.set(pageId, page);
    else if (!this.pages.delete(pageId)) return;
    this.#update({});
  }

  /** @param {Partial<Pick<Queue, 'error' | 'loading' | 'truncated'>>} state */
  #update(state) {
    Object.assign(this, state);
    this.#sorted = null;
    this.dispatchEvent(new Event('change'));
  }
}
