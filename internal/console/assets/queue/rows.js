// A queue's rows. Only those in sight are in the document, and none moves while it is being pointed at.

import { fill, h } from '../ui/dom.js';
import { number } from '../ui/format.js';

/** @import { Queue } from './queue.js' */

const SPARE_ROWS = 8;

/** @template {{ id: string }} T */
export class Rows {
  /** @type {T[]} The order on screen. While it is held, it keeps the items that left and adds only at the end. */
  #order = [];
  /** @type {Map<string, { link: HTMLAnchorElement, item?: T, gone?: boolean }>} */
  #drawn = new Map();
  #canvas = h('div', 'canvas');
  /** Stands for the arrivals that a held order has no place for. */
  #arrivals = h('button', { hidden: true, onclick: () => this.focus(this.queue.sorted[0]) });
  #currentId = '';
  /** Where the current item last stood, for going on from it once it has left. */
  #currentIndex = 0;
  #pointedAt = false;
  /** The scroll position in rows, which outlasts a change of their height. */
  #top = 0;
  /** What `#top` was at the last drawing. Scrolling is left alone unless rows came or went above. */
  #drawnTop = 0;
  #scheduled = false;

  /** @param {Queue<T>} queue */
  constructor(queue) {
    this.queue = queue;
    this.element = h('nav', { class: 'entries', 'aria-label': queue.list.label, tabindex: -1 },
      h('div', 'arrivals', this.#arrivals), this.#canvas);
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
   * @param {string} [currentId] The open item.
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

  /** The item that was last open or in focus, if it is still listed. */
  get current() {
    return this.queue.items.get(this.#currentId);
  }

  /**
   * The nearest listed item after or before the current one.
   * @param {1 | -1} step
   * @param {(item: T) => boolean} [wanted]
   * @returns {T | undefined}
   */
  neighbour(step, wanted = () => true) {
    this.#arrange();
    let i = this.#currentIndex + (this.#currentIsListed || step < 0 ? step : 0);
    while (this.#order[i] && !(this.queue.items.has(this.#order[i].id) && wanted(this.#order[i]))) i += step;
    this.queue.reach(i);
    return this.#order[i];
  }

  /**
   * Moves the keyboard's focus to an item's row.
   * @param {T | undefined} item
   */
  focus(item) {
    this.#currentId = item?.id ?? this.#currentId;
    if (item && !this.#order.some(({ id }) => id === item.id)) this.#order = this.queue.sorted;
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
    const before = this.#order;
    const held = this.#pointedAt || this.element.querySelector(':focus-visible');
    this.#order = held ? this.#heldOrder() : this.queue.sorted;
    const withheld = this.queue.items.size - this.#order.filter(({ id }) => this.queue.items.has(id)).length;
    fill(this.#arrivals, `↑ ${number(withheld)} new`).hidden = withheld === 0;
    const indexOf = new Map(this.#order.map(({ id }, i) => [id, i]));
    /** Where a row is now, or else the first after it that has stayed. */
    const moved = (/** @type {number} */ index) =>
      indexOf.get(before.slice(index).find(({ id }) => indexOf.has(id))?.id ?? '') ?? Math.min(index, indexOf.size);
    this.#currentIndex = indexOf.get(this.#currentId) ?? (this.#currentId ? moved(this.#currentIndex) : 0);
    if (this.#top > 0) this.#top = moved(Math.floor(this.#top)) + (this.#top % 1);
  }

  #heldOrder() {
    const { items, sorted, list } = this.queue;
    const kept = this.#order.map((item) => items.get(item.id) ?? item);
    const placed = new Set(kept.map(({ id }) => id));
    const last = kept.findLast(({ id }) => items.has(id));
    return kept.concat(sorted.filter((item) => !placed.has(item.id) && (!last || list.compare(item, last) > 0)));
  }

  #refresh() {
    const wasListed = this.#currentIsListed;
    this.#arrange();
    if (!this.element.offsetParent) return;
    const height = this.#rowHeight();
    this.#canvas.style.height = `${this.#order.length * height}px`;
    if (this.#top !== this.#drawnTop) this.element.scrollTop = this.#top * height;
    // After a reload, the open item may come with a later batch.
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
    this.queue.reach(first + length);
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

  /** @param {T} item */
  #link(item) {
    const row = this.#drawn.get(item.id) ?? { link: h('a', { class: 'entry', href: this.queue.list.hrefOf(item.id) }) };
    const gone = !this.queue.items.has(item.id);
    if (row.item !== item || row.gone !== gone) fill(row.link, this.queue.list.content(item, gone));
    row.link.classList.toggle('gone', gone);
    row.link.ariaCurrent = item.id === this.#currentId ? 'true' : null;
    this.#drawn.set(item.id, Object.assign(row, { item, gone }));
    return row.link;
  }
}
