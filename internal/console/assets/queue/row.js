// What one row of the queue says.

import { seesRisk } from '../session.js';
import { h, isolated, joined } from '../ui/dom.js';
import { age, count } from '../ui/format.js';
import { badge, hidden, sizeChange, tagBadge } from '../ui/labels.js';
import { riskBadge, riskReasons } from '../ui/risk.js';

/**
 * @param {import('../api/types.js').Page} page
 * @param {string} since
 * @param {boolean} gone True for a page that has left the list but still has its place.
 */
export function rowContent({ title, latest, pending, deferral, watch }, since, gone) {
  const revisions = [...(pending?.revisions.nodes ?? []), latest];
  const authors = [...new Set(revisions.map(({ author }) => author?.name))];
  // The score does not judge a page's creation, so a page that was never reviewed shows none.
  const risk = pending?.risk;
  return [
    h('span', 'wait', age(since)),
    h('span', 'risk', riskBadge(risk)),
    h('span', 'title',
      h('strong', {}, isolated(title)),
      watch && h('span', { class: 'muted', role: 'img', 'aria-label': 'Watched', title: 'Watched' }, '★'),
      h('span', 'summary', isolated(latest.summary ?? ''))),
    h('span', 'reasons', riskReasons(risk)),
    h('span', 'tags', gone ? badge('plain', 'Left the queue') : deferral?.tags.map((tag) => tagBadge(tag, true))),
    h('span', 'who', joined(authors.map((name) => (name ? isolated(name) : hidden('name'))))),
    h('span', 'edits', pending && count(pending.count, 'edit')),
    sizeChange(pending?.sizeDelta ?? latest.size),
  ];
}

/** @param {Record<'wait' | 'tags' | 'who' | 'edits', string>} heads */
export function columnHeads({ wait, tags, who, edits }) {
  return h('div', { class: 'entry heads', 'aria-hidden': 'true' },
    h('span', 'wait', wait), h('span', 'risk', seesRisk() && 'Risk'), h('span', 'title', 'Page'),
    h('span', 'tags', tags), h('span', 'who', who), h('span', 'edits', edits), h('span', 'size', 'Bytes'));
}
