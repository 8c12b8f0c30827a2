// The viewer's tokens: those for tools, and their logins.

import { mutate } from '../api/request.js';
import { done, expiryField, expiryOf } from '../moderation/fields.js';
import { refresh } from '../router.js';
import { session } from '../session.js';
import { openDialog, openForm } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { until } from '../ui/format.js';
import { checkbox, choices, field, input } from '../ui/forms.js';
import { badge } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { empty } from '../ui/states.js';

/** @import { Token } from '../api/types.js' */

const CREATE_TOKEN = `mutation CreateToken($label: String!, $grants: [Grant!]!, $expiry: Expiry) {
  createToken(label: $label, grants: $grants, expiry: $expiry) { secret }
}`;

const REVOKE_TOKEN = 'mutation RevokeToken($id: ID!) { revokeToken(id: $id) }';

const GRANTS = {
  READ: 'Read', EDIT: 'Edit', ROLLBACK: 'Roll back', REVIEW: 'Review and patrol',
  ADMIN: 'Administer, and manage tokens',
};

/** @param {Token[]} tokens */
export function tokensSection(tokens) {
  return h('section', 'panel',
    h('header', {},
      h('h2', {}, 'Tokens and logins'),
      !session.user.block && actionButton(['New token…', openNewToken], 'link')),
    tokens.length ? h('ol', 'rows', tokens.map(row)) : empty('You have no tokens'));
}

/** @param {Token} token */
const row = (token) => h('li', {},
  h('div', 'about line',
    h('strong', {}, isolated(token.label)),
    token.grants.map((grant) => badge('plain', grant.toLowerCase())),
    h('span', 'muted', until(token.expiresAt) || 'does not expire')),
  h('div', 'links', actionButton(['Revoke…', () => openRevocation(token)], 'link')));

function openNewToken() {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit(values) {
    const grants = Object.keys(GRANTS).filter((grant) => values[grant]);
    const { createToken } = await mutate(CREATE_TOKEN,
      { label: values.label.trim(), grants, expiry: expiryOf(values) });
    await refresh();
    const secret = input('secret', { value: createToken.secret, readonly: true, autofocus: true, class: 'code' });
    openDialog('The new token', field('Its secret', secret, 'Copy it now. It is not shown again.'));
    secret.select();
  }
  openForm({ title: 'New token', verb: 'Create', submit },
    field('Label', input('label', { required: true, placeholder: 'The tool that will use it' })),
    choices('What it may do, as far as you may',
      Object.entries(GRANTS).map(([grant, label]) => checkbox(grant, label, grant === 'READ'))),
    expiryField('1 year'));
}

/** @param {Token} token */
function openRevocation({ id, label }) {
  async function submit() {
    await mutate(REVOKE_TOKEN, { id });
    await done('The token is revoked.');
  }
  openForm({ title: 'Revoke the token', verb: 'Revoke', submit },
    h('p', {},
      'Whatever uses ', h('strong', {}, isolated(label)), ' is logged out at once, which may be this browser.'));
}
