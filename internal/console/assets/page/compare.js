// One revision, and the comparison of any two.

import { ALL_LINES, DIFF, PAGE, REVISION } from '../api/fragments.js';
import { request } from '../api/request.js';
import { openAtFirstChange } from '../diff/stepping.js';
import { diffView, modelOf } from '../diff/view.js';
import { navigate } from '../router.js';
import { h } from '../ui/dom.js';
import { actions } from '../ui/forms.js';
import { bindKeys } from '../ui/keys.js';
import { pageLink } from '../ui/labels.js';
import { revisionRow } from '../ui/revision.js';
import { url, withQuery } from '../urls.js';
import { missingRevision, pageFrame } from './frame.js';
import { revisionActions } from './history.js';
import { sourceText } from './read.js';

/**
 * @import { Diff, Revision } from '../api/types.js'
 * @import { Visit } from '../router.js'
 */

const ONE = `query OneRevision($id: ID!) {
  revision(id: $id) { ...RevisionRow text next { id } diff(${ALL_LINES}) { ...DiffView } page { ...PageFrame } }
} ${REVISION} ${DIFF} ${PAGE}`;

const TWO = `query Compare($from: ID!, $to: ID!) {
  older: revision(id: $from) { ...RevisionRow page { id title } }
  newer: revision(id: $to) { ...RevisionRow page { ...PageFrame } }
  diff(from: $from, to: $to, ${ALL_LINES}) { ...DiffView }
} ${REVISION} ${DIFF} ${PAGE}`;

/** @param {Visit} visit */
export async function revisionView({ params: { id }, signal }) {
  /** @type {{ revision: Revision | null }} */
  const { revision } = await request(ONE, { id }, signal);
  if (!revision) throw missingRevision(id);
  /** @type {(other: Revision | null, label: string, key: string) => HTMLElement | null} */
  const step = (other, label, key) => {
    if (!other) return null;
    bindKeys({ [key]: () => navigate(url('revision', other.id)) }, signal);
    return h('a', { class: 'button', href: url('revision', other.id) }, label, h('kbd', {}, key));
  };

  openAtFirstChange(signal);
  return pageFrame(revision.page,
    actions(step(revision.parent, 'Previous edit', 'k'), step(revision.next, 'Next edit', 'j')),
    h('ol', 'rows panel', revisionRow(revision, { after: revisionActions(revision.page, revision, signal) })),
    revision.diff && diffView(revision.diff, { model: modelOf(revision.page) }),
    h('details', { class: 'panel', open: !revision.diff }, h('summary', {}, 'The whole text'),
      sourceText(revision.text)));
}

/** @param {Visit} visit */
export async function compareView({ params: { from, to }, signal }) {
  /** @type {{ older: Revision, newer: Revision, diff: Diff }} */
  const { older, newer, diff } = await request(TWO, { from, to }, signal);
  const { page } = newer;
  const samePage = older.page.id === page.id;
  const undoable = samePage && page.viewerCan.edit && diff.hunks.length > 0 && Number(from) < Number(to);
  openAtFirstChange(signal);
  return pageFrame(page,
    h('ol', 'rows panel',
      revisionRow(older, { before: h('span', 'end', 'From'), subject: !samePage && pageLink(older.page) }),
      revisionRow(newer, { before: h('span', 'end', 'To') })),
    diffView(diff, { model: modelOf(page) }),
    undoable &&
      actions(h('a', { class: 'button', href: withQuery(url('undo', to), { after: from }) }, 'Undo these changes')));
}
