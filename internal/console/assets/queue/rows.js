// A queue's rows. Only those in sight are in the document, and none moves while it is being pointed at.

import { fill, h } from '../ui/dom.js';
import { rowContent } from './row.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Queue } from './queue.js'
 */

const SPARE_ROWS = 8;

export class Rows {
  /** @type {Page[]} The order on screen. While it is held, it keeps the pages that left and adds at the end. */
  #order = [];
  /** @type {Map<string, { link: HTMLAnchorElement, page?: Page, gone?: boolean }>} */
  #drawn = new Map();
  #canvas = h('div', 'canvas');
  #currentId = '';
  /** Where the current page last stood, for going on from it once it has left. */
  #currentIndex = 0;
  #pointedAt = false;
  /** The scroll position in rows, which outlasts a change of their height. */
  #top = 0;
  /** What `#top` was at the last drawing. Scrolling is left alone unless rows came or went above. */
  #drawnTop = 0;
  #scheduled = false;

  /**
   * @param {Queue} queue
   * @param {(pageId: string) => string} hrefOf
   */
  constructor(queue, hrefOf) {
    this.queue = queue;
    this.hrefOf = hrefOf;
    this.element = h('nav', { class: 'entries', 'aria-label': queue.list.label, tabindex: -1 }, this.#canvas);
    this.element.addEventListener('scroll', () => {
      this.#top = this.element.scrollTop / this.#rowHeight();
      this.#draw();
    });
    this.element.addEventListener('pointerenter', () => (this.#pointedAt = true));
    this.element.addEventListener('pointerleave', ({ pointerType }) => {
      // A finger gives no warning of where it will land, so its hold lasts until the next view.
      this.#pointedAt = pointerType === 'touch';
      this.#schedule();
    });
    this.element.addEventListener('focusout', () => this.#schedule());
    queue.addEventListener('change', () => this.#schedule());
    new ResizeObserver(() => this.#schedule()).observe(this.element);
  }

  /**
   * Hands the element to a new view.
   * @param {string} [currentId] The page under review.
   */
  mount(currentId = this.#currentId) {
    this.#pointedAt = this.element.matches('.rail :hover');
    this.#currentId = currentId;
    this.#arrange();
    addEventListener('viewshown', () => {
      this.#refresh();
      this.element.scrollTop = this.#top * this.#rowHeight();
      this.#reveal();
    }, { once: true });
    return this.element;
  }

  /** The page that was last under review or in focus, if it still waits. */
  get current() {
    return this.queue.pages.get(this.#currentId);
  }

  /**
   * The nearest waiting page after or before the current one.
   * @param {1 | -1} step
   * @returns {Page | undefined}
   */
  neighbour(step) {
    this.#arrange();
    let i = this.#currentIndex + (this.#currentIsListed || step < 0 ? step : 0);
    while (this.#order[i] && !this.queue.pages.has(this.#order[i].id)) i += step;
    return this.#order[i];
  }

  /**
   * Moves the keyboard's focus to a page's row.
   * @param {Page | undefined} page
   */
  focus(page) {
    this.#currentId = page?.id ?? this.#currentId;
    this.#refresh();
    this.#reveal();
    this.#drawn.get(this.#currentId)?.link.focus({ preventScroll: true });
  }

  #schedule() {
    if (this.#scheduled) return;
    this.#scheduled = true;
    requestAnimationFrame(() => {
      this.#scheduled = false;
      this.#refresh();
    });
  }

  #arrange() {
    const { pages, sorted } = this.queue;
    const before = this.#order;
    if (this.#pointedAt || this.element.querySelector(':focus-visible')) {
      const placed = new Set(before.map(({ id }) => id));
      const arrivals = sorted.filter(({ id }) => !placed.has(id));
      this.#order = before.map((page) => pages.get(page.id) ?? page).concat(arrivals);
    } else {
      this.#order = sorted;
    }
    const indexOf = new Map(this.#order.map(({ id }, i) => [id, i]));
    /** Where a row is now, or else the first after it that has stayed. */
    const moved = (/** @type {number} */ index) =>
      indexOf.get(before.slice(index).find(({ id }) => indexOf.has(id))?.id ?? '') ?? Math.min(index, indexOf.size);
    this.#currentIndex = indexOf.get(this.#currentId) ?? (this.#currentId ? moved(this.#currentIndex) : 0);
    if (this.#top > 0) this.#top = moved(Math.floor(this.#top)) + (this.#top % 1);
  }

  #refresh() {
    const wasListed = this.#currentIsListed;
    this.#arrange();
    if (!this.element.offsetParent) return;
    const height = this.#rowHeight();
    this.#canvas.style.height = `${this.#order.length * height}px`;
    if (this.#top !== this.#drawnTop) this.element.scrollTop = this.#top * height;
    // After a reload, the page under review may come with a later batch.
    if (!wasListed && this.#currentIsListed && !this.#pointedAt) this.#reveal();
    else this.#draw();
  }

  get #currentIsListed() {
    return this.#order[this.#currentIndex]?.id === this.#currentId;
  }

  #reveal() {
    const height = this.#rowHeight();
    const top = this.#currentIndex * height;
    if (this.#currentIsListed) {
      const { scrollTop, clientHeight } = this.element;
      const ahead = this.#pointedAt ? 1 : 3;
      this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + ahead * height - clientHeight));
    }
    this.#top = this.element.scrollTop / height;
    this.#draw();
  }

  #rowHeight() {
    return parseFloat(getComputedStyle(this.#canvas).getPropertyValue('--row-height')) || 1;
  }

  #draw() {
    if (!this.element.offsetParent) return;
    this.#drawnTop = this.#top;
    const height = this.#rowHeight();
    const first = Math.max(0, Math.floor(this.#top) - SPARE_ROWS);
    const length = Math.ceil(this.element.clientHeight / height) + 2 * SPARE_ROWS;
    // The list's one tab stop stays in the document wherever it is.
    const tabStop = Math.min(this.#currentIndex, this.#order.length - 1);
    const indexes = [...new Set([tabStop, ...Array.from({ length }, (_, i) => first + i)])]
      .filter((index) => this.#order[index]).sort((a, b) => a - b);

    const wanted = new Set(indexes.map((index) => this.#order[index].id));
    for (const [id, { link }] of this.#drawn) {
      if (!wanted.has(id) && this.#drawn.delete(id)) link.remove();
    }
    indexes.forEach((index, position) => {
      const link = this.#link(this.#order[index]);
      link.style.top = `${index * height}px`;
      link.tabIndex = index === tabStop ? 0 : -1;
      const there = this.#canvas.children.item(position);
      if (there !== link) this.#canvas.insertBefore(link, there);
    });
  }

  /** @param {Page} page */
  #link(page) {
    const row = this.#drawn.get(page.id) ?? { link: h('a', { class: 'entry', href: this.hrefOf(page.id) }) };
    const gone = !this.queue.pages.has(page.id);
    if (row.page !== page || row.gone !== gone) fill(row.link, rowContent(page, this.queue.list.since(page), gone));
    row.link.classList.toggle('gone', gone);
    row.link.ariaCurrent = page.id === this.#currentId ? 'true' : null;
    this.#drawn.set(page.id, Object.assign(row, { page, gone }));
    return row.link;
  }
}
