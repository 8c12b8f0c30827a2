// Going from one change to the next.

import { byId, fill } from '../ui/dom.js';
import { number } from '../ui/format.js';
import { toast } from '../ui/states.js';
import { bringIntoSight } from './sight.js';

/**
 * The first mark of each change.
 * @param {Element} root
 */
const changesIn = (root) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll('[data-piece]')])
  .filter(({ dataset }) => dataset.piece === dataset.change);

/**
 * @param {1 | -1} direction
 * @param {Element} root Holds one diff or several.
 */
export function stepChange(direction, root = byId('main')) {
  const changes = changesIn(root);
  if (!changes.length) return;
  const current = changes.findIndex((change) => change.matches('.current'));
  const next = current < 0 ? changes.at(direction > 0 ? 0 : -1) : changes[current + direction];
  if (next) point(next);
  else toast(`There is no ${direction > 0 ? 'later' : 'earlier'} change.`);
  bringIntoSight(next ?? changes[current]);
}

/**
 * Makes the change that a mark belongs to the current one.
 * @param {HTMLElement} mark
 */
export function point(mark) {
  for (const earlier of document.querySelectorAll('.diff .current')) earlier.classList.remove('current');
  const diff = /** @type {Element} */ (mark.closest('.diff'));
  for (const part of diff.querySelectorAll(`[data-change="${mark.dataset.change}"]`)) part.classList.add('current');
  const changes = changesIn(diff);
  const index = changes.findIndex(({ dataset }) => dataset.change === mark.dataset.change);
  const position = diff.querySelector('.position');
  if (position) fill(position, `Change ${number(index + 1)} of ${number(changes.length)}`);
}

/**
 * Has the view that is being built open at its first change.
 * @param {AbortSignal} signal
 */
export function openAtFirstChange(signal) {
  addEventListener('viewshown', () => {
    const first = byId('main').querySelector('[data-piece]');
    if (first) bringIntoSight(first);
  }, { once: true, signal });
}
