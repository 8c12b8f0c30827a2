// Lists of accounts and of blocks.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { openBlock, openUnblock } from '../moderation/blocks.js';
import { mayUse } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { editRecord, moment, until } from '../ui/format.js';
import { field, filters, input, select } from '../ui/forms.js';
import { badge, tabs, userLink } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { paged } from '../ui/paged.js';
import { empty } from '../ui/states.js';
import { groupBadges, USER } from './frame.js';

/**
 * @import { Block, Connection, User } from '../api/types.js'
 * @import { Visit } from '../router.js'
 * @import { Child } from '../ui/dom.js'
 */

const USERS = `query Users($prefix: String, $group: String, $after: String) {
  groups { name }
  users(prefix: $prefix, group: $group, after: $after) { nodes { ...UserFrame } ${MORE} }
} ${USER}`;

const BLOCKS = `query Blocks($after: String) {
  blocks(after: $after) { nodes { target reason expiresAt accounts } ${MORE} }
}`;

/** Nobody is added to these, so the API lists no members of them. */
const IMPLICIT_GROUPS = ['*', 'user', 'autoconfirmed'];

/** @type {(title: string, action: Child, ...content: Child[]) => HTMLElement} */
const peopleFrame = (title, action, ...content) => h('div', 'view',
  h('header', 'heading', h('h1', {}, title), action),
  tabs('People', [['/users', 'Accounts'], ['/blocks', 'Blocks']]),
  content);

/** @param {Visit} visit */
export async function usersView({ query, signal }) {
  const variables = { prefix: query.get('name'), group: query.get('group') };
  /** @type {{ groups: { name: string }[], users: Connection<User> }} */
  const { groups, users } = await request(USERS, variables, signal);
  const options = groups.filter(({ name }) => !IMPLICIT_GROUPS.includes(name)).map(({ name }) => [name, name]);

  return peopleFrame('Accounts', null,
    filters(
      field('Name starts with', input('name', { value: variables.prefix })),
      field('Group', select('group', [['', 'Any'], ...options], variables.group))),
    paged({
      first: users,
      next: async (after) => (await request(USERS, { ...variables, after }, signal)).users,
      row: userRow,
      none: empty('There is no such account'),
    }));
}

/** @param {User} user */
const userRow = (user) => h('li', {},
  h('div', 'about line', h('strong', {}, userLink(user)), groupBadges(user), user.block && badge('bad', 'Blocked')),
  h('div', 'links muted', h('span', {}, editRecord(user)), user.registeredAt && moment(user.registeredAt)));

/** @param {Visit} visit */
export async function blocksView({ signal }) {
  /** @type {(after: string | null) => Promise<Connection<Block>>} */
  const next = async (after) => (await request(BLOCKS, { after }, signal)).blocks;
  return peopleFrame('Blocks', mayUse('block') && actionButton(['Block someone…', () => openBlock({})]),
    paged({ first: await next(null), next, row: blockRow, none: empty('Nobody is blocked') }));
}

/** @param {Block} block */
const blockRow = (block) => h('li', {},
  h('div', 'about',
    h('div', 'line',
      h('strong', {}, userLink({ name: block.target })),
      h('span', 'muted', until(block.expiresAt) || 'for good'),
      block.accounts && badge('plain', 'Accounts too')),
    block.reason && h('p', 'summary', isolated(block.reason))),
  mayUse('block') && h('div', 'links',
    actionButton(['Change…', () => openBlock({ name: block.target }, block)], 'link'),
    actionButton(['Unblock…', () => openUnblock(block)], 'link')));
