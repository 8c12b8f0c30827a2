// Logging in, with a password or through a provider.

import { request } from '../api/request.js';
import { finishSignIn, logIn } from '../session.js';
import { h } from '../ui/dom.js';
import { actions, field, form, input } from '../ui/forms.js';
import { notice } from '../ui/states.js';
import { reloadAt, withQuery } from '../urls.js';

/**
 * @import { Visit } from '../router.js'
 * @typedef {{ name: string, signInPath: string | null }} Provider
 */

const SIGN_IN = 'query SignIn { signIn { passwords registration providers { name signInPath } } }';

/** @param {Visit} visit */
export async function loginView({ query, signal }) {
  /** @type {{ signIn: { passwords: boolean, registration: boolean, providers: Provider[] } }} */
  const { signIn } = await request(SIGN_IN, {}, signal);
  const next = query.get('next') ?? '/';
  const links = signIn.providers.flatMap(({ name, signInPath }) =>
    (signInPath ? [providerLink(name, signInPath, next)] : []));
  const unreachable = signIn.providers.find(({ name }) => name === query.get('unreachable'));
  return h('div', 'view login',
    h('h1', {}, 'Log in'),
    unreachable && notice('error', `${unreachable.name} cannot be reached. Try again in a moment.`),
    links.length > 0 && h('div', 'providers', links),
    signIn.passwords && passwordForm(next),
    signIn.registration &&
      h('p', {}, 'New here? ', h('a', { href: withQuery('/register', { next }) }, 'Create an account')),
    !signIn.passwords && links.length === 0 && notice('info', 'This wiki takes no passwords and has no provider.'));
}

/**
 * Its target keeps the router from taking the path for a view's.
 * @param {string} name
 * @param {string} signInPath
 * @param {string} next
 */
function providerLink(name, signInPath, next) {
  return h('a', { class: 'button', href: withQuery(signInPath, { next }), target: '_self' }, `Log in with ${name}`);
}

/** @param {string} next */
function passwordForm(next) {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit({ name, password }) {
    await logIn(name, password);
    reloadAt(next);
  }
  return form(submit,
    field('Name',
      input('name', { required: true, autofocus: true, autocomplete: 'username', autocapitalize: 'none' })),
    field('Password', input('password', { type: 'password', required: true, autocomplete: 'current-password' })),
    actions(h('button', 'primary', 'Log in')));
}

/**
 * Where a provider sends the browser back to.
 * @param {Visit} visit
 */
export async function returnView({ params, query }) {
  // The code must not stay in the browser's history.
  history.replaceState(null, '', location.pathname);
  reloadAt(await finishSignIn(params.provider, query));
  return h('p', 'state', 'Logging in…');
}
