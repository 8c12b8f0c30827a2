// Modal dialogs.

import { viewSignal } from '../router.js';
import { h } from './dom.js';
import { actions, form } from './forms.js';

/** @import { Child } from './dom.js' */

/**
 * Opens a dialog. Escape, its button and the signal close it.
 * @param {string} title
 * @param {Child} content
 */
export function openDialog(title, content, signal = viewSignal()) {
  /** @type {HTMLDialogElement} */
  const dialog = h('dialog', { 'aria-label': title, onclose: () => dialog.remove() },
    h('header', {},
      h('h2', {}, title),
      h('button', { class: 'quiet', onclick: () => dialog.close() }, 'Close', h('kbd', {}, 'Esc'))),
    content);
  if (!signal.aborted) {
    signal.addEventListener('abort', () => dialog.close());
    document.body.append(dialog);
    dialog.showModal();
  }
  return dialog;
}

/**
 * Asks for the particulars of an action. The dialog closes once that is done, and stays if it is refused.
 * @param {object} action
 * @param {string} action.title
 * @param {string} action.verb
 * @param {(values: import('./forms.js').Values) => Promise<unknown>} action.submit
 * @param {AbortSignal} [action.signal]
 * @param {...Child} fields
 */
export function openForm({ title, verb, submit, signal }, ...fields) {
  const element = form(async (values) => {
    await submit(values);
    dialog.close();
  }, fields, actions(h('button', 'primary', verb, h('kbd', {}, 'Enter'))));
  const dialog = openDialog(title, element, signal);
  const first = element.querySelector('[autofocus]') ?? element.querySelector('input:enabled, select, button');
  if (first instanceof HTMLElement) first.focus();
  if (first instanceof HTMLInputElement) first.select();
}
