// Accepting and rejecting. Each names what the reviewer saw, so the server refuses a decision that is out of date.

import { DIFF, PREVIEW, SAVED_REVERT } from '../api/fragments.js';
import { mutate, request } from '../api/request.js';
import { withdrawNote } from '../notes/offer.js';
import { sendRevert } from '../page/revert-form.js';

/** @import { Page, RevertPreview } from '../api/types.js' */

/** What `expectedStableId` takes for a page that has no stable revision. */
const NO_REVISION = '0';

const REJECT = `mutation Reject($input: RejectChangesInput!) {
  saved: rejectChanges(input: $input) { page { pending { count } } revision { ...SavedRevert } }
} ${SAVED_REVERT}`;

/**
 * @param {Page} seen
 * @param {number} level
 * @param {string} comment
 * @returns {Promise<Page>}
 */
export async function accept(seen, level, comment) {
  withdrawNote();
  const input = { revisionId: seen.latest.id, expectedStableId: seen.stable?.id ?? NO_REVISION, level, comment };
  const { review } = await mutate(
    'mutation Accept($input: ReviewInput!) { review(input: $input) { page { pending { count } } } }', { input });
  return review.page;
}

/**
 * @param {Page} seen
 * @param {string[] | null} revisionIds Null rejects all that is pending.
 * @param {AbortSignal} signal
 * @returns {Promise<import('../page/revert-form.js').Revert>}
 */
export async function prepareRejection(seen, revisionIds, signal) {
  const input = {
    pageId: seen.id, expectedLatestId: seen.latest.id, expectedStableId: seen.stable?.id ?? NO_REVISION, revisionIds,
  };
  /** @type {{ rejectPreview: RevertPreview }} */
  const { rejectPreview } = await request(`query RejectPreview($input: RejectChangesInput!) {
    rejectPreview(input: $input) { ...PreviewView }
  } ${PREVIEW} ${DIFF}`, { input }, signal);
  return {
    verb: 'Reject',
    preview: rejectPreview,
    latestId: seen.latest.id,
    save: async (words) => (await sendRevert(REJECT, { ...input, ...words })).page,
  };
}
