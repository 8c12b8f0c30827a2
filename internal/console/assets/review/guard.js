// Keeps a press that was meant for something else from deciding the page that has just appeared.

/** Longer than the gap in a double click or a double key press. */
const SETTLE_TIME = 500;

/**
 * Admits presses only once the page has been on screen for a moment with none. A stream of them never gets in.
 * @param {() => void} onOpen
 * @param {AbortSignal} signal
 */
export function pressGuard(onOpen, signal) {
  let openedAt = Infinity;
  let timer = 0;
  let frame = 0;
  const isOpen = () => openedAt < Infinity;

  function wait() {
    if (isOpen()) return;
    clearTimeout(timer);
    cancelAnimationFrame(frame);
    // A tab in the background gets no frames, so nothing counts as seen there.
    frame = requestAnimationFrame(() => {
      timer = setTimeout(() => {
        openedAt = performance.now();
        onOpen();
      }, SETTLE_TIME);
    });
  }

  // Any letter counts: the reviewer may have been typing a summary when the page changed.
  addEventListener('keydown', ({ key }) => /^\p{L}$/u.test(key) && wait(), { signal });
  wait();
  return {
    isOpen,

    /** Starts the wait anew, since something else has come on screen. */
    close() {
      openedAt = Infinity;
      wait();
    },

    /** @param {Event} event */
    admits(event) {
      wait();
      // The event's own time counts, since a busy browser delivers presses late.
      return event.timeStamp >= openedAt && !(event instanceof KeyboardEvent && event.repeat);
    },
  };
}
