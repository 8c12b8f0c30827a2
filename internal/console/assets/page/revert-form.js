// The last step of every revert: see what it will do, give a reason, confirm.

import { mutate } from '../api/request.js';
import { previewView } from '../diff/preview.js';
import { offerNote, withdrawNote } from '../notes/offer.js';
import { openDialog } from '../ui/dialog.js';
import { h, isolated, joined } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { actions, checkbox, field, form, input } from '../ui/forms.js';
import { userLink } from '../ui/labels.js';

/**
 * @import { Page, RevertPreview, Revision } from '../api/types.js'
 *
 * @typedef {{ page: Page, revision: Revision | null }} Saved
 * @typedef {{ summary: string } | { comment: string }} Words A comment follows the usual summary.
 *
 * @typedef {object} Revert A revert that has been previewed and not saved.
 * @property {string} verb
 * @property {RevertPreview} preview
 * @property {string} latestId The revision that the preview was made on.
 * @property {(words: Words) => Promise<Page>} save
 */

/**
 * Sends a revert, and offers a note if it took something back.
 * @param {string} mutation Selects `saved { revision { ...SavedRevert } }`.
 * @param {object} input
 * @returns {Promise<Saved>}
 */
export async function sendRevert(mutation, input) {
  withdrawNote();
  const { saved } = await mutate(mutation, { input });
  await offerNote(saved.revision);
  return saved;
}

/**
 * A field for the reverter's own words, and a box that leaves out the usual ones, which may name an abusive account.
 * @param {string} usual
 * @param {string} comment
 */
export const wordFields = (usual, comment) => ({
  reason: field('Reason', input('reason', { value: comment }),
    ['It follows ', usual ? ['“', isolated(usual), '”'] : 'the usual summary', '.']),
  alone: checkbox('alone', 'Only my reason'),
});

/**
 * @param {import('../ui/forms.js').Values} values Of `wordFields`.
 * @returns {Words}
 */
export function wordsOf({ reason, alone }) {
  if (alone && !reason.trim()) throw new Error('Give a reason, or untick “Only my reason”.');
  return alone ? { summary: reason } : { comment: reason };
}

/**
 * @param {Omit<Revert, 'save'>} revert
 * @param {string} comment
 * @param {AbortSignal} signal
 * @param {(words: Words) => Promise<unknown>} confirm
 */
export async function revertForm({ verb, preview, latestId }, comment, signal, confirm) {
  const authors = new Map(preview.revisions.map(({ author }) => [author?.name, author]));
  const { reason, alone } = wordFields(preview.summary, comment);
  reason.querySelector('input')?.toggleAttribute('autofocus');
  return form((values) => confirm(wordsOf(values)),
    authors.size > 0 &&
      h('p', {}, `This would take back ${count(preview.revisions.length, 'revision')} by `,
        joined([...authors.values()].map(userLink)), '.'),
    await previewView(preview, latestId, signal),
    !preview.conflicts.length &&
      h('div', 'confirm', reason, actions(alone, h('button', 'primary', verb, h('kbd', {}, 'Enter')))));
}

/**
 * Shows `revertForm` in a dialog.
 * @param {Revert} revert
 * @param {object} options
 * @param {string} options.title
 * @param {string} [options.comment]
 * @param {AbortSignal} options.signal
 * @param {(save: () => Promise<Page>) => Promise<unknown>} options.decide Saves, and goes on from there.
 */
export async function confirmRevert(revert, { title, comment = '', signal, decide }) {
  openDialog(title, await revertForm(revert, comment, signal, (words) => decide(() => revert.save(words))), signal);
}
