// A list that keeps itself up to date: query, then subscribe after the query's cursor.

import { refused, request } from '../api/request.js';
import { subscribe } from '../api/subscribe.js';

/** @import { Connection } from '../api/types.js' */

/**
 * @template T
 * @typedef {[id: string, item: T | null]} Update Null takes the item out.
 */

/**
 * @template T
 * @typedef {object} List One list with its filters and its order.
 * @property {string} label
 * @property {string} noun What it is a list of.
 * @property {string} href
 * @property {(id: string) => string} hrefOf Where an item opens.
 * @property {string} query Takes `$first` and `$after`, and selects `eventCursor` and `list`.
 * @property {object} variables
 * @property {string} subscription
 * @property {object} feedFilter
 * @property {(event: any, items: Map<string, T>) => Update<T>[]} updatesFor
 * @property {(a: T, b: T) => number} compare
 * @property {(item: T, gone: boolean) => import('../ui/dom.js').Child} content A row's cells.
 * @property {boolean} onlyWatched
 * @property {number} atOnce How many items are loaded unasked. Others are as the reader comes near them.
 * @property {number} [mostLive] Beyond this many items, an arrival pushes the last ones out.
 */

const FIRST_BATCH = 100;
const BATCH = 500;
/** More is loaded once the reader is this many rows from the end. */
const AHEAD = 30;

/**
 * Fires `change`.
 * @template {{ id: string }} T
 */
export class Queue extends EventTarget {
  /** @type {Map<string, T>} */
  items = new Map();
  /** @type {unknown} */
  error = null;
  loading = true;
  /** True when the list goes on beyond what is held. */
  incomplete = false;

  #closing = new AbortController();
  /** @type {T[] | null} */
  #sorted = null;
  /** @type {{ cursor: string | null, item: T } | null} Where the next batch starts. */
  #end = null;
  /** @type {Set<string>} What the feed has spoken of while a batch was on its way. The feed knows better. */
  #followed = new Set();

  /** @param {List<T>} list */
  constructor(list) {
    super();
    this.list = list;
    /** Settles when the first rows are in. */
    this.ready = this.load();
  }

  /** Starts afresh, and resolves after the first batch. */
  async load() {
    this.close();
    this.#closing = new AbortController();
    const { signal } = this.#closing;
    // Until the first batch is in, there is no end to load more after.
    this.#end = null;
    try {
      const { eventCursor, list } = await this.#batch(FIRST_BATCH, null, signal);
      this.items.clear();
      this.error = null;
      subscribe({
        query: this.list.subscription,
        variables: { filter: this.list.feedFilter },
        after: eventCursor,
        onItem: (event) => this.apply(this.list.updatesFor(event, this.items)),
        onError: (error) => this.#fail(error, signal),
      }, signal);
      this.#take(list);
    } catch (error) {
      this.#fail(error, signal);
    }
  }

  close() {
    this.#closing.abort();
  }

  /**
   * Loads more if the reader has come near the end of what is loaded.
   * @param {number} index
   */
  reach(index) {
    if (this.loading || this.error || !this.#end) return;
    const ahead = this.sorted[index + AHEAD];
    // The feed may have brought items from beyond that end.
    if (!ahead || this.list.compare(ahead, this.#end.item) >= 0) this.#loadMore();
  }

  /** @param {Update<T>[]} updates */
  apply(updates) {
    let changed = false;
    for (const [id, item] of updates) {
      if (this.loading) this.#followed.add(id);
      if (item) this.items.set(id, item);
      changed = Boolean(item) || this.items.delete(id) || changed;
    }
    if (!changed) return;
    this.#sorted = null;
    this.#trim();
    this.#announce();
  }

  /** The items in order. */
  get sorted() {
    this.#sorted ??= [...this.items.values()].sort(this.list.compare);
    return this.#sorted;
  }

  /** Keeps a tab that follows a busy wiki all day from growing for ever. */
  #trim() {
    const { mostLive = Infinity } = this.list;
    if (this.items.size <= mostLive) return;
    for (const { id } of this.sorted.slice(mostLive)) this.items.delete(id);
    this.#sorted = this.sorted.slice(0, mostLive);
    this.incomplete = true;
    this.#end = null;
  }

  /**
   * @param {number} first
   * @param {string | null} after
   * @param {AbortSignal} signal
   * @returns {Promise<{ eventCursor: string, list: Connection<T> }>}
   */
  #batch(first, after, signal) {
    this.#followed.clear();
    return request(this.list.query, { ...this.list.variables, first, after }, signal);
  }

  async #loadMore() {
    const { signal } = this.#closing;
    this.loading = true;
    try {
      this.#take((await this.#batch(BATCH, this.#end?.cursor ?? null, signal)).list);
    } catch (error) {
      this.#fail(error, signal);
    }
  }

  /** @param {Connection<T>} batch */
  #take({ nodes, pageInfo }) {
    for (const item of nodes) if (!this.#followed.has(item.id)) this.items.set(item.id, item);
    this.#sorted = null;
    this.#end = pageInfo.hasNextPage ? { cursor: pageInfo.endCursor, item: nodes[nodes.length - 1] } : null;
    this.incomplete = pageInfo.hasNextPage;
    this.loading = false;
    if (this.#end && this.items.size < this.list.atOnce) this.#loadMore();
    this.#announce();
  }

  /**
   * @param {unknown} error
   * @param {AbortSignal} signal Of the load that failed.
   */
  #fail(error, signal) {
    if (signal.aborted) return;
    if (refused(error, 'CURSOR_EXPIRED')) {
      this.load();
      return;
    }
    this.error = error;
    this.loading = false;
    this.#announce();
  }

  #announce() {
    this.dispatchEvent(new Event('change'));
  }
}
