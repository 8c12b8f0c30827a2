// One revision in a list.

import { url } from '../urls.js';
import { h, joined } from './dom.js';
import { count, moment } from './format.js';
import { badge, hidden, hiddenPartsBadge, revisionLink, sizeChange, tagBadge, userLink } from './labels.js';
import { linked } from './links.js';

/**
 * @import { Revision } from '../api/types.js'
 * @import { Child } from './dom.js'
 */

const METHODS = { UNDO: 'Undid', ROLLBACK: 'Rolled back', MANUAL: 'Manually reverted' };
const NAMED_REVERTED = 4;

/** A revision's own badges say what these tags do. */
const REVERT_TAGS = ['mw-undo', 'mw-rollback', 'mw-manual-revert', 'mw-reverted'];

/**
 * @param {Revision} revision
 * @param {{ before?: Child, subject?: Child, marks?: Child, after?: Child, byline?: boolean, fate?: boolean }} [extras]
 */
export function revisionRow(revision, { before, subject, marks, after, byline = true, fate = true } = {}) {
  const reverted = revision.status === 'REVERTED';
  return h('li', { class: `revision${reverted ? ' reverted' : ''}`, 'data-revision': revision.id },
    before,
    h('div', 'about',
      h('div', 'line',
        subject && h('strong', {}, subject),
        h('a', { class: 'when', href: url('revision', revision.id) }, moment(revision.createdAt)),
        h('span', 'muted', `#${revision.id}`),
        byline && userLink(revision.author),
        sizeChange(revision.sizeDelta),
        marks,
        (fate || reverted) && fateBadge(revision),
        revisionMarks(revision)),
      summaryOf(revision)),
    after && h('div', 'links', after));
}

/** @param {Revision} revision */
function summaryOf({ summary }) {
  if (summary === null) return h('p', 'summary', hidden('summary'));
  return summary && h('p', { class: 'summary', title: summary }, h('bdi', {}, linked(summary)));
}

/**
 * What became of an edit, unless its flag says so.
 * @param {Revision} revision
 */
function fateBadge({ status, revertedBy, flag, patrolled }) {
  if (status === 'REVERTED') return badge('bad', '✕ Reverted', revertedBy && [' by ', revisionLink(revertedBy)]);
  if (status === 'PENDING') return badge('warning', 'Pending');
  if (status === 'ACCEPTED') return !flag && badge('good', '✓ Accepted with a later edit');
  return patrolled && badge('plain', '✓ Patrolled');
}

/**
 * A revision's review, what it reverted, its hidden parts and its tags.
 * @param {Revision} revision
 * @returns {Child}
 */
function revisionMarks({ flag, revert, tags, minor, bot, sha1, author, summary, hidden: parts }) {
  const unnamed = (revert?.reverted.length ?? 0) - NAMED_REVERTED;
  const readable = { CONTENT: sha1 !== null, SUMMARY: summary !== null, AUTHOR: author !== null };
  return [
    minor && h('span', 'muted', 'minor'),
    bot && h('span', 'muted', 'bot'),
    sha1 === null && hidden('text'),
    hiddenPartsBadge(parts.filter((part) => readable[part])),
    flag && badge('good', '✓ ', flagWords(flag)),
    revert && badge('plain', `↶ ${METHODS[revert.method]} `,
      joined(revert.reverted.slice(0, NAMED_REVERTED).map(revisionLink)),
      unnamed > 0 && ` and ${count(unnamed, 'other')}`,
      revert.original && [', back to ', revisionLink(revert.original)]),
    otherTags(tags).map((tag) => tagBadge(tag)),
  ];
}

/**
 * Leaves out the tags that only say that an edit reverts or was reverted.
 * @param {string[]} tags
 */
export const otherTags = (tags) => tags.filter((tag) => !REVERT_TAGS.includes(tag));

/** @param {NonNullable<Revision['flag']>} flag */
export function flagWords({ label, automatic, reviewer }) {
  return [label, automatic ? ', automatically' : reviewer && [' by ', userLink(reviewer)]];
}
