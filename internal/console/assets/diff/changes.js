// Groups a diff's words into the changes that a reader steps through.

import { cutAtLineEnds } from './lines.js';

/** @import { Piece, Span } from '../api/types.js' */

/** Kept words of up to this many characters do not part two changes on one line. */
const NEAR = 40;

/** Ids are unique across all diffs, since one view can have several. */
let lastId = 0;

/**
 * Cuts spans into pieces of one line, and gives each changed piece an id and that of its change. Each end of a move
 * is one change, and the words that changed within it are others.
 * @param {Span[]} spans
 * @returns {Piece[]}
 */
export function piecesOf(spans) {
  /** The change that the next piece may go on with, and the same for a moved piece. */
  let open = 0;
  let openMove = { change: 0, kind: '' };
  return cutAtLineEnds(spans).map((piece) => {
    if (piece.kind === 'KEPT') {
      if (piece.text.length > NEAR || piece.text.endsWith('\n')) open = 0;
      openMove = { change: 0, kind: '' };
      return piece;
    }
    const id = ++lastId;
    if (piece.move) {
      if (openMove.kind !== piece.kind) openMove = { change: id, kind: piece.kind };
      open = 0;
      return { ...piece, id, change: openMove.change };
    }
    open ||= id;
    return { ...piece, id, change: open };
  });
}

/** @param {Piece[]} pieces */
export const countChanges = (pieces) => pieces.filter(({ id, change }) => id && id === change).length;
