// The bar above every view.

import { stepChange } from '../diff/stepping.js';
import { searchBox } from '../find/box.js';
import { queueUrl } from '../queue/selection.js';
import { navigate } from '../router.js';
import { can, loggedIn, logOut, session } from '../session.js';
import { loginUrl, url } from '../urls.js';
import { byId, fill, h } from './dom.js';
import { showHelp } from './help.js';
import { bindKeys } from './keys.js';
import { userLink } from './labels.js';

/** Each section has the views whose paths start with one of its words. */
const SECTIONS = [
  { label: 'Queue', href: '/', words: ['', 'problems', 'unreviewed', 'review'], offered: () => can('viewpending') },
  { label: 'Changes', href: '/changes', words: ['changes', 'patrol'] },
  {
    label: 'Pages',
    href: '/pages',
    words: ['pages', 'search', 'stabilized', 'deleted', 'wiki', 'edit', 'history', 'stabilize', 'revision', 'compare',
      'undo', 'restore'],
  },
  { label: 'People', href: '/users', words: ['users', 'blocks', 'user', 'rollback', 'watchlist', 'account'] },
  { label: 'Rules', href: '/rules', words: ['rules', 'tags', 'notes'], offered: () => can('managerules') },
  { label: 'Tags', href: '/tags', words: ['tags', 'notes'], offered: () => !can('managerules') && can('problemtags') },
  { label: 'Statistics', href: '/statistics', words: ['statistics'] },
  { label: 'Log', href: '/log', words: ['log'] },
];

export function showHeader() {
  const sections = SECTIONS.filter(({ offered }) => can('read') && (offered?.() ?? true));
  const links = sections.map(({ label, href }) => h('a', { href }, label));
  const login = h('a', { class: 'button', href: loginUrl() }, 'Log in');
  const search = searchBox();

  fill(byId('top'),
    h('button', { class: 'skip', onclick: () => byId('main').querySelector('h1')?.focus() }, 'Skip to the content'),
    h('a', { class: 'brand', href: '/', dir: 'auto' }, session.siteName),
    h('nav', { 'aria-label': 'Sections' }, links),
    can('read') && search,
    h('div', 'account',
      h('button', { class: 'quiet keyboard-only', onclick: showHelp }, 'Keys', h('kbd', {}, '?')),
      loggedIn() ? [userLink(session.user), h('button', { class: 'quiet', onclick: logOut }, 'Log out')]
        : [session.user.editCount > 0 && h('a', { href: url('user', session.user.name) }, 'My edits'), login]));

  addEventListener('viewshown', () => {
    const word = location.pathname.split('/')[1];
    login.href = loginUrl();
    links.forEach((link, i) => (link.ariaCurrent = sections[i].words.includes(word) ? 'page' : null));
  });
  bindKeys({
    '?': showHelp,
    '/': () => search.querySelector('input')?.focus(),
    q: () => navigate(queueUrl()),
    n: () => stepChange(1),
    p: () => stepChange(-1),
  });
}
