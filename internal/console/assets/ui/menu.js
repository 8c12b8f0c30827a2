// Buttons that start an action, alone or folded into a menu.

import { fill, h } from './dom.js';
import { explain } from './format.js';
import { toast } from './states.js';

/** @typedef {[label: string, run: () => unknown]} Action */

/** Enough for the widest label. */
const MENU_WIDTH = 240;

/**
 * @param {Action} action
 * @param {string} [className]
 */
export function actionButton([label, run], className) {
  async function start() {
    if (button.ariaDisabled) return;
    button.ariaDisabled = 'true';
    try {
      await run();
    } catch (error) {
      toast(explain(error));
    }
    button.ariaDisabled = null;
  }
  const button = h('button', { type: 'button', class: className, onclick: start }, label);
  return button;
}

/**
 * @param {string} subject What the actions are on, for those who cannot see where the button stands.
 * @param {(Action | false | null | undefined)[]} actions
 * @param {string} [className]
 */
export function menu(subject, actions, className) {
  const offered = actions.filter((action) => Array.isArray(action));
  if (!offered.length) return null;
  const list = h('div', { class: 'menu', popover: 'auto' });
  // Closing before the action runs puts the focus back on the button, to which a dialog will then return it.
  list.addEventListener('click', () => list.hidePopover(), { capture: true });
  const button = h('button', { type: 'button', class: className, 'aria-label': `More for ${subject}` }, 'More ▾');
  button.popoverTargetElement = list;
  list.addEventListener('beforetoggle', (event) => {
    const opens = /** @type {ToggleEvent} */ (event).newState === 'open';
    if (opens) place(fill(list, offered.map((action) => actionButton(action))), button.getBoundingClientRect());
  });
  list.addEventListener('toggle', () => list.matches(':popover-open') || fill(list));
  return h('span', 'more', button, list);
}

/**
 * Puts a menu by its button, on the sides that have room.
 * @param {HTMLElement} list
 * @param {DOMRect} button
 */
function place({ style }, button) {
  const below = button.bottom < innerHeight / 2;
  const leftwards = button.right > MENU_WIDTH;
  style.top = below ? `${button.bottom + 4}px` : 'auto';
  style.bottom = below ? 'auto' : `${innerHeight - button.top + 4}px`;
  style.right = leftwards ? `${innerWidth - button.right}px` : 'auto';
  style.left = leftwards ? 'auto' : `${Math.min(button.left, innerWidth - MENU_WIDTH)}px`;
}
