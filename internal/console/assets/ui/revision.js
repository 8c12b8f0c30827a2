// One revision in a list.

import { url } from '../urls.js';
import { h, isolated, joined } from './dom.js';
import { count, moment } from './format.js';
import { badge, hidden, revisionLink, sizeChange, tagBadge, userLink } from './labels.js';

/**
 * @import { Revision } from '../api/types.js'
 * @import { Child } from './dom.js'
 */

const METHODS = { UNDO: 'Undid', ROLLBACK: 'Rolled back', MANUAL: 'Manually reverted' };
const NAMED_REVERTED = 4;

/**
 * @param {Revision} revision
 * @param {{ before?: Child, subject?: Child, marks?: Child, after?: Child, byline?: boolean }} [extras]
 */
export function revisionRow(revision, { before, subject, marks, after, byline = true } = {}) {
  return h('li', { class: `revision${revision.revertedBy ? ' reverted' : ''}`, 'data-revision': revision.id },
    before,
    h('div', 'about',
      h('div', 'line',
        subject && h('strong', {}, subject),
        h('a', { class: 'when', href: url('revision', revision.id) }, moment(revision.createdAt)),
        h('span', 'muted', `#${revision.id}`),
        byline && userLink(revision.author),
        sizeChange(revision.sizeDelta),
        marks,
        revisionMarks(revision)),
      summaryOf(revision)),
    after && h('div', 'links', after));
}

/** @param {Revision} revision */
function summaryOf({ summary }) {
  if (summary === null) return h('p', 'summary', hidden('summary'));
  return summary && h('p', { class: 'summary', title: summary }, isolated(summary));
}

/**
 * A revision's review, its part in reverts, and its tags.
 * @param {Revision} revision
 * @returns {Child}
 */
function revisionMarks({ flag, revert, revertedBy, tags, minor, bot, sha1 }) {
  const unnamed = (revert?.reverted.length ?? 0) - NAMED_REVERTED;
  return [
    minor && h('span', 'muted', 'minor'),
    bot && h('span', 'muted', 'bot'),
    sha1 === null && hidden('text'),
    flag && badge('good', '✓ ', flagWords(flag)),
    revert && badge('plain', `↶ ${METHODS[revert.method]} `,
      joined(revert.reverted.slice(0, NAMED_REVERTED).map(revisionLink)),
      unnamed > 0 && ` and ${count(unnamed, 'other')}`,
      revert.original && [', back to ', revisionLink(revert.original)]),
    revertedBy && badge('bad', '✕ Reverted by ', revisionLink(revertedBy)),
    tags.map((tag) => tagBadge(tag)),
  ];
}

/** @param {NonNullable<Revision['flag']>} flag */
export function flagWords({ label, automatic, reviewer }) {
  return [label, automatic ? ', automatically' : reviewer && [' by ', userLink(reviewer)]];
}
