// Rolling back every page that a user edited last: a dry run, and then only the pages picked from it.

import { MORE } from '../api/fragments.js';
import { mutate, request } from '../api/request.js';
import { refresh } from '../router.js';
import { can, need } from '../session.js';
import { fill, h } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { actions, checkbox, field, form, input } from '../ui/forms.js';
import { badge, pageLink, revisionLink, userLink } from '../ui/labels.js';
import { empty, notice } from '../ui/states.js';
import { url, withQuery } from '../urls.js';
import { USER, userFrame } from './frame.js';

/**
 * @import { Connection, RollbackOutcome } from '../api/types.js'
 * @typedef {{ outcomes: RollbackOutcome[], pageInfo: Connection<never>['pageInfo'] }} Payload
 */

const ROLLBACK_USER = `mutation RollBackUser($input: RollbackUserInput!) {
  rollbackUser(input: $input) {
    outcomes { page { id title latest { id } } restored { id author { name } } revision { id } error } ${MORE}
  }
}`;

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
  need(can('rollback') && can('edit'), 'roll back');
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
  async function confirm({ summary, bot }) {
    const pageIds = picked();
    const { outcomes } = await run({ pageIds, summary, markBot: Boolean(bot) });
    const done = outcomes.filter(({ revision }) => revision).length;
    // The server leaves out a page that someone else has edited since the dry run.
    const overtaken = plan.outcomes
      .filter(({ page }) => pageIds.includes(page.id) && !outcomes.some((outcome) => outcome.page.id === page.id))
      .map((outcome) => ({ ...outcome, error: 'ALREADY_ROLLED_BACK' }));
    fill(body,
      notice(done === pageIds.length ? 'success' : 'warning',
        `Rolled back ${done} of ${count(pageIds.length, 'page')}.`),
      h('ol', 'rows panel', [...overtaken, ...outcomes].map(row)),
      actions(further, h('button', { onclick: refresh }, 'New dry run')));
  }

  update();
  return userFrame(name, user, fill(body,
    notice('info', h('strong', {}, 'Dry run. '),
      picked().length ? 'Nothing has changed yet. Untick the pages to leave as they are.'
        : 'None of these pages can be rolled back.'),
    form(confirm, list, h('div', 'confirm',
      field('Summary', input('summary', { placeholder: 'The usual rollback summary' })),
      actions(can('markbotedits') && checkbox('bot', 'Mark as bot edits'), button, further)))));
}

/** @param {RollbackOutcome} outcome */
function row({ page, restored, revision, error }) {
  const planned = !error && !revision;
  return h('li', {},
    h('label', 'tick', planned &&
      h('input', { type: 'checkbox', checked: true, value: page.id, 'aria-label': page.title })),
    h('div', 'about line',
      h('strong', {}, pageLink(page)),
      !error && restored && h('span', 'muted', 'back to ', revisionLink(restored), ' by ', userLink(restored.author)),
      error && badge('plain', `✕ ${REFUSALS[error] ?? error}`),
      revision && badge('good', '✓ Rolled back in ', revisionLink(revision))),
    planned && restored &&
      h('div', 'links', h('a', { href: url('compare', restored.id, page.latest.id) }, 'Their changes')));
}
