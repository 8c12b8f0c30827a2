// One item of a live list, open beside that list.

import { navigate, refresh } from '../router.js';
import { fill, h } from '../ui/dom.js';
import { bindKeys } from '../ui/keys.js';
import { failure, toast } from '../ui/states.js';
import { queueStatus } from './status.js';

/**
 * @template {{ id: string }} T
 * @param {import('./selection.js').Selection<T>} selection
 * @param {string} id Of the open item.
 * @param {AbortSignal} signal
 * @param {(item: T) => boolean} waits Whether an item still needs a decision.
 */
export function workspace({ queue, rows }, id, signal, waits = () => true) {
  const { href, hrefOf, label, noun } = queue.list;
  const work = h('article', 'work');
  let onScreen = new AbortController();

  /**
   * Replaces what is shown of the open item.
   * @param {(signal: AbortSignal) => import('../ui/dom.js').Child} build Its signal ends with what it built.
   */
  function draw(build) {
    onScreen.abort();
    onScreen = new AbortController();
    fill(work, build(AbortSignal.any([signal, onScreen.signal])));
    work.querySelector('h1')?.focus();
  }

  /** @param {1 | -1} direction */
  function step(direction) {
    const item = rows.neighbour(direction);
    if (item) navigate(hrefOf(item.id));
    else toast(`This is the ${direction > 0 ? 'last' : 'first'} ${noun} of the list.`);
  }

  const stepButtons = () => [
    h('button', { onclick: () => step(-1) }, 'Previous', h('kbd', {}, 'k')),
    h('button', { onclick: () => step(1) }, 'Next', h('kbd', {}, 'j')),
  ];

  /** @param {string} selector */
  function press(selector) {
    for (const button of work.querySelectorAll('button')) if (button.matches(selector)) button.click();
  }

  bindKeys({ j: () => step(1), k: () => step(-1), v: () => press('.layout'), w: () => press('.watch') }, signal);

  return {
    draw,
    stepButtons,
    element: h('div', 'review',
      h('aside', { class: 'rail', 'aria-label': label },
        h('header', {}, h('a', { href }, label), queueStatus(queue, signal)),
        rows.mount(id)),
      work),

    /** @param {unknown} error */
    drawFailure: (error) => draw(() => [failure(error, refresh), h('div', 'actions centred', stepButtons())]),

    /**
     * Opens the next item that waits, or else the list.
     * @param {(item: T) => boolean} [settled] Picks what the decision has settled too, which the feed has yet to say.
     */
    goOn(settled) {
      /** @param {T} item */
      const wanted = (item) => item.id !== id && waits(item) && !settled?.(item);
      const next = rows.neighbour(1, wanted) ?? queue.sorted.find(wanted);
      navigate(next ? hrefOf(next.id) : href);
    },
  };
}
