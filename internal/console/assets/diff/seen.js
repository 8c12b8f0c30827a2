// Keeps track of which changes have been on screen, from their first line to their last.

import { byId, fill } from '../ui/dom.js';
import { boxOf, bringIntoSight, sightOf } from './sight.js';
import { point } from './stepping.js';

/** Positions are rounded to this many pixels. */
const SLACK = 2;

/** What is on screen for less than this many milliseconds has only flown past. */
const GLANCE = 150;

/**
 * @param {HTMLElement} root Holds the diffs.
 * @param {() => void} onChange Called when `unseen` may have changed.
 * @param {AbortSignal} signal
 */
export function trackSeen(root, onChange, signal) {
  /** @type {Map<string | undefined, number>} By piece, the share that has been seen, which outlasts a new layout. */
  const seen = new Map();
  let scheduled = false;

  const unseenMarks = () => /** @type {HTMLElement[]} */ ([...root.querySelectorAll('[data-piece]')])
    .filter(({ dataset }) => seen.get(dataset.piece) !== 1);

  /** @param {number} scrolled How far the view has moved since a glance ago. What was in sight then too counts. */
  function look(scrolled) {
    if (document.querySelector('dialog[open]')) return;
    const marks = unseenMarks();
    for (const diff of root.querySelectorAll('.diff')) {
      const { top, bottom } = sightOf(diff);
      const steady = { top: top - Math.min(0, scrolled), bottom: bottom - Math.max(0, scrolled) };
      for (const mark of marks) {
        if (diff.contains(mark)) note(mark, steady);
      }
    }
    onChange();
  }

  /**
   * @param {HTMLElement} mark
   * @param {{ top: number, bottom: number }} sight
   */
  function note(mark, { top, bottom }) {
    // Rows that are far away are not laid out, and asking for a box within one would do that.
    const row = /** @type {Element} */ (mark.closest('.row')).getBoundingClientRect();
    if (row.bottom < top || row.top > bottom || top >= bottom) return;
    const box = boxOf(mark);
    const before = seen.get(mark.dataset.piece) ?? 0;
    if (box.top + before * box.height < top - SLACK) return;
    const all = box.bottom <= bottom + SLACK;
    seen.set(mark.dataset.piece, all ? 1 : Math.max(before, (bottom - box.top) / box.height));
  }

  async function schedule() {
    if (scheduled) return;
    scheduled = true;
    // A tab in the background gets no frames, so nothing counts as seen there.
    await new Promise(requestAnimationFrame);
    const shown = root.isConnected;
    const before = byId('main').scrollTop;
    await new Promise((resolve) => setTimeout(resolve, GLANCE));
    scheduled = false;
    if (signal.aborted || !root.isConnected) return;
    const scrolled = byId('main').scrollTop - before;
    if (shown) look(scrolled);
    if (scrolled || !shown) schedule();
  }

  for (const type of ['scroll', 'resize', 'viewshown', 'click', 'close']) {
    addEventListener(type, schedule, { capture: true, signal });
  }
  // A toast uncovers part of the view when it goes.
  const toasts = new MutationObserver(schedule);
  toasts.observe(byId('toast'), { childList: true });
  signal.addEventListener('abort', () => toasts.disconnect());
  schedule();

  return {
    /** How many changes have a part that has not been on screen. */
    unseen: () => new Set(unseenMarks().map(({ dataset }) => dataset.change)).size,

    /** Goes to the first part that has not been seen, and reports whether there was one. */
    goToUnseen() {
      const [mark] = unseenMarks();
      if (!mark) return false;
      // The end of a diff cannot be scrolled clear of a toast.
      fill(byId('toast'));
      point(mark);
      bringIntoSight(mark, seen.get(mark.dataset.piece));
      schedule();
      return true;
    },
  };
}
