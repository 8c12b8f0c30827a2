// What one row of the queue says.

import { h, isolated, joined } from '../ui/dom.js';
import { age, count } from '../ui/format.js';
import { badge, hidden, sizeChange, tagBadge } from '../ui/labels.js';

/**
 * @param {import('../api/types.js').Page} page
 * @param {string} since
 * @param {boolean} gone True for a page that has left the list but still has its place.
 */
export function rowContent({ title, latest, pending, deferral, watch }, since, gone) {
  const revisions = [...(pending?.revisions.nodes ?? []), latest];
  const authors = [...new Set(revisions.map(({ author }) => author?.name))];
  return [
    h('span', 'wait', age(since)),
    h('span', 'title',
      h('strong', {}, isolated(title)),
      watch && h('span', { class: 'muted', role: 'img', 'aria-label': 'Watched', title: 'Watched' }, '★'),
      h('span', 'summary', isolated(latest.summary ?? ''))),
    h('span', 'tags', gone ? badge('plain', 'Left the queue') : deferral?.tags.map((tag) => tagBadge(tag, true))),
    h('span', 'who', joined(authors.map((name) => (name ? isolated(name) : hidden('name'))))),
    h('span', 'edits', pending && count(pending.count, 'edit')),
    sizeChange(pending?.sizeDelta ?? latest.size),
  ];
}

/** @param {string} timeLabel */
export function columnHeads(timeLabel) {
  return h('div', { class: 'entry heads', 'aria-hidden': 'true' },
    h('span', 'wait', timeLabel), h('span', 'title', 'Page'), h('span', 'tags', 'Problems'),
    h('span', 'who', 'Authors'), h('span', 'edits', 'Edits'), h('span', 'size', 'Bytes'));
}
