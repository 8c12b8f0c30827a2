// The queue: what waits for review.

import { can, loggedIn, session } from '../session.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, field, filters, input, namespaceField } from '../ui/forms.js';
import { bindKeys } from '../ui/keys.js';
import { tabs } from '../ui/labels.js';
import { empty, problem } from '../ui/states.js';
import { withQuery } from '../urls.js';
import { LISTS } from './lists.js';
import { columnHeads } from './row.js';
import { filterParameters, selectQueue } from './selection.js';
import { queueStatus } from './status.js';

/**
 * @param {import('./lists.js').ListName} name
 * @param {import('../router.js').Visit} visit
 */
export async function queueView(name, { query, signal }) {
  const { queue, rows } = selectQueue(name, query);
  await queue.ready;
  signal.throwIfAborted();
  if (queue.error) throw queue.error;

  const parameters = filterParameters(query);
  const filtered = Object.values(parameters).some(Boolean);
  const nothing = empty(filtered ? 'Nothing matches these filters' : 'Nothing is waiting',
    'Pages appear here as soon as they need a review.');
  const trouble = h('div', 'outcome');
  const draw = () => {
    nothing.hidden = queue.pages.size > 0;
    fill(trouble, queue.error !== null &&
      [problem(queue.error), h('button', { onclick: () => queue.load() }, 'Try again')]);
  };
  queue.addEventListener('change', draw, { signal });
  draw();

  /** @param {1 | -1} step */
  const move = (step) => {
    const inList = rows.element.querySelector(':focus');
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

  const offered = [LISTS.pending, LISTS.problems, ...(can('unreviewedpages') ? [LISTS.unreviewed] : [])];
  return h('div', 'view queue',
    h('header', 'heading', h('h1', {}, 'Review queue'), queueStatus(queue, signal)),
    h('div', 'toolbar',
      tabs('Lists', offered.map(({ path, label }) => [withQuery(path, parameters), label])),
      filters(
        namespaceField(session.flagConfig.namespaces, query),
        field('Category', input('category', { value: parameters.category, placeholder: 'Any' })),
        loggedIn() && checkbox('watched', 'My watchlist', Boolean(parameters.watched)))),
    trouble,
    h('div', 'panel table', columnHeads(name === 'unreviewed' ? 'Edited' : 'Waiting'), rows.mount(), nothing));
}
