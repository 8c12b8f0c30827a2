// Undoing a revision, or a run of them.

import { DIFF, PAGE, PREVIEW, REVISION, SAVED_REVERT } from '../api/fragments.js';
import { refused, request } from '../api/request.js';
import { navigate, refresh } from '../router.js';
import { need } from '../session.js';
import { h } from '../ui/dom.js';
import { actions } from '../ui/forms.js';
import { revisionRow } from '../ui/revision.js';
import { notice, toast } from '../ui/states.js';
import { url } from '../urls.js';
import { missingRevision, pageFrame } from './frame.js';
import { revertForm, sendRevert } from './revert-form.js';

/** @import { Page, RevertPreview, Revision } from '../api/types.js' */

const UNDO_PREVIEW = `query UndoPreview($input: UndoInput!) {
  undoPreview(input: $input) { ...PreviewView }
} ${PREVIEW} ${DIFF}`;

const UNDO = `mutation Undo($input: UndoInput!) {
  saved: undo(input: $input) { revision { ...SavedRevert } }
} ${SAVED_REVERT}`;

/** @param {import('../router.js').Visit} visit */
export async function undoView({ params: { id }, query, signal }) {
  const revision = await editableRevision(id, signal);
  const { page } = revision;
  const input = { revisionId: id, undoAfterId: query.get('after'), expectedLatestId: page.latest.id, merge: 'LINES' };

  /** @type {RevertPreview} */
  let preview = (await request(UNDO_PREVIEW, { input }, signal)).undoPreview;
  if (preview.conflicts.length) {
    input.merge = 'WORDS';
    preview = (await request(UNDO_PREVIEW, { input }, signal)).undoPreview;
  }
  const merged = !preview.conflicts.length;

  /** @param {import('./revert-form.js').Words} words */
  const save = (words) => saveRevert(page, UNDO, { ...input, ...words });

  return pageFrame(page,
    h('h2', {}, input.undoAfterId ? `Undo everything after #${input.undoAfterId}, up to this revision`
      : 'Undo this revision'),
    h('ol', 'rows panel', revisionRow(revision)),
    merged && input.merge === 'WORDS' &&
      notice('info', 'Later edits touched the same lines, so this was merged word by word. Check the result.'),
    await revertForm({ verb: 'Undo', preview, latestId: page.latest.id }, '', signal, save),
    !merged && actions(h('a', { class: 'button', href: url('edit', page.title) }, 'Edit the page by hand')));
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export async function editableRevision(id, signal) {
  /** @type {{ revision: Revision | null }} */
  const { revision } = await request(`query ToRevert($id: ID!) {
    revision(id: $id) { ...RevisionRow page { ...PageFrame } }
  } ${REVISION} ${PAGE}`, { id }, signal);
  if (!revision) throw missingRevision(id);
  need(revision.page.viewerCan.edit, 'edit this page');
  return revision;
}

/**
 * Saves and goes to the history, or previews again if the page has moved on.
 * @param {Page} page
 * @param {string} mutation As `sendRevert` takes it.
 * @param {object} input
 */
export async function saveRevert(page, mutation, input) {
  try {
    const saved = await sendRevert(mutation, input);
    toast(saved.revision ? `Saved as #${saved.revision.id}.` : 'The page already had this text.');
    navigate(url('history', page.title));
  } catch (error) {
    if (!refused(error, 'EDIT_CONFLICT')) throw error;
    toast('Not saved: the page was edited meanwhile. This is a new preview.');
    await refresh();
  }
}
