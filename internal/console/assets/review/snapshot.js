// Everything that a reviewer is shown of a page. Decisions name the revisions in it, never newer ones.

import { ALL_LINES, DIFF, PAGE, REVISION } from '../api/fragments.js';
import { ApiError, request } from '../api/request.js';
import { allAdded } from '../diff/view.js';

/**
 * @import { Diff, Include, Page, Revision } from '../api/types.js'
 *
 * @typedef {object} Snapshot
 * @property {Page} page
 * @property {string} eventCursor
 * @property {boolean} waits False when there is nothing to decide.
 * @property {boolean} creatorEditedLast
 * @property {Revision[]} revisions The pending ones, oldest first, or the latest of a page that was never reviewed.
 * @property {{ slot: string, diff: Diff | null, whole: boolean }[]} changes A null diff means an unavailable text.
 * @property {{ title: string, from: string, to: string }[]} includes Those that changed since the last review.
 */

const REVIEW = `query Review($id: ID!) {
  eventCursor
  page(id: $id) {
    ...PageFrame
    deferral { kind tags provisional }
    latest { ...Reviewed }
    history(order: OLDEST_FIRST, first: 1) { nodes { author { name } } }
    stable { ...RevisionRow slots { role model } }
    pending {
      sizeDelta risk { score reasons }
      revisions(first: 500) { nodes { ...Reviewed } }
      diff(${ALL_LINES}) { ...DiffView }
    }
    stableIncludes: includes(version: STABLE) { title revision { id } }
    latestIncludes: includes(version: LATEST) { title revision { id } }
  }
}
fragment Reviewed on Revision {
  ...RevisionRow risk { score reasons } author { editCount revertedEditCount block { reason } }
}
${PAGE} ${REVISION} ${DIFF}`;

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<Snapshot>}
 */
export async function takeSnapshot(id, signal) {
  /** @type {{ eventCursor: string, page: (Page & Record<'stableIncludes' | 'latestIncludes', Include[]>) | null }} */
  const { eventCursor, page } = await request(REVIEW, { id }, signal);
  if (!page) throw new ApiError('NOT_FOUND', 'This page does not exist, or has been deleted.');
  const waits = page.pending !== null || (page.reviewable && !page.stable);
  const includes = page.latestIncludes.flatMap(({ title, revision }) => {
    const from = page.stableIncludes.find((include) => include.title === title)?.revision?.id;
    return from && revision && from !== revision.id ? [{ title, from, to: revision.id }] : [];
  });
  const revisions = page.pending?.revisions.nodes ?? [page.latest];
  const creatorEditedLast = page.history.nodes[0]?.author?.name === page.latest.author?.name;
  const changes = waits ? await changesOf(page, signal) : [];
  return { page, eventCursor, waits, creatorEditedLast, revisions, includes, changes };
}

/**
 * Accepting covers every slot, so every slot is shown: as a diff if there can be one, and whole if not.
 * @param {Page} page
 * @param {AbortSignal} signal
 * @returns {Promise<Snapshot['changes']>}
 */
async function changesOf({ latest, stable, pending, deferral }, signal) {
  if (!pending?.diff || !stable) return wholeText(latest, pending?.diff ?? null, signal);
  const roles = new Set([...latest.slots, ...stable.slots].map(({ role }) => role).filter((role) => role !== 'main'));
  const others = await Promise.all([...roles].map(async (slot) => {
    /** @type {{ diff: Diff }} */
    const { diff } = await request(`query SlotDiff($from: ID!, $to: ID!, $slot: String!) {
      diff(from: $from, to: $to, slot: $slot, ${ALL_LINES}) { ...DiffView }
    } ${DIFF}`, { from: stable.id, to: latest.id, slot }, signal);
    return { slot, diff, whole: false };
  }));
  // Nobody has reviewed a provisional stable revision, so accepting vouches for more than the changes since.
  const rest = deferral?.provisional ? await wholeText(latest, null, signal) : [];
  const changed = others.filter(({ diff }) => diff.hunks.length);
  return [{ slot: 'main', diff: pending.diff, whole: false }, ...changed, ...rest];
}

/**
 * @param {Revision} latest
 * @param {Diff | null} main The main slot as a diff from nothing, if the server has made one.
 * @param {AbortSignal} signal
 * @returns {Promise<Snapshot['changes']>}
 */
export async function wholeText(latest, main, signal) {
  /** @type {{ revision: Revision }} */
  const { revision } = await request(
    'query WholeText($id: ID!) { revision(id: $id) { slots { role text } } }', { id: latest.id }, signal);
  return revision.slots.map(({ role, text }) => ({
    slot: role, whole: true, diff: (role === 'main' && main) || (text === null ? null : allAdded(text)),
  }));
}
