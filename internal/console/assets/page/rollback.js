// Rolling back a page's last editor.

import { DIFF, PREVIEW, SAVED_REVERT } from '../api/fragments.js';
import { ApiError, request } from '../api/request.js';
import { done } from '../moderation/fields.js';
import { isolated } from '../ui/dom.js';
import { actionButton } from '../ui/menu.js';
import { confirmRevert, sendRevert } from './revert-form.js';

/** @import { Page, RevertPreview, Revision } from '../api/types.js' */

const ROLL_BACK = `mutation RollBack($input: RollbackInput!) {
  saved: rollback(input: $input) { page { pending { count } } revision { ...SavedRevert } }
} ${SAVED_REVERT}`;

/**
 * @param {string} pageId
 * @param {Revision} latest As the viewer saw it.
 * @param {AbortSignal} signal
 * @returns {Promise<import('./revert-form.js').Revert>}
 */
export async function prepareRollback(pageId, latest, signal) {
  /** @type {{ page: Page, preview: RevertPreview }} */
  const { page, preview } = await request(`query RollbackPreview($pageId: ID!) {
    preview: rollbackPreview(pageId: $pageId) { ...PreviewView }
    page(id: $pageId) { latest { id } }
  } ${PREVIEW} ${DIFF}`, { pageId }, signal);
  if (page.latest.id !== latest.id) throw new ApiError('EDIT_CONFLICT', 'The page has been edited meanwhile.');
  const input = { pageId, user: latest.author?.name, expectedLatestId: latest.id };
  return {
    verb: 'Roll back',
    preview,
    latestId: latest.id,
    save: async (words) => (await sendRevert(ROLL_BACK, { ...input, ...words })).page,
  };
}

/**
 * @param {Page} page
 * @param {Revision} latest
 * @param {AbortSignal} signal
 */
export function rollbackButton(page, latest, signal) {
  /** @param {() => Promise<Page>} save */
  const decide = (save) => save().then(() => done('Rolled back ', isolated(page.title), '.'));
  const confirm = async () =>
    confirmRevert(await prepareRollback(page.id, latest, signal),
      { title: 'Roll back the last editor', signal, decide });
  return actionButton(['Roll back', confirm], 'link');
}
