// Rolling back every page that a user edited last: a dry run, and then only the pages picked from it.

import { MORE, PAGE, SAVED_REVERT } from '../api/fragments.js';
import { mutate, request } from '../api/request.js';
import { confirmDeletion } from '../moderation/deletion.js';
import { done } from '../moderation/fields.js';
import { offerNote, withdrawNote } from '../notes/offer.js';
import { wordFields, wordsOf } from '../page/revert-form.js';
import { refresh } from '../router.js';
import { can, mayUse, need } from '../session.js';
import { fill, h, isolated } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { actions, checkbox, form } from '../ui/forms.js';
import { badge, pageLink, revisionLink, userLink } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { empty, notice } from '../ui/states.js';
import { url, withQuery } from '../urls.js';
import { USER, userFrame } from './frame.js';

/**
 * @import { PageInfo, RollbackOutcome } from '../api/types.js'
 * @typedef {{ outcomes: RollbackOutcome[], pageInfo: PageInfo }} Payload
 */

const ROLLBACK_USER = `mutation RollBackUser($input: RollbackUserInput!) {
  rollbackUser(input: $input) {
    outcomes { page { ...PageFrame } restored { id author { name } } revision { ...SavedRevert } error } ${MORE}
  }
} ${PAGE} ${SAVED_REVERT}`;

/** @type {Record<string, string>} */
const REFUSALS = {
  ONLY_AUTHOR: 'Nobody else has edited it',
  ALREADY_ROLLED_BACK: 'Edited since, or nothing would change',
  REVISION_HIDDEN: 'The revision to restore is hidden',
  FORBIDDEN: 'You may not edit it',
  RATE_LIMITED: 'Too many edits; try again shortly',
};

/** @param {import('../router.js').Visit} visit */
export async function massRollbackView({ params: { name }, query, signal }) {
  need(mayUse('rollback') && mayUse('edit'), 'roll back');
  /** @type {(input: object) => Promise<Payload>} */
  const run = async (input) => (await mutate(ROLLBACK_USER, { input: { user: name, ...input } })).rollbackUser;
  const [{ user }, plan] = await Promise.all([
    // A range of addresses can be rolled back, but is no user.
    request(`query Target($name: String!) { user(name: $name) { ...UserFrame } } ${USER}`, { name }, signal)
      .catch(() => ({ user: null })),
    run({ dryRun: true, after: query.get('after') }),
  ]);
  if (!plan.outcomes.length) {
    return userFrame(name, user, empty('Nothing to roll back', 'No page has its latest revision from this user.'));
  }

  const possibleFirst = plan.outcomes.toSorted((a, b) => Number(Boolean(a.error)) - Number(Boolean(b.error)));
  const list = h('ol', { class: 'rows panel', onchange: update }, possibleFirst.map(row));
  const picked = () => [...list.querySelectorAll('input')].filter((box) => box.checked).map((box) => box.value);
  const button = h('button', 'primary');
  const body = h('div', 'stack');
  const further = plan.pageInfo.hasNextPage &&
    h('a', { class: 'button', href: withQuery(url('rollback', name), { after: plan.pageInfo.endCursor }) },
      'Next pages');

  function update() {
    fill(button, `Roll back ${count(picked().length, 'page')}`).disabled = !picked().length;
  }

  /** @param {import('../ui/forms.js').Values} values */
  async function confirm(values) {
    const pageIds = picked();
    withdrawNote();
    const { outcomes } = await run({ pageIds, ...wordsOf(values), markBot: Boolean(values.bot) });
    const saved = outcomes.filter(({ revision }) => revision);
    await offerNote(saved[0]?.revision);
    // The server leaves out a page that someone else has edited since the dry run.
    const overtaken = plan.outcomes
      .filter(({ page }) => pageIds.includes(page.id) && !outcomes.some((outcome) => outcome.page.id === page.id))
      .map((outcome) => ({ ...outcome, error: 'ALREADY_ROLLED_BACK' }));
    fill(body,
      notice(saved.length === pageIds.length ? 'success' : 'warning',
        `Rolled back ${saved.length} of ${count(pageIds.length, 'page')}.`),
      h('ol', 'rows panel', [...overtaken, ...outcomes, ...plan.outcomes.filter(({ error }) => error)].map(row)),
      actions(further, h('button', { onclick: refresh }, 'New dry run')));
  }

  update();
  const { reason, alone } = wordFields('', '');
  return userFrame(name, user, fill(body,
    notice('info', h('strong', {}, 'Dry run. '),
      picked().length ? 'Nothing has changed yet. Untick the pages to leave as they are.'
        : 'None of these pages can be rolled back.'),
    form(confirm, list, h('div', 'confirm',
      reason,
      actions(alone, can('markbotedits') && checkbox('bot', 'Mark as bot edits'), button, further)))));
}

/** @param {RollbackOutcome} outcome */
function row({ page, restored, revision, error }) {
  const planned = !error && !revision;
  /** @param {() => Promise<null>} save */
  const decide = (save) => save().then(() => done('Deleted ', isolated(page.title), '.'));
  return h('li', {},
    h('label', 'tick', planned &&
      h('input', { type: 'checkbox', checked: true, value: page.id, 'aria-label': page.title })),
    h('div', 'about line',
      h('strong', {}, pageLink(page)),
      !error && restored && h('span', 'muted', 'back to ', revisionLink(restored), ' by ', userLink(restored.author)),
      error && badge('plain', `✕ ${REFUSALS[error] ?? error}`),
      revision && badge('good', '✓ Rolled back in ', revisionLink(revision))),
    error === 'ONLY_AUTHOR' && page.viewerCan.delete &&
      h('div', 'links', actionButton(['Delete…', () => confirmDeletion(page, { decide })], 'link')),
    planned && restored &&
      h('div', 'links', h('a', { href: url('compare', restored.id, page.latest.id) }, 'Their changes')));
}
