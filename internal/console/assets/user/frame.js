// What the views of a user share.

import { mayBlock, openBlock, openUnblock } from '../moderation/blocks.js';
import { openGroups } from '../moderation/groups.js';
import { loggedIn, mayUse, session } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { editRecord, moment, until } from '../ui/format.js';
import { actions } from '../ui/forms.js';
import { badge, tabs } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { notice } from '../ui/states.js';
import { url, withQuery } from '../urls.js';

/** @import { User } from '../api/types.js' */

/** For `userFrame`. */
export const USER = `fragment UserFrame on User {
  name kind groups editCount revertedEditCount registeredAt block { target reason expiresAt accounts }
}`;

const KINDS = { ACCOUNT: 'Account', TEMPORARY: 'Temporary account', ADDRESS: 'IP address', IMPORTED: 'Imported name' };

/**
 * @param {string} name
 * @param {User | null} user Null for a range of addresses, or a name without edits.
 * @param {...import('../ui/dom.js').Child} content
 */
export function userFrame(name, user, ...content) {
  const isViewer = user?.name === session.user.name;
  const block = user?.block;
  return h('div', 'view',
    h('header', 'heading',
      h('div', {},
        h('h1', {}, isolated(user?.name ?? name)),
        user && h('div', 'line muted',
          h('span', {}, KINDS[user.kind], user.registeredAt && [' since ', moment(user.registeredAt)]),
          h('span', {}, editRecord(user)),
          groupBadges(user))),
      userActions(name, user)),
    tabs('User', [
      [url('user', name), isViewer ? 'My edits' : 'Contributions'],
      isViewer && loggedIn() && ['/watchlist', 'Watchlist'],
      isViewer && loggedIn() && ['/account', 'Account'],
      user !== null && [url('wiki', `User talk:${user.name}`), 'Talk'],
      !isViewer && mayUse('rollback') && mayUse('edit') && [url('rollback', name), 'Mass rollback'],
      user?.kind === 'ACCOUNT' && [withQuery('/log', { actor: user.name }), 'Log'],
    ]),
    block && notice('warning', 'Blocked', block.target !== user.name && [' within ', isolated(block.target)],
      until(block.expiresAt), block.reason ? [': ', isolated(block.reason)] : '.'),
    content);
}

/** @param {User} user */
export const groupBadges = ({ groups }) =>
  groups.filter((group) => group !== '*' && group !== 'user').map((group) => badge('plain', group));

/**
 * @param {string} name
 * @param {User | null} user
 */
function userActions(name, user) {
  const block = user?.block;
  const own = block?.target === user?.name ? block : null;
  const blockable = user ? mayBlock(user) : mayUse('block') && isRange(name);
  return actions(
    blockable && actionButton([own ? 'Change the block…' : 'Block…', () => openBlock(user ?? { name }, own)]),
    block && mayUse('block') && actionButton(['Unblock…', () => openUnblock(block)]),
    user?.kind === 'ACCOUNT' && session.assignableGroups.length > 0 &&
      actionButton(['Groups…', () => openGroups(user)]));
}

/** @param {string} name */
export const isRange = (name) => /^[\da-f.:]+\/\d+$/i.test(name);
