// A word-level diff, inline or side by side.

import { fill, h } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { empty } from '../ui/states.js';
import { countChanges, piecesOf } from './changes.js';
import { foldedRows } from './folding.js';
import { inlineLines, pairedLines } from './lines.js';
import { inlineRow, splitRow } from './rows.js';
import { stepChange } from './stepping.js';

/** @import { Diff, Page, Revision } from '../api/types.js' */

const LAYOUT_KEY = 'stet.diff';

/**
 * @param {Diff} diff With ALL_LINES, so that it has at most one hunk.
 * @param {object} [options]
 * @param {import('../ui/dom.js').Child} [options.title]
 * @param {Revision[]} [options.revisions] Those that the spans name, in the order in which the view numbers them.
 * @param {string} [options.model] The text's content model, which says what a heading looks like.
 */
export function diffView(diff, { title = 'Changes', revisions = [], model } = {}) {
  const hunks = diff.hunks.map((hunk) => ({ ...hunk, spans: piecesOf(hunk.spans) }));
  const changes = countChanges(hunks.flatMap(({ spans }) => spans));
  /** @type {import('./rows.js').Credits} */
  const credits = new Map(revisions.map((revision, i) => [revision.id, { ordinal: i + 1, revision }]));
  const body = h('div');
  const position = h('span', { class: 'position muted', role: 'status' });
  const toggle = h('button', { type: 'button', class: 'quiet layout', onclick: switchLayout });
  let split = localStorage.getItem(LAYOUT_KEY) === 'split';

  function switchLayout() {
    split = !split;
    localStorage.setItem(LAYOUT_KEY, split ? 'split' : 'inline');
    draw();
  }

  function draw() {
    fill(position, count(changes, 'change'));
    fill(toggle, split ? 'Inline' : 'Side by side', revisions.length > 0 && h('kbd', {}, 'v'));
    body.className = `lines ${split ? 'split' : 'inline'}${credits.size ? ' credited' : ''}`;
    fill(body, hunks.map((hunk) => (split
      ? foldedRows(pairedLines(hunk), (row) => splitRow(row, credits), model)
      : foldedRows(inlineLines(hunk).map((line) => [line]), (row) => inlineRow(row, credits), model))));
  }

  /** @type {(direction: 1 | -1, arrow: string, label: string, key: string) => HTMLElement} */
  const stepButton = (direction, arrow, label, key) =>
    h('button', { type: 'button', class: 'quiet', title: label, onclick: () => stepChange(direction, body) },
      arrow, h('span', 'spoken', label), h('kbd', {}, key));

  draw();
  return h('section', 'diff panel',
    h('header', {},
      h('h2', {}, title),
      hunks.length > 0 && h('div', 'tools',
        position,
        changes > 1 && [stepButton(-1, '↑', 'Previous change', 'p'), stepButton(1, '↓', 'Next change', 'n')],
        toggle)),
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
 * The content model of a slot of a page's latest revision.
 * @param {Page} page
 */
export const modelOf = (page, slot = 'main') => page.latest.slots.find(({ role }) => role === slot)?.model;
