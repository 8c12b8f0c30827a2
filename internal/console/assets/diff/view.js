// A word-level diff, inline or side by side.

import { fill, h, isolated } from '../ui/dom.js';
import { hidden } from '../ui/labels.js';
import { empty } from '../ui/states.js';
import { inlineLines, pairedLines } from './lines.js';

/**
 * @import { Diff, Hunk, Revision, Span } from '../api/types.js'
 * @import { Line } from './lines.js'
 * @typedef {Map<string, { ordinal: number, revision: Revision }>} Credits
 */

const LAYOUT_KEY = 'stet.diff';

/** Characters that hide or reorder text. Joiners are left out, since many scripts need them. */
const INVISIBLE = /([\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff])/;

/**
 * @param {Diff} diff
 * @param {object} [options]
 * @param {import('../ui/dom.js').Child} [options.title]
 * @param {Revision[]} [options.revisions] Those that the spans name, in the order in which the view numbers them.
 */
export function diffView({ hunks }, { title = 'Changes', revisions = [] } = {}) {
  /** @type {Credits} */
  const credits = new Map(revisions.map((revision, i) => [revision.id, { ordinal: i + 1, revision }]));
  const body = h('div');
  const toggle = h('button', { type: 'button', class: 'quiet layout', onclick: switchLayout });
  let split = localStorage.getItem(LAYOUT_KEY) === 'split';

  function switchLayout() {
    split = !split;
    localStorage.setItem(LAYOUT_KEY, split ? 'split' : 'inline');
    draw();
  }

  function draw() {
    fill(toggle, split ? 'Show inline' : 'Show side by side', revisions.length > 0 && h('kbd', {}, 'v'));
    body.className = `lines ${split ? 'split' : 'inline'}${credits.size ? ' credited' : ''}`;
    fill(body, hunks.map((hunk) => h('div', 'hunk', split ? splitRows(hunk, credits) : inlineRows(hunk, credits))));
  }

  draw();
  return h('section', 'diff panel',
    h('header', {}, h('h2', {}, title), hunks.length > 0 && toggle),
    hunks.length ? body : empty('No difference', 'The two texts are the same.'));
}

/**
 * A whole text as a diff that adds it.
 * @param {string} text
 * @returns {Diff}
 */
export const allAdded = (text) =>
  ({ hunks: text ? [{ fromLine: 1, toLine: 1, spans: [{ kind: 'ADDED', text }] }] : [] });

/**
 * @param {Hunk} hunk
 * @param {Credits} credits
 */
function inlineRows(hunk, credits) {
  return inlineLines(hunk).map((line) => {
    const made = creditsOf([line], credits);
    return h('div', 'row',
      lineNumber(line.from), lineNumber(line.to), text(line, made),
      credits.size > 0 && authors(made));
  });
}

/**
 * @param {Hunk} hunk
 * @param {Credits} credits
 */
function splitRows(hunk, credits) {
  return pairedLines(hunk).map(([old, next]) => {
    const made = creditsOf([old, next], credits);
    return h('div', 'row',
      lineNumber(old?.from), text(old, made),
      lineNumber(next?.to), text(next, made),
      credits.size > 0 && authors(made));
  });
}

/**
 * The revisions that changed a row.
 * @param {(Line | undefined)[]} lines
 * @param {Credits} credits
 * @returns {Credits}
 */
function creditsOf(lines, credits) {
  const changes = lines.flatMap((line) => line?.spans ?? []).filter(({ kind }) => kind !== 'KEPT');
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
  const changes = ['ADDED', 'REMOVED'].filter((kind) => line.spans.some((span) => span.kind === kind));
  return h('div', `text ${changes.join(' ').toLowerCase()}`,
    h('div', { dir: 'auto' }, line.spans.map((span) => marked(span, line.spans.length === 1, credits))));
}

/**
 * @param {Span} span
 * @param {boolean} whole True if it is all of its line.
 * @param {Credits} credits
 */
function marked(span, whole, credits) {
  const words = span.text.replace(/\n$/, '');
  if (span.kind === 'KEPT') return words;
  const credit = credits.get(span.revision?.id ?? '');
  return h(span.kind === 'ADDED' ? 'ins' : 'del', {
    // A line end is drawn only where nothing else would show the change.
    class: whole ? 'whole' : !words && 'line-end',
    title: credit?.revision.author?.name,
    'data-ordinal': credits.size > 1 && credit?.ordinal,
  }, words.split(INVISIBLE).map((part, i) => (i % 2 ? codePoint(part) : part)));
}

/** @param {string} character */
function codePoint(character) {
  const name = `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  return h('span', { class: 'invisible', title: 'An invisible character', 'data-name': name });
}

/** @param {Credits} credits */
function authors(credits) {
  return h('div', 'authors', [...credits.values()].map(({ ordinal, revision: { author } }) =>
    h('span', {}, h('span', 'ordinal', String(ordinal)), author ? isolated(author.name) : hidden('name'))));
}
