// What the views of a user share.

import { can } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { editRecord, moment, until } from '../ui/format.js';
import { badge, tabs } from '../ui/labels.js';
import { notice } from '../ui/states.js';
import { url, withQuery } from '../urls.js';

/** For `userFrame`. */
export const USER = `fragment UserFrame on User {
  name kind groups editCount revertedEditCount registeredAt block { reason expiresAt }
}`;

const KINDS = { ACCOUNT: 'Account', TEMPORARY: 'Temporary account', ADDRESS: 'IP address', IMPORTED: 'Imported name' };

/**
 * @param {string} name
 * @param {import('../api/types.js').User | null} user Null for a range of addresses, or a name without edits.
 * @param {...import('../ui/dom.js').Child} content
 */
export function userFrame(name, user, ...content) {
  return h('div', 'view',
    h('header', {},
      h('h1', {}, isolated(user?.name ?? name)),
      user && h('div', 'line muted',
        h('span', {}, KINDS[user.kind], user.registeredAt && [' since ', moment(user.registeredAt)]),
        h('span', {}, editRecord(user)),
        user.groups.filter((group) => group !== '*' && group !== 'user').map((group) => badge('plain', group)))),
    tabs('User', [
      [url('user', name), 'Contributions'],
      can('rollback') && can('edit') && [url('rollback', name), 'Mass rollback'],
      user?.kind === 'ACCOUNT' && [withQuery('/log', { actor: user.name }), 'Log'],
    ]),
    user?.block && notice('warning', 'Blocked', until(user.block.expiresAt),
      user.block.reason ? [': ', isolated(user.block.reason)] : '.'),
    content);
}
