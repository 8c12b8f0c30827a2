// Blocking and unblocking.

import { mutate, request } from '../api/request.js';
import { viewSignal } from '../router.js';
import { mayUse, session } from '../session.js';
import { openForm } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { checkbox, field, input } from '../ui/forms.js';
import { done, expiryField, expiryOf, reasonField } from './fields.js';

/** @import { Block, Revision, User } from '../api/types.js' */

const BLOCK = `mutation Block($target: String!, $reason: String, $expiry: Expiry, $accounts: Boolean!) {
  block(target: $target, reason: $reason, expiry: $expiry, accounts: $accounts) { target }
}`;

const BLOCK_OF = 'query BlockOf($name: String!) { user(name: $name) { block { target reason expiresAt accounts } } }';

const UNBLOCK = 'mutation Unblock($target: String!, $reason: String) { unblock(target: $target, reason: $reason) }';

/**
 * An imported name is nobody's, and so cannot be blocked.
 * @param {Pick<User, 'name' | 'kind'> | null} user
 */
export const mayBlock = (user) =>
  mayUse('block') && user !== null && user.kind !== 'IMPORTED' && user.name !== session.user.name;

/**
 * The log of blocks would give a hidden author away.
 * @param {Revision} revision
 */
export const mayBlockAuthorOf = ({ author, hidden }) => mayBlock(author) && !hidden.includes('AUTHOR');

/**
 * An address soon passes to someone else, and an account does not.
 * @param {User['kind'] | undefined} kind
 */
export const usualExpiry = (kind) => (kind === 'ACCOUNT' ? 'never' : '1 week');

/**
 * @param {string} target
 * @param {import('../ui/forms.js').Values} values
 * @returns {Promise<{ block: Block }>}
 */
export const block = (target, values) =>
  mutate(BLOCK, { target, reason: values.reason, expiry: expiryOf(values), accounts: Boolean(values.accounts) });

/**
 * @param {{ name?: string, kind?: User['kind'] }} user Without a name, the dialog asks for one.
 * @param {Block | null} [present] The block to change.
 */
export function openBlock({ name, kind }, present) {
  const isAccount = kind === 'ACCOUNT' || kind === 'TEMPORARY';
  /** @param {import('../ui/forms.js').Values} values */
  async function submit(values) {
    const saved = await block(name ?? values.target.trim(), values);
    await done('Blocked ', isolated(saved.block.target), '.');
  }
  openForm({ title: present ? 'Change the block' : 'Block', verb: 'Block', submit },
    name ? h('p', {}, h('strong', {}, isolated(name)), ' will be able to read, but not to change anything.')
      : field('Account, address or range', input('target', { required: true, placeholder: '192.0.2.0/24' })),
    h('p', 'muted', 'This replaces any block of the same name, and the log shows that name to everyone.'),
    reasonField({ value: present?.reason }),
    expiryField(present ? present.expiresAt : usualExpiry(kind)),
    !isAccount && checkbox('accounts', 'Also stop accounts that act from there', present?.accounts));
}

/**
 * Starts from the block that a user has by now, so that the form's defaults do not replace it.
 * @param {Pick<User, 'name' | 'kind'>} user
 */
export async function openBlockOf(user) {
  /** @type {{ user: Pick<User, 'block'> | null }} */
  const found = await request(BLOCK_OF, { name: user.name }, viewSignal());
  const present = found.user?.block;
  openBlock(user, present?.target === user.name ? present : null);
}

/** @param {Block} present */
export function openUnblock({ target }) {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit({ reason }) {
    await mutate(UNBLOCK, { target, reason });
    await done('Unblocked ', isolated(target), '.');
  }
  openForm({ title: 'Unblock', verb: 'Unblock', submit },
    h('p', {}, 'This lifts the block of ', h('strong', {}, isolated(target)), '. The log shows that name to everyone.'),
    reasonField());
}
