// One snapshot of a page, with the decisions that the viewer may make on it.

import { revertForm } from '../page/revert-form.js';
import { prepareRollback } from '../page/rollback.js';
import { loggedIn, session } from '../session.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { select } from '../ui/forms.js';
import { bindKeys } from '../ui/keys.js';
import { notice, problem } from '../ui/states.js';
import { loginUrl } from '../urls.js';
import { accept, prepareRejection } from './decisions.js';
import { evidence } from './evidence.js';
import { pressGuard } from './guard.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Revert } from '../page/revert-form.js'
 * @import { Child } from '../ui/dom.js'
 *
 * @typedef {object} Host
 * @property {(done: string, save: () => Promise<Page>) => Promise<void>} decide Saves a decision and goes on.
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
  const { page, waits, revisions, changes } = snapshot;
  const { reviewLevel, edit, rollback } = page.viewerCan;
  const mayAccept = waits && reviewLevel > 0 && changes.every(({ diff }) => diff);
  const mayReject = page.pending !== null && reviewLevel > 0 && edit;
  const mayTick = mayReject && revisions.length > 1;

  const body = h('div', { class: 'stack', onchange: update }, evidence(snapshot, mayTick));
  const boxes = [...body.querySelectorAll('input')];
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const levels = session.flagConfig.levels.filter(({ level }) => level <= reviewLevel);
  const level = select('level', levels.map((each) => [String(each.level), each.label]));
  level.ariaLabel = 'Level';
  // After a level is picked, the next letter is a shortcut and not a search among the levels.
  level.toggleAttribute('data-shortcuts');

  /** @type {{ button: HTMLButtonElement, possible: () => boolean }[]} */
  const controls = [];
  const acknowledgement = h('button', { onclick: acknowledge }, 'Continue reviewing', h('kbd', {}, 'c'));
  const guard = pressGuard(update, signal);
  let unacknowledged = Boolean(news) && waits;
  let busy = false;

  function update() {
    acknowledgement.ariaDisabled = String(!guard.isOpen());
    for (const { button, possible } of controls) {
      button.ariaDisabled = String(busy || unacknowledged || !guard.isOpen() || !possible());
    }
  }

  /**
   * A button and its key.
   * @param {string} key
   * @param {string} label
   * @param {() => Promise<unknown>} action
   */
  function control(key, label, action, possible = () => true) {
    /** @param {Event} event */
    const press = async (event) => {
      if (!guard.admits(event) || signal.aborted || button.ariaDisabled === 'true') return;
      busy = true;
      update();
      fill(outcome);
      await action().catch(async (error) => {
        await recheck();
        fill(outcome, problem(error));
      });
      busy = false;
      update();
    };
    const button = h('button', { class: key === 'a' && 'primary', 'aria-keyshortcuts': key, onclick: press },
      label, h('kbd', {}, key));
    controls.push({ button, possible });
    bindKeys({ [key]: press }, signal);
    return button;
  }

  /**
   * @param {string} title
   * @param {string} done
   * @param {Promise<Revert>} preparing
   */
  async function confirm(title, done, preparing) {
    const revert = await preparing;
    openDialog(title, await revertForm(revert, comment.value, signal, (summary) =>
      decide(done, () => revert.save(summary)).catch(async (error) => {
        await recheck();
        throw error;
      })), signal);
  }

  // Naming the revisions has the server refuse if another reviewer has accepted any of them.
  const all = revisions.length === page.pending?.count ? revisions.map(({ id }) => id) : null;
  const outcome = h('div', 'outcome');
  const decisions = [
    mayAccept && [
      control('a', 'Accept', () => decide('Accepted', () => accept(page, Number(level.value), comment.value))),
      levels.length > 1 && level,
    ],
    mayReject && page.stable && control('r', mayTick ? 'Reject all' : 'Reject', () =>
      confirm('Reject the pending changes', 'Rejected the changes to', prepareRejection(page, all, signal))),
    mayTick && control('t', 'Reject ticked', () =>
      confirm('Reject the ticked revisions and accept the rest', 'Rejected some changes to',
        prepareRejection(page, ticked(), signal)), () => ticked().length > 0),
    waits && rollback && page.latest.parent && page.latest.author && control('b', 'Roll back', () =>
      confirm('Roll back the last editor', 'Rolled back', prepareRollback(page.id, page.latest, signal))),
  ];

  /** @param {Event} event */
  function acknowledge(event) {
    if (!guard.admits(event)) return;
    unacknowledged = false;
    acknowledgement.remove();
    update();
  }

  bindKeys({
    c: acknowledge,
    l: () => (level.selectedIndex = (level.selectedIndex + 1) % levels.length),
    ...Object.fromEntries(boxes.slice(0, 9).map((box, i) => [i + 1, () => {
      box.click();
      box.scrollIntoView({ block: 'nearest' });
    }])),
  }, signal);
  update();

  const onlooker = loggedIn() ? 'You may read these changes, but not review them.'
    : [h('a', { href: loginUrl() }, 'Log in'), ' to review these changes.'];
  return {
    body,
    bar: h('div', 'decide',
      news && notice('warning', h('span', 'news', news), unacknowledged && acknowledgement),
      outcome,
      waits && h('div', 'actions', controls.length ? [decisions, comment] : h('p', 'muted', onlooker))),
  };
}
