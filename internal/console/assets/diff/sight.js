// Where on the screen a diff can be read: within the view, and clear of the bars that float over it.

import { byId } from '../ui/dom.js';

/** What is brought into sight gets this much of what precedes it, in pixels, or a fourth of a smaller space. */
const LEAD = 96;

/** @param {Element} element Within a diff. */
export function sightOf(element) {
  const scroller = element.closest('dialog') ?? byId('main');
  const view = scroller.getBoundingClientRect();
  const header = element.closest('.diff')?.querySelector('header');
  const covered = header && getComputedStyle(header).position === 'sticky' ? header.offsetHeight : 0;
  const bars = [...scroller.querySelectorAll('.decide:has(.actions, .notice), .to-see, .confirm'),
    ...byId('toast').children];
  const bottom = Math.min(view.bottom, ...bars.map((bar) => bar.getBoundingClientRect().top));
  return { scroller, top: view.top + covered, bottom };
}

/**
 * An empty line's mark has no box of its own, so it has that of the line.
 * @param {Element} mark
 */
export function boxOf(mark) {
  const box = mark.getBoundingClientRect();
  return box.height > 0 ? box : (mark.closest('.text') ?? mark).getBoundingClientRect();
}

/**
 * Scrolls a mark to near the top, unless all of it is in sight.
 * @param {Element} mark
 * @param {number} [share] Of its height, to pass over.
 */
export function bringIntoSight(mark, share = 0) {
  const { scroller, top, bottom } = sightOf(mark);
  const box = boxOf(mark);
  if (box.top >= top && box.bottom <= bottom) return;
  scroller.scrollBy(0, box.top + share * box.height - top - Math.min(LEAD, (bottom - top) / 4));
}
