// One row of a diff: its line numbers, its words, and who changed them.

import { h, isolated } from '../ui/dom.js';
import { hidden } from '../ui/labels.js';
import { marked } from './words.js';

/**
 * @import { Revision } from '../api/types.js'
 * @import { Row } from './folding.js'
 * @import { Line } from './lines.js'
 * @typedef {Map<string, { ordinal: number, revision: Revision }>} Credits By the revision's id.
 */

/**
 * @param {Row} row
 * @param {Credits} credits
 */
export function inlineRow([line], credits) {
  const made = creditsOf([line], credits);
  return h('div', 'row',
    lineNumber(line?.from), lineNumber(line?.to), text(line, made),
    credits.size > 0 && authors(made));
}

/**
 * @param {Row} row
 * @param {Credits} credits
 */
export function splitRow([old, next], credits) {
  const made = creditsOf([old, next], credits);
  return h('div', 'row',
    lineNumber(old?.from), text(old, made),
    lineNumber(next?.to), text(next, made),
    credits.size > 0 && authors(made));
}

/**
 * The revisions that changed a row.
 * @param {Row} row
 * @param {Credits} credits
 * @returns {Credits}
 */
function creditsOf(row, credits) {
  const changes = row.flatMap((line) => line?.spans ?? []).filter(({ kind }) => kind !== 'KEPT');
  const ids = new Set(changes.map(({ revision }) => revision?.id));
  return new Map(ids.size ? [...credits].filter(([id]) => ids.has(id)) : []);
}

/** @param {number | undefined} n */
const lineNumber = (n) => h('span', { class: 'number', 'data-number': n });

/**
 * @param {Line | undefined} line
 * @param {Credits} credits Of the line's row.
 */
function text(line, credits) {
  if (!line) return h('div', 'text absent');
  // A line does not count as changed because another was put after it.
  const spans = line.spans.length > 1 ? line.spans.filter((span) => span.text !== '\n') : line.spans;
  const kinds = ['ADDED', 'REMOVED'].filter((kind) => spans.some((span) => span.kind === kind));
  const look = spans.some(({ move }) => move) ? 'moved' : kinds.join(' ').toLowerCase();
  return h('div', `text ${look}`,
    h('div', { dir: 'auto' }, line.spans.map((span) => marked(span, line.spans.length === 1, credits))));
}

/** @param {Credits} credits */
function authors(credits) {
  return h('div', 'authors', [...credits.values()].map(({ ordinal, revision: { author } }) =>
    h('span', {}, h('span', 'ordinal', String(ordinal)), author ? isolated(author.name) : hidden('name'))));
}
