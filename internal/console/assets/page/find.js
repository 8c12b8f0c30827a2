// Finding a page by the start of its title.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { navigate } from '../router.js';
import { can, session } from '../session.js';
import { fill, h, isolated } from '../ui/dom.js';
import { count, moment } from '../ui/format.js';
import { field, filters, input, namespaceField, namespacesOf } from '../ui/forms.js';
import { badge, pageLink } from '../ui/labels.js';
import { paged } from '../ui/paged.js';
import { empty } from '../ui/states.js';
import { url, withQuery } from '../urls.js';

/** @import { Connection, Page } from '../api/types.js' */

const PAGES = `query Pages($filter: PageFilter, $after: String) {
  pages(filter: $filter, after: $after) {
    nodes { title redirectTarget reviewable stable { id } pending { count } latest { createdAt } } ${MORE}
  }
}`;

const SUGGEST = `query Suggest($prefix: String) {
  pages(filter: { titlePrefix: $prefix }, first: 8) { nodes { title } }
}`;

const EXACT = 'query Exact($title: String!) { page(title: $title) { title } }';

/** @param {import('../router.js').Visit} visit */
export async function findView({ query, signal }) {
  const title = query.get('title')?.trim();
  const filter = { titlePrefix: title, namespaces: namespacesOf(query) };
  /** @type {(after: string | null) => Promise<Connection<Page>>} */
  const next = async (after) => (await request(PAGES, { filter, after }, signal)).pages;
  const first = await next(null);
  const creatable = title && can('edit') &&
    !first.nodes.some((page) => page.title.toLowerCase() === title.toLowerCase());
  return h('div', 'view',
    h('header', 'heading',
      h('h1', {}, 'Pages'),
      filters(field('Title starts with', input('title', { value: title })), namespaceField(session.namespaces, query))),
    paged({ first, next, row, none: empty(title ? 'No title starts like that' : 'There are no pages here yet') }),
    creatable && h('p', {}, h('a', { href: url('edit', title) }, 'Create the page “', isolated(title), '”')));
}

/** @param {Page} page */
function row(page) {
  return h('li', {},
    h('div', 'about line',
      h('strong', {}, pageLink(page)),
      page.redirectTarget && h('span', 'muted', 'redirects to ', isolated(page.redirectTarget)),
      page.pending && badge('warning', count(page.pending.count, 'pending edit')),
      page.reviewable && !page.stable && badge('plain', 'Never reviewed')),
    h('span', 'links muted', moment(page.latest.createdAt)));
}

/** The header's box. It suggests titles, and opens an exact match at once. */
export function searchBox() {
  const box = input('find', { list: 'titles', placeholder: 'Find a page', 'aria-label': 'Find a page' });
  const suggestions = h('datalist', { id: 'titles' });
  let typing = new AbortController();

  async function suggest() {
    typing.abort();
    typing = new AbortController();
    /** @type {{ pages: Connection<Page> } | null} A failure here is no more than a lack of suggestions. */
    const found = await request(SUGGEST, { prefix: box.value }, typing.signal).catch(() => null);
    if (found) fill(suggestions, found.pages.nodes.map(({ title }) => h('option', { value: title })));
  }

  /** @param {Event} event */
  async function open(event) {
    event.preventDefault();
    const title = box.value.trim();
    // What is no valid title may still start one. The list reports any other failure.
    const found = await request(EXACT, { title }).catch(() => null);
    box.value = '';
    navigate(found?.page ? url('wiki', found.page.title) : withQuery('/pages', { title }));
  }

  return h('form', { role: 'search', oninput: suggest, onsubmit: open }, box, h('kbd', {}, '/'), suggestions);
}
