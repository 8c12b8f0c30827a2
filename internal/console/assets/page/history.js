// A page's revisions.

import { MORE, PAGE, REVISION } from '../api/fragments.js';
import { request } from '../api/request.js';
import { navigate } from '../router.js';
import { h } from '../ui/dom.js';
import { actions } from '../ui/forms.js';
import { badge } from '../ui/labels.js';
import { paged } from '../ui/paged.js';
import { revisionRow } from '../ui/revision.js';
import { empty } from '../ui/states.js';
import { url } from '../urls.js';
import { missingPage, pageFrame } from './frame.js';
import { rollbackButton } from './rollback.js';

/** @import { Page, Revision } from '../api/types.js' */

const HISTORY = `query History($title: String!, $after: String) {
  page(title: $title) { ...PageFrame published { id } history(after: $after) { nodes { ...RevisionRow } ${MORE} } }
} ${PAGE} ${REVISION}`;

/** @param {import('../router.js').Visit} visit */
export async function historyView({ params: { title }, signal }) {
  /** @type {{ page: Page | null }} */
  const { page } = await request(HISTORY, { title }, signal);
  if (!page) return missingPage(title);

  /** @type {HTMLInputElement[]} Newest first. */
  const boxes = [];
  /** @type {HTMLInputElement[]} In the order of ticking. */
  let picked = [];
  const compare = h('button', { disabled: true, onclick: openComparison }, 'Compare');

  /** @param {HTMLInputElement} box */
  function pick(box) {
    picked = [...picked, box].filter((each) => each.checked).slice(-2);
    for (const each of boxes) each.checked = picked.includes(each);
    compare.disabled = picked.length < 2;
  }

  function openComparison() {
    const [newer, older] = boxes.filter((box) => box.checked);
    navigate(url('compare', older.value, newer.value));
  }

  /** @param {Revision} revision */
  const row = (revision) => {
    const box = h('input', { type: 'checkbox', value: revision.id, 'aria-label': `Compare revision ${revision.id}` });
    box.addEventListener('change', () => pick(box));
    const pending = boxes.push(box) <= (page.pending?.count ?? 0);
    return revisionRow(revision, {
      before: h('label', 'tick', box),
      marks: [
        pending && badge('warning', 'Pending'),
        revision.id === page.published?.id && badge('plain', '● Published'),
      ],
      after: revertLinks(page, revision, signal),
    });
  };

  return pageFrame(page,
    h('div', 'sticky', actions(compare, h('span', 'muted', 'Tick any two revisions.'))),
    paged({
      first: page.history,
      next: async (after) => (await request(HISTORY, { title, after }, signal)).page.history,
      row,
      none: empty('No revisions'),
    }));
}

/**
 * The ways in which the viewer may take back a revision, or go back to it.
 * @param {Page} page
 * @param {Revision} revision
 * @param {AbortSignal} signal
 */
export function revertLinks(page, revision, signal) {
  const isLatest = revision.id === page.latest.id;
  const usable = page.viewerCan.edit && revision.sha1 !== null;
  return [
    isLatest && page.viewerCan.rollback && revision.parent && revision.author && rollbackButton(page, revision, signal),
    usable && revision.parent && !revision.isNull && h('a', { href: url('undo', revision.id) }, 'Undo'),
    usable && !isLatest && h('a', { href: url('restore', revision.id) }, 'Restore'),
  ];
}
