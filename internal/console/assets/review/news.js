// Says what happened to a page while it was under review.

import { userLink } from '../ui/labels.js';

/**
 * @param {import('./snapshot.js').Snapshot} seen
 * @param {import('./snapshot.js').Snapshot} now
 * @returns {import('../ui/dom.js').Child} Null if a decision on `seen` would still mean the same.
 */
export function newsBetween(seen, now) {
  const { latest, stable } = now.page;
  const edited = latest.id !== seen.page.latest.id;
  const decided = stable?.id !== seen.page.stable?.id;
  const reviewer = stable?.flag?.reviewer ? userLink(stable.flag.reviewer) : 'Someone else';

  if (edited && !now.waits && latest.revert) return [userLink(latest.author), ' reverted these changes first.'];
  if (edited && !now.waits) return [userLink(latest.author), ' made a newer edit, which is accepted already.'];
  if (edited) return ['A newer edit by ', userLink(latest.author), ' arrived. The changes above now include it.'];
  if (decided && !now.waits) return [reviewer, ' accepted these changes first.'];
  if (decided) return 'Another reviewer changed the stable revision. The changes above now start from it.';
  if (now.waits !== seen.waits) return 'The review settings of this page changed.';
  if (hiddenParts(now) !== hiddenParts(seen)) return 'Parts of these revisions have been hidden, or shown again.';
  return null;
}

/** @param {import('./snapshot.js').Snapshot} snapshot */
const hiddenParts = ({ revisions }) => JSON.stringify(revisions.map(({ hidden }) => hidden));
