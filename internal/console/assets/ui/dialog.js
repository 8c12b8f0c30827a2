// Modal dialogs.

import { h } from './dom.js';

/**
 * Opens a dialog. Escape, its button and the signal close it.
 * @param {string} title
 * @param {import('./dom.js').Child} content
 * @param {AbortSignal} [signal]
 */
export function openDialog(title, content, signal) {
  /** @type {HTMLDialogElement} */
  const dialog = h('dialog', { 'aria-label': title, onclose: () => dialog.remove() },
    h('header', {},
      h('h2', {}, title),
      h('button', { class: 'quiet', onclick: () => dialog.close() }, 'Close', h('kbd', {}, 'Esc'))),
    content);
  if (!signal?.aborted) {
    signal?.addEventListener('abort', () => dialog.close());
    document.body.append(dialog);
    dialog.showModal();
  }
  return dialog;
}
