// The last step of every revert: see what it will do, give a reason, confirm.

import { previewView } from '../diff/preview.js';
import { h, joined } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { actions, field, form, input } from '../ui/forms.js';
import { userLink } from '../ui/labels.js';

/**
 * @typedef {object} Revert A revert that has been previewed and not saved.
 * @property {string} verb
 * @property {import('../api/types.js').RevertPreview} preview
 * @property {string} latestId The revision that the preview was made on.
 * @property {(summary: string) => Promise<import('../api/types.js').Page>} save An empty summary means the usual one.
 */

/**
 * @param {Omit<Revert, 'save'>} revert
 * @param {string} summary
 * @param {AbortSignal} signal
 * @param {(summary: string) => Promise<unknown>} confirm
 */
export async function revertForm({ verb, preview, latestId }, summary, signal, confirm) {
  const authors = new Map(preview.revisions.map(({ author }) => [author?.name, author]));
  return form((values) => confirm(values.summary),
    authors.size > 0 &&
      h('p', {}, `This would take back ${count(preview.revisions.length, 'revision')} by `,
        joined([...authors.values()].map(userLink)), '.'),
    await previewView(preview, latestId, signal),
    !preview.conflicts.length && h('div', 'confirm',
      field('Summary', input('summary', { value: summary, placeholder: preview.summary, autofocus: true })),
      actions(h('button', 'primary', verb, h('kbd', {}, 'Enter')))));
}
