// Searching titles and published texts, as one types.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { mayUse, session } from '../session.js';
import { fill, h, isolated } from '../ui/dom.js';
import { field, input, namespaceField, namespacesOf, valuesOf } from '../ui/forms.js';
import { pageLink } from '../ui/labels.js';
import { paged } from '../ui/paged.js';
import { empty, problem } from '../ui/states.js';
import { whileTyping } from '../ui/typing.js';
import { url, withQuery } from '../urls.js';
import { pagesFrame } from './lists.js';

/** @import { Connection, SearchHit } from '../api/types.js' */

const SEARCH = `query Search($words: String!, $namespaces: [Int!], $after: String) {
  search(query: $words, namespaces: $namespaces, after: $after) {
    nodes { page { title } snippet { text matches } } ${MORE}
  }
}`;

/** @param {import('../router.js').Visit} visit */
export async function searchView({ query, signal }) {
  const found = h('div', 'stack', await results(query, signal));
  const search = whileTyping(async (typing) => {
    if (signal.aborted) return;
    // The field stays as it is, which building the view anew would not allow.
    history.replaceState(null, '', withQuery('/search', valuesOf(form)));
    fill(found, await results(new URLSearchParams(location.search), AbortSignal.any([signal, typing])));
  }, (error) => fill(found, problem(error)));

  const words = input('words', { value: query.get('words'), autofocus: true });
  words.setSelectionRange(words.value.length, words.value.length);
  const form = h('form', { class: 'filters wide', oninput: search, onsubmit: (event) => event.preventDefault() },
    field('Words', words),
    namespaceField(session.namespaces, query));
  return pagesFrame('Search', form, found);
}

/**
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
async function results(query, signal) {
  const words = query.get('words')?.trim();
  if (!words) return empty('Type some words', 'Titles and published texts are searched.');
  /** @type {(after: string | null) => Promise<Connection<SearchHit>>} */
  const next = async (after) =>
    (await request(SEARCH, { words, namespaces: namespacesOf(query), after }, signal)).search;
  const first = await next(null);
  const creatable = mayUse('edit') &&
    !first.nodes.some(({ page }) => page.title.toLowerCase() === words.toLowerCase());
  return [
    paged({ first, next, row, none: empty('No page has these words') }),
    creatable && h('p', {}, h('a', { href: url('edit', words) }, 'Create the page “', isolated(words), '”')),
  ];
}

/** @param {SearchHit} hit */
const row = ({ page, snippet }) => h('li', {}, h('div', 'about', h('strong', {}, pageLink(page)), snippetOf(snippet)));

/** @param {SearchHit['snippet']} snippet */
export const snippetOf = (snippet) => snippet.length > 0 &&
  h('span', { class: 'summary snippet', dir: 'auto' }, snippet.map(({ text, matches }) =>
    (matches ? h('mark', {}, text) : text)));
