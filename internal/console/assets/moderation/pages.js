// Moving and protecting a page.

import { mutate } from '../api/request.js';
import { navigate } from '../router.js';
import { openForm } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { checkbox, field, input, select } from '../ui/forms.js';
import { toast } from '../ui/states.js';
import { url } from '../urls.js';
import { done, expiryField, expiryOf, reasonField } from './fields.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Values } from '../ui/forms.js'
 */

const MOVE = 'mutation Move($input: MovePageInput!) { movePage(input: $input) { page { title } } }';
const PROTECT = 'mutation Protect($input: ProtectPageInput!) { protectPage(input: $input) { page { id } } }';

export const PROTECTION_LEVELS =
  [['', 'Anyone'], ['autoconfirmed', 'Established accounts'], ['sysop', 'Administrators']];

/** @param {Page} page */
export function openMove(page) {
  /** @param {Values} values */
  async function submit({ newTitle, redirect, reason }) {
    const { movePage } = await mutate(MOVE,
      { input: { pageId: page.id, newTitle, leaveRedirect: Boolean(redirect), reason } });
    toast('Moved ', isolated(page.title), ' to ', isolated(movePage.page.title), '.');
    navigate(url('wiki', movePage.page.title));
  }
  openForm({ title: 'Move the page', verb: 'Move', submit },
    field('New title', input('newTitle', { value: page.title, required: true })),
    reasonField(),
    checkbox('redirect', 'Leave a redirect behind', true));
}

/** @param {object} input A `ProtectPageInput`. */
export const protect = (input) => mutate(PROTECT, { input });

/** @param {Page} page */
export function openProtection({ id, title, protection }) {
  /** @param {Values} values */
  async function submit(values) {
    const { edit, move, reason } = values;
    await protect({ pageId: id, edit: edit || null, move: move || null, expiry: expiryOf(values), reason });
    await done(edit || move ? 'Protected ' : 'Unprotected ', isolated(title), '.');
  }
  const start = protection ?? { edit: 'autoconfirmed', move: 'autoconfirmed', expiresAt: '1 week' };
  openForm({ title: protection ? 'Change the protection' : 'Protect the page', verb: 'Save', submit },
    h('p', {}, h('strong', {}, isolated(title)), protection ? ' is protected.' : ' is not protected yet.'),
    h('div', 'pair',
      field('Who may edit', select('edit', PROTECTION_LEVELS, start.edit)),
      field('Who may move', select('move', PROTECTION_LEVELS, start.move))),
    expiryField(start.expiresAt),
    reasonField({ autofocus: true }));
}
