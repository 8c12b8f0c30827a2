// The viewer's password, tokens and way to further groups.

import { mutate, request } from '../api/request.js';
import { done } from '../moderation/fields.js';
import { needAccount } from '../session.js';
import { h } from '../ui/dom.js';
import { number } from '../ui/format.js';
import { actions, field, form, input } from '../ui/forms.js';
import { USER, userFrame } from './frame.js';
import { newPasswordFields, newPasswordOf } from './register.js';
import { tokensSection } from './tokens.js';

/** @import { Promotion, Token, User } from '../api/types.js' */

const ACCOUNT = `query Account {
  signIn { passwords }
  viewer {
    user { ...UserFrame }
    tokens { id label grants expiresAt }
    promotions { group criteria { name required actual met } }
  }
} ${USER}`;

const CHANGE_PASSWORD = `mutation ChangePassword($current: String!, $new: String!) {
  changePassword(current: $current, new: $new)
}`;

/** @param {import('../router.js').Visit} visit */
export async function accountView({ signal }) {
  needAccount();
  /** @type {{ signIn: { passwords: boolean }, viewer: { user: User, tokens: Token[], promotions: Promotion[] } }} */
  const { signIn, viewer } = await request(ACCOUNT, {}, signal);
  const ahead = viewer.promotions.filter(({ group }) => !viewer.user.groups.includes(group));
  return userFrame(viewer.user.name, viewer.user,
    h('div', 'columns',
      h('div', 'stack', tokensSection(viewer.tokens), ahead.map(promotionPanel)),
      signIn.passwords && passwordSection(viewer.user)));
}

/** @param {User} user */
function passwordSection({ name }) {
  const element = form(async (values) => {
    await mutate(CHANGE_PASSWORD, { current: values.current, new: newPasswordOf(values) });
    await done('The password is changed, and your other logins have ended.');
  },
  // Password managers need the name beside the password.
  input('name', { value: name, autocomplete: 'username', hidden: true }),
  field('Current password', input('current', { type: 'password', required: true, autocomplete: 'current-password' })),
  newPasswordFields('New password'),
  actions(h('button', {}, 'Change the password')));
  return h('section', 'stack', h('h2', {}, 'Password'), element);
}

/** @param {Promotion} promotion */
function promotionPanel({ group, criteria }) {
  /** @param {number} value */
  const rounded = (value) => number(Math.round(100 * value) / 100);
  return h('details', 'panel',
    h('summary', {},
      `Towards the group “${group}”: ${criteria.filter(({ met }) => met).length} of ${criteria.length} met`),
    h('table', {},
      h('thead', {}, h('tr', {},
        ['Criterion', 'Needed', 'You have', 'Met'].map((head) => h('th', { scope: 'col' }, head)))),
      h('tbody', {}, criteria.map(({ name, required, actual, met }) =>
        h('tr', {}, [name.replaceAll('_', ' '), rounded(required), rounded(actual), met ? 'Yes' : 'No']
          .map((cell) => h('td', {}, cell)))))));
}
