// A live list that fills the view, with the keys that move in it.

import { seesRisk } from '../session.js';
import { fill, h } from '../ui/dom.js';
import { bindKeys } from '../ui/keys.js';
import { problem } from '../ui/states.js';
import { selectList } from './selection.js';
import { queueStatus } from './status.js';

/**
 * @template {{ id: string }} T
 * @param {import('./queue.js').List<T>} list
 * @param {object} parts
 * @param {string} parts.title
 * @param {import('../ui/dom.js').Child} parts.toolbar
 * @param {HTMLElement} parts.heads
 * @param {HTMLElement} parts.nothing Shown while the list is empty.
 * @param {AbortSignal} signal
 */
export async function liveTable(list, { title, toolbar, heads, nothing }, signal) {
  const { queue, rows } = selectList(list);
  await queue.ready;
  signal.throwIfAborted();
  if (queue.error) throw queue.error;

  const trouble = h('div', 'outcome');
  const draw = () => {
    nothing.hidden = queue.items.size > 0 || queue.incomplete || queue.error !== null;
    fill(trouble, queue.error !== null &&
      [problem(queue.error), h('button', { onclick: () => queue.load() }, 'Try again')]);
  };
  queue.addEventListener('change', draw, { signal });
  draw();

  /** @param {1 | -1} step */
  const move = (step) => {
    const inList = rows.element.querySelector('a:focus');
    if (inList) rows.focus(rows.neighbour(step));
    else rows.focus(rows.current ?? rows.neighbour(1) ?? rows.neighbour(-1));
  };
  bindKeys({
    j: () => move(1),
    k: () => move(-1),
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    Home: () => rows.focus(queue.sorted.at(0)),
    End: () => rows.focus(queue.sorted.at(-1)),
  }, signal);

  return h('div', 'view queue',
    h('header', 'heading', h('h1', {}, title), queueStatus(queue, signal)),
    h('div', 'toolbar', toolbar),
    trouble,
    h('div', `panel table${seesRisk() ? ' with-risk' : ''}`, heads, rows.mount(), nothing));
}
