// One recent change beside the list, with what a patroller may do about it.

import { ALL_LINES, DIFF, PAGE, REVISION } from '../api/fragments.js';
import { request } from '../api/request.js';
import { openAtFirstChange } from '../diff/stepping.js';
import { diffView, modelOf } from '../diff/view.js';
import { confirmDeletion, deletionLabel } from '../moderation/deletion.js';
import { revisionMenu } from '../moderation/menus.js';
import { mayPatrol, patrol } from '../moderation/revisions.js';
import { followPage } from '../page/follow.js';
import { missingRevision, workHeading } from '../page/frame.js';
import { confirmRevert } from '../page/revert-form.js';
import { prepareRollback } from '../page/rollback.js';
import { selectList } from '../queue/selection.js';
import { workspace } from '../queue/workspace.js';
import { decisionControls } from '../review/controls.js';
import { modelChanges } from '../review/models.js';
import { wholeText } from '../review/snapshot.js';
import { navigate } from '../router.js';
import { h, isolated } from '../ui/dom.js';
import { editRecord } from '../ui/format.js';
import { badge, revisionLink, userLink } from '../ui/labels.js';
import { revisionRow } from '../ui/revision.js';
import { riskLine } from '../ui/risk.js';
import { notice, toast } from '../ui/states.js';
import { url } from '../urls.js';
import { changeList, needsPatrol } from './list.js';

/**
 * @import { Diff, Revision } from '../api/types.js'
 * @typedef {{ slot: string, diff: Diff | null, whole: boolean }} Change
 * @typedef {{ eventCursor: string, revision: Revision, changes: Change[] }} Snapshot
 * @typedef {(done: string, save: () => Promise<unknown>, settled?: (other: Revision) => boolean) => Promise<void>}
 *   Decide
 */

const CHANGE = `query Change($id: ID!) {
  eventCursor
  revision(id: $id) {
    ...RevisionRow
    risk { score reasons }
    slots { role model }
    parent { hidden slots { role model } }
    author { editCount revertedEditCount block { reason } }
    revertedBy { author { name } }
    diff(${ALL_LINES}) { ...DiffView }
    page { ...PageFrame latest { author { name } } }
  }
} ${REVISION} ${DIFF} ${PAGE}`;

const SLOT = `query ChangedSlot($id: ID!, $slot: String!) {
  revision(id: $id) { diff(slot: $slot, ${ALL_LINES}) { ...DiffView } }
} ${DIFF}`;

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<Snapshot>}
 */
async function takeSnapshot(id, signal) {
  /** @type {{ eventCursor: string, revision: Revision | null }} */
  const { eventCursor, revision } = await request(CHANGE, { id }, signal);
  if (!revision) throw missingRevision(id);
  return { eventCursor, revision, changes: await changesOf(revision, signal) };
}

/**
 * Every slot that an edit changed, or all of them whole if the text before it is hidden or missing.
 * @param {Revision} revision
 * @param {AbortSignal} signal
 * @returns {Promise<Change[]>}
 */
async function changesOf(revision, signal) {
  const { id, parent, slots } = revision;
  if (!revision.diff) return wholeText(revision, null, signal);
  const whole = !parent;
  const roles = new Set([...slots, ...(parent?.slots ?? [])].map(({ role }) => role));
  roles.delete('main');
  /** @type {Change[]} */
  const others = await Promise.all([...roles].map(async (slot) =>
    ({ slot, diff: (await request(SLOT, { id, slot }, signal)).revision?.diff ?? null, whole })));
  const changed = others.filter(({ diff }) => diff?.hunks.length);
  return [{ slot: 'main', diff: revision.diff, whole }, ...changed];
}

/**
 * What a patroller must hear of if it changes.
 * @param {Snapshot} snapshot
 */
const stateOf = ({ revision: { page, parent, status, patrolled, hidden, summary } }) =>
  JSON.stringify([page.latest.id, page.deleted, status, patrolled, hidden, summary, parent?.hidden]);

/** @param {import('../router.js').Visit} visit */
export async function patrolView({ params: { id }, query, signal }) {
  const selection = selectList(changeList(query));
  let [seen] = await Promise.all([takeSnapshot(id, signal), selection.queue.ready]);
  signal.throwIfAborted();

  const { element, draw, drawFailure, stepButtons, goOn } = workspace(selection, id, signal, needsPatrol);
  const { recheck, exclusively } = followPage(seen.revision.page.id, seen.eventCursor, signal, check, drawFailure);

  async function check() {
    const now = await takeSnapshot(id, signal);
    if (stateOf(now) === stateOf(seen)) return;
    seen = now;
    draw(panel);
  }

  /** @type {Decide} */
  function decide(done, save, settled) {
    return exclusively(save().then(() => {
      toast(`${done} `, isolated(seen.revision.page.title), '.');
      if (!signal.aborted) goOn(settled);
    }));
  }

  /** @param {AbortSignal} onScreen */
  function panel(onScreen) {
    const { revision } = seen;
    const body = h('div', 'stack', evidence(seen));
    const controls = decisionControls(body, recheck, onScreen);
    const buttons = decisions(revision, controls, decide, onScreen);
    controls.update();
    return [
      h('div', 'reading',
        workHeading(revision.page, !revision.parent && badge('plain', 'New page'), stepButtons()),
        revision.parent && riskLine(revision.risk),
        body),
      h('div', 'decide',
        news(revision),
        modelChanges(revision.parent, revision),
        controls.outcome,
        mayPatrol(revision.page, revision) && controls.unseen,
        buttons.length > 0 && h('div', 'actions', buttons)),
    ];
  }

  draw(panel);
  openAtFirstChange(signal);
  return element;
}

/** @param {Snapshot} snapshot */
function evidence({ revision, changes }) {
  const { page, author } = revision;
  return [
    h('ol', 'rows panel', revisionRow(revision, {
      after: [
        author?.block && badge('bad', 'Blocked'),
        author && h('span', 'muted', editRecord(author)),
        revisionMenu(page, revision),
      ],
    })),
    changes.map(({ slot, diff, whole }) => {
      const where = slot !== 'main' && [' in the slot ', isolated(slot)];
      if (!diff) return notice('info', 'The text', where, ' is hidden or missing.');
      return diffView(diff, { title: [whole ? 'The whole text' : 'Changes', where], model: modelOf(page, slot) });
    }),
  ];
}

/** @param {Revision} revision */
function news({ id, page, revertedBy }) {
  if (page.deleted) return notice('warning', 'The page has been deleted.');
  if (revertedBy) {
    return notice('info', userLink(revertedBy.author), ' reverted this edit in ', revisionLink(revertedBy), '.');
  }
  return page.latest.id !== id &&
    notice('info', 'The page has been edited since, last by ', userLink(page.latest.author), '. ',
      h('a', { href: url('compare', id, page.latest.id) }, 'See how'), '.');
}

/**
 * @param {Revision} revision
 * @param {ReturnType<typeof decisionControls>} controls
 * @param {Decide} decide
 * @param {AbortSignal} signal
 */
function decisions(revision, { control }, decide, signal) {
  const { page, parent, author } = revision;
  const { viewerCan } = page;
  const waits = revision.status === 'PENDING' || (page.reviewable && !page.stable);
  // A rollback takes back the last editor's whole run, which this edit may be part of.
  const byLastEditor = author !== null && page.latest.author?.name === author.name && revision.status !== 'REVERTED';
  /** @param {Revision} other */
  const onPage = (other) => other.page.id === page.id;
  /** @param {Revision} other */
  const inRun = (other) => onPage(other) && other.author?.name === author?.name;

  return [
    mayPatrol(revision.page, revision) &&
      control('a', 'Patrol', () => decide('Patrolled', () => patrol(revision)), { vouches: true }),
    waits && viewerCan.reviewLevel > 0 && control('a', 'Review the page', () => navigate(url('review', page.id))),
    viewerCan.rollback && parent && byLastEditor && control('b', 'Roll back', async () =>
      confirmRevert(await prepareRollback(page.id, page.latest, signal),
        { title: 'Roll back the last editor', signal, decide: (save) => decide('Rolled back', save, inRun) })),
    viewerCan.edit && parent && !revision.isNull && revision.sha1 !== null && revision.status !== 'REVERTED' &&
      h('a', { class: 'button', href: url('undo', revision.id) }, 'Undo'),
    viewerCan.delete && !parent && control('d', deletionLabel(byLastEditor ? revision : null), () =>
      confirmDeletion(page, { asSpam: true, signal, decide: (save) => decide('Deleted', save, onPage) })),
  ].filter(Boolean);
}
