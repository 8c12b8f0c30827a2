// Who the viewer is and how the wiki is set up. Both are read once; logging in or out loads the page again.

import { ApiError, mutate, post, refused, request } from './api/request.js';
import { setToken } from './api/token.js';
import { url } from './urls.js';

/** @import { FlagConfig, Namespace, Tag, User } from './api/types.js' */

export const session = {
  siteName: 'Stet',
  /** @type {Pick<User, 'name' | 'kind' | 'editCount' | 'block'>} */
  user: { name: '', kind: 'ADDRESS', editCount: 0, block: null },
  /** @type {string[]} */
  assignableGroups: [],
  /** @type {string[]} */
  rights: [],
  /** @type {Namespace[]} */
  namespaces: [],
  /** @type {Tag[]} */
  tags: [],
  /** @type {FlagConfig} */
  flagConfig: { mode: 'ALL', levels: [], namespaces: [], restrictionLevels: [] },
};

const SESSION = `query Session {
  siteName
  viewer { user { name kind editCount block { target } } rights assignableGroups }
  namespaces { id name }
  tags { name description software defers }
  flagConfig { mode levels { level label } namespaces { id name } restrictionLevels }
}`;

export async function loadSession() {
  try {
    const { viewer, ...site } = await request(SESSION).catch((error) => {
      if (!refused(error, 'UNAUTHENTICATED')) throw error;
      // Only here is a lapsed token dropped. Doing so later would save an edit under the viewer's address.
      setToken(null);
      return request(SESSION);
    });
    Object.assign(session, viewer, site);
  } catch (error) {
    // A private wiki tells strangers nothing, but they must reach the login view.
    if (!refused(error, 'FORBIDDEN')) throw error;
  }
}

/** @param {string} right */
export const can = (right) => session.rights.includes(right);

/**
 * A block leaves one's rights, but not the use of those that change anything.
 * @param {string} right
 */
export const mayUse = (right) => can(right) && !session.user.block;

export const seesRisk = () => can('viewpending') && (mayUse('review') || mayUse('patrol'));

/**
 * Stops a view that was reached by its URL without the right to it.
 * @param {boolean} allowed
 * @param {string} action
 */
export function need(allowed, action) {
  if (!allowed) throw new ApiError('FORBIDDEN', `You do not have the right to ${action}.`);
}

export const loggedIn = () => session.user.kind === 'ACCOUNT';

export function needAccount() {
  if (!loggedIn()) throw new ApiError('FORBIDDEN', 'This is for those who have logged in.');
}

/**
 * @param {string} name
 * @param {string} password
 */
export async function logIn(name, password) {
  const { login } = await mutate(
    'mutation LogIn($name: String!, $password: String!) { login(name: $name, password: $password) { secret } }',
    { name, password },
  );
  setToken(login.secret);
}

/**
 * Trades a provider's answer for a login.
 * @param {string} provider
 * @param {URLSearchParams} answer
 * @returns {Promise<string>} The path that the sign-in began from.
 */
export async function finishSignIn(provider, answer) {
  const { secret, next } = await post(url('auth', provider), { body: answer });
  setToken(secret);
  return next;
}

/** Revokes the token. This browser forgets it even if the server cannot be told. */
export async function logOut() {
  await mutate('mutation LogOut { logout }').catch(() => {});
  setToken(null);
  sessionStorage.clear();
  location.assign('/');
}
