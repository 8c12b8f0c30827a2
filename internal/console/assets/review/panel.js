// One snapshot of a page, with the decisions that the viewer may make on it.

import { confirmDeletion, deletionLabel } from '../moderation/deletion.js';
import { confirmRevert } from '../page/revert-form.js';
import { prepareRollback } from '../page/rollback.js';
import { loggedIn, session } from '../session.js';
import { h } from '../ui/dom.js';
import { select } from '../ui/forms.js';
import { bindKeys } from '../ui/keys.js';
import { notice } from '../ui/states.js';
import { loginUrl } from '../urls.js';
import { decisionControls } from './controls.js';
import { accept, prepareRejection } from './decisions.js';
import { evidence } from './evidence.js';
import { modelChanges } from './models.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Revert } from '../page/revert-form.js'
 * @import { Child } from '../ui/dom.js'
 *
 * @typedef {object} Host
 * @property {(done: string, save: () => Promise<Page | null>) => Promise<void>} decide Saves a decision and goes on.
 * @property {() => Promise<void>} recheck Shows the page's new state, if it has one.
 * @property {HTMLInputElement} comment Outlasts the snapshot, so that news does not cost what was typed.
 * @property {AbortSignal} signal Aborted when this snapshot is no longer the one on screen.
 */

/**
 * @param {import('./snapshot.js').Snapshot} snapshot
 * @param {Child} news What happened since the last snapshot. Nothing can be decided until it is acknowledged.
 * @param {Host} host
 */
export function reviewPanel(snapshot, news, { decide, recheck, comment, signal }) {
  const { page, waits, revisions, changes, creatorEditedLast } = snapshot;
  const { reviewLevel, edit, rollback } = page.viewerCan;
  const mayAccept = waits && reviewLevel > 0 && changes.every(({ diff }) => diff);
  const mayReject = page.pending !== null && reviewLevel > 0 && edit;
  const mayTick = mayReject && revisions.length > 1;
  const mayRollBack = waits && rollback && page.latest.parent && page.latest.author;
  const mayDelete = waits && page.viewerCan.delete &&
    (!page.stable || (page.deferral?.provisional && creatorEditedLast));

  const body = h('div', { class: 'stack', onchange: () => controls.update() }, evidence(snapshot, mayTick));
  const boxes = [...body.querySelectorAll('input')];
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const levels = session.flagConfig.levels.filter(({ level }) => level <= reviewLevel);
  const level = select('level', levels.map((each) => [String(each.level), each.label]));
  level.ariaLabel = 'Level';
  // After a level is picked, the next letter is a shortcut and not a search among the levels.
  level.toggleAttribute('data-shortcuts');

  const controls = decisionControls(body, recheck, signal);
  let acknowledged = !(news && waits);
  /** @type {typeof controls.control} */
  const control = (key, label, action, { possible = () => true, vouches } = {}) =>
    controls.control(key, label, action, { vouches, possible: () => acknowledged && possible() });

  /** @type {Host['decide']} A dialog's refusal may mean that the page has changed. */
  const decideInDialog = (done, save) => decide(done, save).catch(async (error) => {
    await recheck();
    throw error;
  });

  /** @type {(title: string, done: string, preparing: Promise<Revert>) => Promise<void>} */
  const confirm = async (title, done, preparing) => confirmRevert(await preparing,
    { title, comment: comment.value, signal, decide: (save) => decideInDialog(done, save) });

  // Naming the revisions has the server refuse if another reviewer has accepted any of them.
  const all = revisions.length === page.pending?.count ? revisions.map(({ id }) => id) : null;
  const decisions = [
    mayAccept && control('a', 'Accept',
      () => decide('Accepted', () => accept(page, Number(level.value), comment.value)), { vouches: true }),
    mayAccept && levels.length > 1 && level,
    mayReject && page.stable && control('r', mayTick ? 'Reject all' : 'Reject', () =>
      confirm('Reject the pending changes', 'Rejected the changes to', prepareRejection(page, all, signal))),
    mayTick && control('t', 'Reject ticked', () =>
      confirm('Reject the ticked revisions and accept the rest', 'Rejected some changes to',
        prepareRejection(page, ticked(), signal)), { possible: () => ticked().length > 0, vouches: true }),
    mayRollBack && control('b', 'Roll back', () =>
      confirm('Roll back the last editor', 'Rolled back', prepareRollback(page.id, page.latest, signal))),
    mayDelete && control('d', deletionLabel(creatorEditedLast ? page.latest : null), () =>
      confirmDeletion(page, { asSpam: true, signal, decide: (save) => decideInDialog('Deleted', save) })),
  ].filter(Boolean);

  /** @type {HTMLElement | false} */
  const acknowledgement = !acknowledged && controls.control('c', 'Continue reviewing', () => {
    acknowledged = true;
    if (acknowledgement) acknowledgement.remove();
  });
  bindKeys({
    l: () => (level.selectedIndex = (level.selectedIndex + 1) % levels.length),
    ...Object.fromEntries(boxes.slice(0, 9).map((box, i) => [i + 1, () => {
      box.click();
      box.scrollIntoView({ block: 'nearest' });
    }])),
  }, signal);
  controls.update();

  const onlooker = loggedIn() ? 'You may read these changes, but not review them.'
    : [h('a', { href: loginUrl() }, 'Log in'), ' to review these changes.'];
  return {
    body,
    bar: h('div', 'decide',
      news && notice('warning', h('span', 'news', news), acknowledgement),
      waits && modelChanges(page.stable, page.latest),
      controls.outcome,
      mayAccept && controls.unseen,
      waits && h('div', 'actions', decisions.length ? [decisions, comment] : h('p', 'muted', onlooker))),
  };
}
