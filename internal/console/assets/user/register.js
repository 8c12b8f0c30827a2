// Making an account.

import { mutate, request } from '../api/request.js';
import { logIn } from '../session.js';
import { h } from '../ui/dom.js';
import { actions, field, form, input } from '../ui/forms.js';
import { notice } from '../ui/states.js';
import { reloadAt, withQuery } from '../urls.js';

/** @import { Values } from '../ui/forms.js' */

const REGISTRATION = 'query Registration { signIn { registration } }';

const REGISTER = `mutation Register($name: String!, $password: String!, $email: String) {
  createAccount(name: $name, password: $password, email: $email) { name }
}`;

/** @param {import('../router.js').Visit} visit */
export async function registerView({ query, signal }) {
  const { signIn } = await request(REGISTRATION, {}, signal);
  const next = query.get('next') ?? '/';

  /** @param {Values} values */
  async function submit(values) {
    const password = newPasswordOf(values);
    const { createAccount } = await mutate(REGISTER, { name: values.name, password, email: values.email || null });
    await logIn(createAccount.name, password);
    reloadAt(next);
  }

  return h('div', 'view login',
    h('h1', {}, 'Create an account'),
    !signIn.registration ? notice('info', 'People cannot make their own accounts on this wiki.') : form(submit,
      field('Name',
        input('name', { required: true, autofocus: true, autocomplete: 'username', autocapitalize: 'none' }),
        'Everyone sees it beside your edits.'),
      newPasswordFields('Password'),
      field('Email, if you like', input('email', { type: 'email', autocomplete: 'email' })),
      actions(h('button', 'primary', 'Create the account'))),
    h('p', {}, 'Do you have one? ', h('a', { href: withQuery('/login', { next }) }, 'Log in')));
}

/**
 * It is typed twice, since only the operator can help someone who has mistyped it.
 * @param {string} label
 */
export const newPasswordFields = (label) => [
  field(label, input('password', { type: 'password', required: true, autocomplete: 'new-password' })),
  field('The same again', input('again', { type: 'password', required: true, autocomplete: 'new-password' })),
];

/** @param {Values} values Of `newPasswordFields`. */
export function newPasswordOf({ password, again }) {
  if (password !== again) throw new Error('The two passwords differ.');
  return password;
}
