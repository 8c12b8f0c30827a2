// The header's search box. It shows pages as one types, and opens an exact title at once.

import { request } from '../api/request.js';
import { navigate } from '../router.js';
import { fill, h, isolated } from '../ui/dom.js';
import { input } from '../ui/forms.js';
import { whileTyping } from '../ui/typing.js';
import { url, withQuery } from '../urls.js';
import { snippetOf } from './search.js';

/** @import { Connection, Page, SearchHit } from '../api/types.js' */

const MOST_SUGGESTIONS = 7;

const SUGGEST = `query Suggest($words: String!) {
  titles: pages(filter: { titlePrefix: $words }, first: 4) { nodes { title } }
  search(query: $words, first: ${MOST_SUGGESTIONS}) { nodes { page { title } snippet { text matches } } }
}`;

const EXACT = 'query Exact($title: String!) { page(title: $title) { title } }';

/**
 * Titles that start with the words come before pages that have them.
 * @param {string} words
 * @param {AbortSignal} signal
 */
async function suggestions(words, signal) {
  /** @type {{ titles: Connection<Page>, search: Connection<SearchHit> }} */
  const { titles, search } = await request(SUGGEST, { words }, signal);
  /** @type {Map<string, SearchHit['snippet']>} */
  const snippets = new Map(titles.nodes.map(({ title }) => [title, []]));
  for (const { page, snippet } of search.nodes) snippets.set(page.title, snippet);
  return [...snippets].slice(0, MOST_SUGGESTIONS);
}

export function searchBox() {
  const box = input('find', {
    placeholder: 'Search', 'aria-label': 'Search',
    role: 'combobox', 'aria-controls': 'found', 'aria-autocomplete': 'list', 'aria-expanded': 'false',
  });
  const list = h('div', { id: 'found', role: 'listbox', 'aria-label': 'Pages', hidden: true });
  let chosen = -1;

  /** @param {[title: string, snippet: SearchHit['snippet']][]} found */
  function show(found) {
    fill(list, found.map(([title, snippet], i) =>
      h('a', { id: `found-${i}`, role: 'option', href: url('wiki', title), tabindex: -1, onclick: close },
        h('strong', {}, isolated(title)), snippetOf(snippet))));
    list.hidden = !found.length;
    box.ariaExpanded = String(!list.hidden);
    choose(-1);
  }

  /** @param {number} index The box itself is -1. */
  function choose(index) {
    chosen = Math.max(-1, Math.min(index, list.children.length - 1));
    [...list.children].forEach((option, i) => (option.ariaSelected = String(i === chosen)));
    if (chosen < 0) box.removeAttribute('aria-activedescendant');
    else box.setAttribute('aria-activedescendant', `found-${chosen}`);
  }

  function close() {
    box.value = '';
    box.blur();
  }

  // A failure here is no more than a lack of suggestions.
  const suggest = whileTyping(async (signal) => {
    const found = box.value.trim() ? await suggestions(box.value.trim(), signal) : [];
    show(document.activeElement === box ? found : []);
  }, () => show([]));

  /** @param {Event} event */
  async function open(event) {
    event.preventDefault();
    if (chosen >= 0) return list.querySelectorAll('a')[chosen].click();
    const words = box.value.trim();
    // What is no valid title may still be found. The search reports any other failure.
    const found = await request(EXACT, { title: words }).catch(() => null);
    close();
    navigate(found?.page ? url('wiki', found.page.title) : withQuery('/search', { words }));
  }

  // Pressing an option must not take the focus, which would close the list before the click.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  // Enter must not open what was chosen for earlier words.
  box.addEventListener('input', () => choose(-1));
  box.addEventListener('blur', () => show([]));
  box.addEventListener('keydown', (event) => {
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    choose(chosen + (event.key === 'ArrowDown' ? 1 : -1));
  });
  return h('form', { role: 'search', oninput: suggest, onsubmit: open }, box, h('kbd', {}, '/'), list);
}
