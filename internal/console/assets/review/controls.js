// The buttons and keys of a decision. They take no stray press, and vouch for no change that has not been on screen.

import { trackSeen } from '../diff/seen.js';
import { fill, h } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { bindKeys } from '../ui/keys.js';
import { problem } from '../ui/states.js';
import { pressGuard } from './guard.js';

/**
 * @param {HTMLElement} evidence Holds the diffs that a decision is about.
 * @param {() => Promise<void>} recheck Called after a refusal.
 * @param {AbortSignal} signal
 */
export function decisionControls(evidence, recheck, signal) {
  /** @type {{ button: HTMLButtonElement, possible: () => boolean }[]} */
  const controls = [];
  const outcome = h('div', 'outcome');
  const unseen = h('p', { class: 'to-see', role: 'status' });
  const guard = pressGuard(update, signal);
  const seen = trackSeen(evidence, showUnseen, signal);
  let busy = false;

  function update() {
    for (const { button, possible } of controls) button.ariaDisabled = String(busy || !guard.isOpen() || !possible());
  }

  function showUnseen() {
    const changes = seen.unseen();
    const words = changes ? `${count(changes, 'change')} not seen yet` : '';
    if (unseen.textContent !== words) fill(unseen, words);
  }

  /** @param {() => unknown} action */
  async function run(action) {
    busy = true;
    update();
    fill(outcome);
    try {
      await action();
    } catch (error) {
      await recheck();
      fill(outcome, problem(error));
    }
    busy = false;
    update();
  }

  /**
   * A button and its key.
   * @param {string} key
   * @param {string} label
   * @param {() => unknown} action
   * @param {object} [options]
   * @param {() => boolean} [options.possible]
   * @param {boolean} [options.vouches] While a change is unseen, a press goes there instead.
   */
  function control(key, label, action, { possible = () => true, vouches = false } = {}) {
    /** @param {Event} event */
    const press = (event) => {
      if (!guard.admits(event) || signal.aborted || button.ariaDisabled === 'true') return;
      if (vouches && seen.goToUnseen()) {
        guard.close();
        update();
      } else {
        run(action);
      }
    };
    const button = h('button', { class: key === 'a' && 'primary', 'aria-keyshortcuts': key, onclick: press },
      label, h('kbd', {}, key));
    controls.push({ button, possible });
    bindKeys({ [key]: press }, signal);
    return button;
  }

  return { control, update, outcome, unseen };
}
