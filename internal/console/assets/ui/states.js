// What a view says when it is empty, has failed, or has news.

import { refused } from '../api/request.js';
import { loggedIn } from '../session.js';
import { loginUrl } from '../urls.js';
import { byId, fill, h } from './dom.js';
import { explain } from './format.js';

/** @import { Child } from './dom.js' */

/**
 * @param {string} headline
 * @param {...Child} detail
 */
export const empty = (headline, ...detail) => h('div', 'state', h('strong', {}, headline), h('p', {}, detail));

/**
 * Stands in for a view that could not be built.
 * @param {unknown} error
 * @param {() => void} retry
 */
export function failure(error, retry) {
  const needsLogin = refused(error, 'UNAUTHENTICATED') || (refused(error, 'FORBIDDEN') && !loggedIn());
  const final = refused(error, 'FORBIDDEN', 'NOT_FOUND', 'BAD_INPUT', 'REVISION_HIDDEN');
  let headline = 'This could not be shown';
  if (refused(error, 'NOT_FOUND')) headline = 'Not found';
  if (refused(error, 'FORBIDDEN')) headline = 'Not allowed';
  return h('div', { class: 'state failure', role: 'alert' },
    h('h1', {}, headline),
    h('p', {}, explain(error)),
    needsLogin ? loginLink() : !final && h('button', { onclick: retry }, 'Try again'));
}

/** It loads the page anew, which drops a lapsed token. */
const loginLink = () => h('a', { class: 'button', href: loginUrl(), target: '_self' }, 'Log in');

/**
 * @param {'info' | 'success' | 'warning' | 'error'} tone
 * @param {...Child} content
 */
export function notice(tone, ...content) {
  const role = tone === 'warning' || tone === 'error' ? 'alert' : 'status';
  return h('div', { class: `notice ${tone}`, role }, h('div', {}, content));
}

/**
 * Says why an action failed.
 * @param {unknown} error
 */
export const problem = (error) => notice('error', explain(error), refused(error, 'UNAUTHENTICATED') && loginLink());

let toastTimer = 0;

/**
 * Confirms an action briefly, across a change of view.
 * @param {...Child} content
 */
export function toast(...content) {
  fill(byId('toast'), h('p', {}, content));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(byId('toast')), 4000);
}
