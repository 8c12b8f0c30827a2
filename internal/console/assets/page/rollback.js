// Rolling back a page's last editor.

import { DIFF, PREVIEW } from '../api/fragments.js';
import { ApiError, mutate, request } from '../api/request.js';
import { refresh } from '../router.js';
import { openDialog } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { problem, toast } from '../ui/states.js';
import { revertForm } from './revert-form.js';

/** @import { Page, RevertPreview, Revision } from '../api/types.js' */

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
  return {
    verb: 'Roll back',
    preview,
    latestId: latest.id,
    async save(summary) {
      const { rollback } = await mutate(
        'mutation RollBack($input: RollbackInput!) { rollback(input: $input) { page { pending { count } } } }',
        { input: { pageId, user: latest.author?.name, expectedLatestId: latest.id, summary } });
      return rollback.page;
    },
  };
}

/**
 * @param {Page} page
 * @param {Revision} latest
 * @param {AbortSignal} signal
 */
export function rollbackButton(page, latest, signal) {
  async function preview() {
    const revert = await prepareRollback(page.id, latest, signal);
    return revertForm(revert, '', signal, async (summary) => {
      await revert.save(summary);
      toast('Rolled back ', isolated(page.title), '.');
      await refresh();
    });
  }
  const button = h('button', 'link', 'Roll back');
  button.addEventListener('click', async () => {
    if (button.ariaDisabled) return;
    button.ariaDisabled = 'true';
    openDialog('Roll back the last editor', await preview().catch(problem), signal);
    button.ariaDisabled = null;
  });
  return button;
}
