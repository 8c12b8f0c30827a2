// The words of one line of a diff.

import { h } from '../ui/dom.js';
import { count } from '../ui/format.js';

/**
 * @import { Piece } from '../api/types.js'
 * @import { Child } from '../ui/dom.js'
 * @import { Credits } from './rows.js'
 */

/** Characters that hide or reorder text. Joiners are left out, since many scripts need them. */
const INVISIBLE = /([\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff])/;

/** A run of unchanged words that is longer than this shows only its ends, of about LEFT_OPEN characters each. */
const LONG_RUN = 360;
const LEFT_OPEN = 120;

/**
 * @param {Piece} piece
 * @param {boolean} whole True if it is all of its line.
 * @param {Credits} credits
 */
export function marked(piece, whole, credits) {
  const words = piece.text.replace(/\n$/, '');
  if (piece.kind === 'KEPT') return shortened(words, (part) => part);
  const added = piece.kind === 'ADDED';
  const credit = credits.get(piece.revision?.id ?? '');
  // A line end is drawn only where nothing else would show the change.
  const shape = whole ? 'whole' : !words && 'line-end';
  return h(added ? 'ins' : 'del', {
    class: [shape, piece.move && 'moved'].filter(Boolean).join(' '),
    title: credit?.revision.author?.name,
    'data-piece': piece.id,
    'data-change': piece.change,
    'data-move': Boolean(piece.move) && piece.id === piece.change && `Moved ${added ? 'here' : 'away'}`,
    'data-ordinal': credits.size > 1 && credit?.ordinal,
  }, piece.move ? shortened(words, withCodePoints) : withCodePoints(words));
}

/**
 * Folds the middle of a long run of words into a button that shows it.
 * @param {string} words
 * @param {(part: string) => Child} draw
 * @returns {Child}
 */
function shortened(words, draw) {
  if (words.length <= LONG_RUN) return draw(words);
  const from = boundaryNear(words, LEFT_OPEN);
  const to = boundaryNear(words, words.length - LEFT_OPEN);
  function unfold() {
    const middle = h('span', { tabindex: -1 }, draw(words.slice(from, to)));
    button.replaceWith(middle);
    middle.focus({ preventScroll: true });
  }
  const label = `Show ${count(to - from, 'unchanged character')}`;
  const button =
    h('button', { type: 'button', class: 'folded', 'aria-label': label, title: label, onclick: unfold }, '⋯');
  return [draw(words.slice(0, from)), button, draw(words.slice(to))];
}

/**
 * The end of the word at a place, or else of the character.
 * @param {string} words
 * @param {number} place
 */
function boundaryNear(words, place) {
  const ahead = words.slice(place, place + 30);
  return place + Math.max(0, ahead.includes(' ') ? ahead.indexOf(' ') : ahead.search(/[^\p{M}\p{Cs}\u200d]/u));
}

/** @param {string} words */
const withCodePoints = (words) => words.split(INVISIBLE).map((part, i) => (i % 2 ? codePoint(part) : part));

/** @param {string} character */
function codePoint(character) {
  const name = `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  return h('span', { class: 'invisible', title: 'An invisible character', 'data-name': name });
}
