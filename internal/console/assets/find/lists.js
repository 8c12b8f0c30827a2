// Lists of pages by title: all, the stabilized and the deleted.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { openUndeletion } from '../moderation/deletion.js';
import { can, mayUse, need, session } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { count, moment } from '../ui/format.js';
import { field, filters, input, namespaceField, namespacesOf } from '../ui/forms.js';
import { badge, pageLink, tabs } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { paged } from '../ui/paged.js';
import { empty } from '../ui/states.js';
import { url } from '../urls.js';

/**
 * @import { Connection, Page } from '../api/types.js'
 * @import { Child } from '../ui/dom.js'
 */

/** For `pageRow`. */
export const PAGE_ROW = `fragment PageRow on Page {
  id title deleted redirectTarget reviewable
  stable { id } pending { count } latest { id createdAt } protection { edit } viewerCan { undelete }
}`;

const LISTS = {
  pages: { title: 'Pages', none: 'There are no such pages' },
  stabilizedPages: { title: 'Stabilized pages', none: 'No such page has review settings of its own' },
  deletedPages: { title: 'Deleted pages', none: 'No such page is deleted' },
};

/**
 * @param {string} title
 * @param {...Child} content
 */
export function pagesFrame(title, ...content) {
  return h('div', 'view',
    h('h1', {}, title),
    tabs('Lists of pages', [
      ['/pages', 'All'], ['/search', 'Search'], ['/stabilized', 'Stabilized'],
      can('deletedtext') && ['/deleted', 'Deleted'],
    ]),
    content);
}

/**
 * @param {keyof LISTS} list
 * @param {import('../router.js').Visit} visit
 */
export async function pagesView(list, { query, signal }) {
  need(list !== 'deletedPages' || can('deletedtext'), 'see deleted pages');
  const title = query.get('title')?.trim();
  const category = query.get('category')?.trim() || null;
  const filter = { titlePrefix: title, namespaces: namespacesOf(query), category };
  const document = `query Pages($filter: PageFilter, $after: String) {
    list: ${list}(filter: $filter, after: $after) { nodes { ...PageRow } ${MORE} }
  } ${PAGE_ROW}`;
  /** @type {(after: string | null) => Promise<Connection<Page>>} */
  const next = async (after) => (await request(document, { filter, after }, signal)).list;
  const first = await next(null);
  const creatable = list === 'pages' && title && mayUse('edit') &&
    !first.nodes.some((page) => page.title.toLowerCase() === title.toLowerCase());

  return pagesFrame(LISTS[list].title,
    filters(
      field('Title starts with', input('title', { value: title })),
      field('Category', input('category', { value: category, placeholder: 'Any' })),
      namespaceField(session.namespaces, query)),
    category && h('p', {}, 'The category has a page of its own: ', pageLink({ title: `Category:${category}` })),
    paged({ first, next, row: pageRow, none: empty(LISTS[list].none) }),
    creatable && h('p', {}, h('a', { href: url('edit', title) }, 'Create the page “', isolated(title), '”')));
}

/**
 * @param {Page} page
 * @param {Child} [action]
 */
export function pageRowWith(page, action) {
  // A deleted page's title may be another's by now, so its last revision stands for it.
  const link = page.deleted ? h('a', { href: url('revision', page.latest.id) }, isolated(page.title)) : pageLink(page);
  return h('li', {},
    h('div', 'about line',
      h('strong', {}, link),
      page.redirectTarget && h('span', 'muted', 'redirects to ', isolated(page.redirectTarget)),
      !page.deleted && [
        page.pending && badge('warning', count(page.pending.count, 'pending edit')),
        page.reviewable && !page.stable && badge('plain', 'Never reviewed'),
        page.protection?.edit && badge('plain', 'Protected'),
      ]),
    h('div', 'links', h('span', 'muted', moment(page.latest.createdAt)), action));
}

/** @param {Page} page */
const pageRow = (page) =>
  pageRowWith(page, page.viewerCan.undelete && actionButton(['Undelete…', () => openUndeletion(page)], 'link'));
