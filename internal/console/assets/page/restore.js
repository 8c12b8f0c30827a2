// Bringing a page back to an older revision.

import { ALL_LINES, DIFF, SAVED_REVERT } from '../api/fragments.js';
import { request } from '../api/request.js';
import { h } from '../ui/dom.js';
import { revisionRow } from '../ui/revision.js';
import { pageFrame } from './frame.js';
import { revertForm } from './revert-form.js';
import { editableRevision, saveRevert } from './undo.js';

const PREVIEW = `query RestorePreview($from: ID!, $to: ID!) {
  diff(from: $from, to: $to, ${ALL_LINES}) { ...DiffView }
} ${DIFF}`;

const RESTORE = `mutation Restore($input: RestoreInput!) {
  saved: restore(input: $input) { revision { ...SavedRevert } }
} ${SAVED_REVERT}`;

/** @param {import('../router.js').Visit} visit */
export async function restoreView({ params: { id }, signal }) {
  const revision = await editableRevision(id, signal);
  const { page } = revision;
  const latestId = page.latest.id;
  const { diff } = await request(PREVIEW, { from: latestId, to: id }, signal);

  /** @param {import('./revert-form.js').Words} words */
  const save = (words) => saveRevert(page, RESTORE, { revisionId: id, expectedLatestId: latestId, ...words });

  const preview = { diff, summary: '', revisions: [], conflicts: [] };
  return pageFrame(page,
    h('h2', {}, 'Restore this revision'),
    h('ol', 'rows panel', revisionRow(revision)),
    await revertForm({ verb: 'Restore', preview, latestId }, '', signal, save));
}
