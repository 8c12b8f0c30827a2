// Shows the rows around each change under the name of their section, and folds the others away.

import { h, isolated } from '../ui/dom.js';
import { count } from '../ui/format.js';

/**
 * @import { Line } from './lines.js'
 * @typedef {(Line | undefined)[]} Row A line, or the old and the new one side by side.
 */

const CONTEXT_ROWS = 2;
const UNFOLDED_AT_ONCE = 10;
/** A fold takes a row itself, so fewer rows than this are left open. */
const SHORTEST_FOLD = 3;

const WIKITEXT_HEADING = /^=+([^=](?:.*[^=])?)=+\s*$/;
const MARKDOWN_HEADING = /^#{1,6} +(\S.*)/;
const LONGEST_HEADING = 500;

/** @param {Row} row */
const isChanged = (row) => row.some((line) => line?.spans.some(({ kind }) => kind !== 'KEPT'));

/**
 * @param {Row[]} rows
 * @param {(row: Row) => HTMLElement} draw
 * @param {string} [model] The text's content model.
 */
export function foldedRows(rows, draw, model) {
  const changed = rows.map(isChanged);
  const sections = sectionsOf(rows, model === 'markdown' ? MARKDOWN_HEADING : WIKITEXT_HEADING);
  /** @type {import('../ui/dom.js').Child[]} */
  const elements = [];
  for (let start = 0; start < rows.length;) {
    const change = changed.indexOf(true, start);
    const end = change < 0 ? rows.length : change;
    const from = start === 0 ? 0 : Math.min(start + CONTEXT_ROWS, end);
    const to = change < 0 ? end : Math.max(from, end - CONTEXT_ROWS);
    const folds = to - from >= SHORTEST_FOLD;
    const between = rows.slice(from, to);
    const name = change >= 0 && (folds || start === 0) ? sections[change] : '';
    const label = name && h('div', 'section', isolated(name));
    const unchanged = changed.indexOf(false, end);
    const next = unchanged < 0 ? rows.length : unchanged;
    elements.push(
      !folds && label,
      rows.slice(start, from).map(draw),
      folds ? [fold(between, draw, { above: start > 0, below: change >= 0 }), label] : between.map(draw),
      rows.slice(to, next).map(draw));
    start = next;
  }
  return elements;
}

/**
 * The name of each row's section. A text without headings has none.
 * @param {Row[]} rows
 * @param {RegExp} heading
 */
function sectionsOf(rows, heading) {
  let section = '';
  const sections = rows.map((row) => {
    const spans = row.findLast(Boolean)?.spans ?? [];
    const now = spans.filter(({ kind }) => kind !== 'REMOVED');
    const line = (now.length ? now : spans).map(({ text }) => text).join('');
    if (line.length <= LONGEST_HEADING) section = heading.exec(line)?.[1].trim() || section;
    return section;
  });
  return section ? sections.map((name) => name || 'Before the first heading') : sections;
}

/**
 * Stands for unchanged rows, which it shows on request.
 * @param {Row[]} rows
 * @param {(row: Row) => HTMLElement} draw
 * @param {{ above: boolean, below: boolean }} changes On which sides there are some.
 * @returns {HTMLElement}
 */
function fold(rows, draw, changes) {
  /** @type {(label: string, from: number, to: number) => HTMLElement} The rows from `from` to `to` stay folded. */
  const button = (label, from, to) => h('button', { type: 'button', class: 'link', onclick() {
    const rest = from < to ? [fold(rows.slice(from, to), draw, changes)] : [];
    const shown = document.createDocumentFragment();
    for (const part of [...rows.slice(0, from).map(draw), ...rest, ...rows.slice(to).map(draw)]) shown.append(part);
    const first = /** @type {HTMLElement} */ (shown.firstElementChild);
    element.replaceWith(shown);
    const again = [...(rest[0]?.querySelectorAll('button') ?? [])].find((each) => each.textContent === label);
    if (!again) first.tabIndex = -1;
    (again ?? first).focus({ preventScroll: true });
  } }, label);

  const long = rows.length > 2 * UNFOLDED_AT_ONCE;
  const element = h('div', 'fold',
    long && changes.above && button(`↓ ${UNFOLDED_AT_ONCE} more`, UNFOLDED_AT_ONCE, rows.length),
    button(`Show ${count(rows.length, 'unchanged line')}`, 0, 0),
    long && changes.below && button(`↑ ${UNFOLDED_AT_ONCE} more`, 0, rows.length - UNFOLDED_AT_ONCE));
  return element;
}
