// Shows the view for the current URL, and follows links without loading the page again.

import { session } from './session.js';
import { byId, fill } from './ui/dom.js';
import { failure } from './ui/states.js';

/**
 * @typedef {object} Visit
 * @property {Record<string, string>} params The parts of the path that the route names.
 * @property {URLSearchParams} query
 * @property {AbortSignal} signal Aborted on leaving. Requests, subscriptions and keys end with it.
 *
 * @typedef {Record<string, (visit: Visit) => HTMLElement | Promise<HTMLElement>>} Routes
 */

/** @type {Routes} */
let routes = {};
let leaving = new AbortController();
let shownPath = '';

/** @param {Routes} all */
export function start(all) {
  routes = all;
  addEventListener('popstate', refresh);
  addEventListener('click', followLink);
  refresh();
}

/** @param {string} to */
export function navigate(to, { replace = false } = {}) {
  const same = to === location.pathname + location.search;
  history[replace || same ? 'replaceState' : 'pushState'](null, '', to);
  refresh();
}

/** Aborted when the current view goes. */
export const viewSignal = () => leaving.signal;

/** Builds the current view anew. The old one stays, dimmed, until the new one is ready. */
export async function refresh() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const main = byId('main');
  main.ariaBusy = 'true';
  const view = await build(signal).catch((error) => failure(error, refresh));
  if (signal.aborted) return;

  const stayed = shownPath === location.pathname;
  const control = stayed && document.activeElement?.closest('main') && document.activeElement.getAttribute('name');
  shownPath = location.pathname;
  fill(main, view).ariaBusy = 'false';
  if (!stayed) main.scrollTop = 0;
  const heading = main.querySelector('h1');
  document.title = [heading?.textContent, session.siteName].filter(Boolean).join(' · ');
  heading?.setAttribute('tabindex', '-1');
  const focus = (control && main.querySelector(`[name="${control}"]`)) || main.querySelector('[autofocus]') || heading;
  if (focus instanceof HTMLElement) focus.focus({ preventScroll: true });
  dispatchEvent(new Event('viewshown'));
}

/** @param {AbortSignal} signal */
async function build(signal) {
  const segments = location.pathname.split('/').map(decodeURIComponent);
  for (const [pattern, view] of Object.entries(routes)) {
    const parts = pattern.split('/');
    if (parts.length === segments.length && parts.every((part, i) => part[0] === ':' || part === segments[i])) {
      const params = Object.fromEntries(parts.map((part, i) => [part.slice(1), segments[i]]));
      return view({ params, query: new URLSearchParams(location.search), signal });
    }
  }
  throw new Error('There is no such view.');
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element && event.target.closest('a');
  const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  if (!link || modified || link.target || link.origin !== location.origin) return;
  event.preventDefault();
  navigate(link.pathname + link.search);
}
