// What a revert would save, or where it conflicts.

import { request } from '../api/request.js';
import { h, isolated } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { notice } from '../ui/states.js';
import { diffView } from './view.js';

/** @import { Conflict, RevertPreview, Revision } from '../api/types.js' */

const CONTEXT_LINES = 2;

/**
 * @param {RevertPreview} preview
 * @param {string} latestId The revision that the preview was made on.
 * @param {AbortSignal} signal
 */
export async function previewView({ diff, conflicts }, latestId, signal) {
  if (!conflicts.length) {
    return diff ? diffView(diff, { title: 'What will change' }) : notice('info', 'The text to be replaced is hidden.');
  }
  /** @type {{ revision: Revision }} */
  const { revision } = await request(
    'query Texts($id: ID!) { revision(id: $id) { slots { role text } } }', { id: latestId }, signal);
  return h('div', 'stack',
    notice('warning', `Later edits changed the same words in ${count(conflicts.length, 'place')}, `,
      'so this cannot be taken back automatically.'),
    conflicts.map((conflict) =>
      inPlace(conflict, revision.slots.find(({ role }) => role === conflict.slot)?.text ?? '')));
}

/**
 * A conflict between the lines that surround it.
 * @param {Conflict} conflict
 * @param {string} text
 */
function inPlace({ slot, line, current, wanted }, text) {
  const lines = text.split('\n');
  const end = line - 1 + (current ? current.split('\n').length : 0);
  const affected = lines.slice(line - 1, end).join('\n');
  /** @param {string[]} around */
  const context = (around) => around.length > 0 && h('pre', 'source muted', around.join('\n'));
  /** @type {(label: string, words: string) => HTMLElement} */
  const side = (label, words) =>
    h('div', {}, h('h3', {}, label), words ? h('pre', 'source', words) : h('p', 'source muted', 'Nothing'));
  return h('section', 'conflict panel',
    h('header', {}, h('h2', {}, `Conflict at line ${line}`, slot !== 'main' && [' of the slot ', isolated(slot)])),
    context(lines.slice(Math.max(0, line - 1 - CONTEXT_LINES), line - 1)),
    affected !== current && h('pre', 'source', highlighted(affected, current)),
    h('div', 'sides', side('There now', current), side('The revert would put', wanted)),
    context(lines.slice(end, end + CONTEXT_LINES)));
}

/**
 * Marks a conflict's words in their line. A conflict has no column, so words that occur twice stay unmarked.
 * @param {string} line
 * @param {string} words
 */
function highlighted(line, words) {
  const parts = line.split(words);
  return parts.length === 2 ? [parts[0], h('mark', {}, words), parts[1]] : line;
}
