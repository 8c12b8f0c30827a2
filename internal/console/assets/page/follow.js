// Has a view check its page again whenever something happens to that.

import { refused } from '../api/request.js';
import { subscribe } from '../api/subscribe.js';

const PAGE_EVENTS = `subscription PageChanged($id: ID!, $after: String) {
  events(filter: { pageId: $id }, after: $after) { cursor }
}`;

const RETRY_DELAY = 1000;

/**
 * Checks and decisions take turns, so that the viewer's own decision is never reported as news.
 * @param {string} id
 * @param {string} eventCursor That came with what the view shows.
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} check
 * @param {(error: unknown) => void} onRefusal Called when the server refuses a check, as for a deleted page.
 */
export function followPage(id, eventCursor, signal, check, onRefusal) {
  let turn = Promise.resolve();
  let checkWaits = false;

  function recheck() {
    if (checkWaits) return turn;
    checkWaits = true;
    turn = turn.then(() => {
      checkWaits = false;
      return signal.aborted ? undefined : check();
    }).catch((error) => {
      if (signal.aborted) return;
      // The event that asked for this check will not come again.
      if (refused(error, 'OFFLINE', 'UNAVAILABLE')) setTimeout(recheck, RETRY_DELAY);
      else onRefusal(error);
    });
    return turn;
  }

  // Should this feed fail, the server still refuses a stale decision.
  subscribe({ query: PAGE_EVENTS, variables: { id }, after: eventCursor, onItem: recheck, onError: recheck }, signal);

  return {
    recheck,

    /**
     * Keeps checks waiting until a decision is done with.
     * @param {Promise<void>} deciding
     */
    exclusively(deciding) {
      turn = turn.then(() => deciding).catch(() => {});
      return deciding;
    },
  };
}
