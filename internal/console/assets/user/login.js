// Logging in.

import { logIn } from '../session.js';
import { h } from '../ui/dom.js';
import { actions, field, form, input } from '../ui/forms.js';

/** @param {import('../router.js').Visit} visit */
export function loginView({ query }) {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit({ name, password }) {
    await logIn(name, password);
    const next = query.get('next') ?? '/';
    // With the origin in front, a path cannot lead to another site.
    location.replace(location.origin + (next.startsWith('/') ? next : '/'));
  }
  return h('div', 'view login',
    h('h1', {}, 'Log in'),
    form(submit,
      field('Name',
        input('name', { required: true, autofocus: true, autocomplete: 'username', autocapitalize: 'none' })),
      field('Password', input('password', { type: 'password', required: true, autocomplete: 'current-password' })),
      actions(h('button', 'primary', 'Log in'))));
}
