// Turns a hunk, which is a run of words, into numbered lines.

/**
 * @import { Hunk, Piece, Span } from '../api/types.js'
 * @typedef {{ from?: number, to?: number, spans: Piece[] }} Line It has a number in each text that it is part of.
 */

/** @param {Span[]} spans */
export const cutAtLineEnds = (spans) =>
  spans.flatMap((span) => span.text.split(/(?<=\n)/).map((text) => ({ ...span, text })));

/** @param {Span} piece */
const endsLine = (piece) => piece.text.endsWith('\n');

/**
 * Both texts woven into one.
 * @param {Hunk} hunk
 */
export function inlineLines({ fromLine, toLine, spans }) {
  /** @type {Line[]} */
  const lines = [];
  /** @type {Line | null} */
  let line = null;
  for (const piece of cutAtLineEnds(spans)) {
    if (!line) lines.push((line = { spans: [] }));
    line.spans.push(piece);
    if (piece.kind !== 'ADDED') line.from = endsLine(piece) ? fromLine++ : fromLine;
    if (piece.kind !== 'REMOVED') line.to = endsLine(piece) ? toLine++ : toLine;
    if (endsLine(piece)) line = null;
  }
  return lines;
}

/**
 * The old and the new lines in pairs. Kept words are always level with each other.
 * @param {Hunk} hunk
 */
export function pairedLines({ fromLine, toLine, spans }) {
  /** @type {[Line?, Line?][]} */
  const pairs = [];
  const sides = [{ row: 0, number: fromLine, open: false }, { row: 0, number: toLine, open: false }];
  for (const piece of cutAtLineEnds(spans)) {
    if (piece.kind === 'KEPT') {
      const level = Math.max(sides[0].row, sides[1].row);
      for (const side of sides) if (!side.open) side.row = level;
    }
    sides.forEach((side, i) => {
      if (piece.kind === (i ? 'REMOVED' : 'ADDED')) return;
      const pair = (pairs[side.row] ??= []);
      (pair[i] ??= { [i ? 'to' : 'from']: side.number, spans: [] }).spans.push(piece);
      side.open = !endsLine(piece);
      if (side.open) return;
      side.row++;
      side.number++;
    });
  }
  return pairs;
}
