// The bar above every view.

import { searchBox } from '../page/find.js';
import { queueUrl } from '../queue/selection.js';
import { navigate } from '../router.js';
import { can, loggedIn, logOut, session } from '../session.js';
import { loginUrl } from '../urls.js';
import { byId, fill, h } from './dom.js';
import { showHelp } from './help.js';
import { bindKeys } from './keys.js';
import { userLink } from './labels.js';

export function showHeader() {
  const sections = [
    { label: 'Queue', href: '/', paths: /^\/($|problems|unreviewed|review\/)/, offered: can('viewpending') },
    { label: 'Pages', href: '/pages', paths: /^\/(pages|wiki|edit|history|stabilize|revision|compare|undo|restore)/ },
    { label: 'Rules', href: '/rules', paths: /^\/rules/, offered: can('managerules') },
    { label: 'Statistics', href: '/statistics', paths: /^\/statistics/ },
    { label: 'Log', href: '/log', paths: /^\/log$/ },
  ].filter(({ offered = can('read') }) => offered);
  const links = sections.map(({ label, href }) => h('a', { href }, label));
  const login = h('a', 'button', 'Log in');
  const search = searchBox();

  fill(byId('top'),
    h('button', { class: 'skip', onclick: () => byId('main').querySelector('h1')?.focus() }, 'Skip to the content'),
    h('a', { class: 'brand', href: '/', dir: 'auto' }, session.siteName),
    h('nav', { 'aria-label': 'Sections' }, links),
    can('read') && search,
    h('div', 'account',
      h('button', { class: 'quiet keyboard-only', onclick: showHelp }, 'Keys', h('kbd', {}, '?')),
      loggedIn() ? [userLink(session.user), h('button', { class: 'quiet', onclick: logOut }, 'Log out')] : login));

  addEventListener('viewshown', () => {
    login.href = loginUrl();
    links.forEach((link, i) => (link.ariaCurrent = sections[i].paths.test(location.pathname) ? 'page' : null));
  });
  bindKeys({ '?': showHelp, '/': () => search.querySelector('input')?.focus(), q: () => navigate(queueUrl()) });
}
