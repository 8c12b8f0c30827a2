// Keeps a press that was meant for one page from deciding the next.

/** Longer than the gap in a double click or a double key press. */
const SETTLE_TIME = 500;

/**
 * Admits presses only once the page has been on screen for a moment with none. A stream of presses never gets in.
 * @param {() => void} onOpen
 */
export function pressGuard(onOpen) {
  let openedAt = Infinity;
  let timer = 0;
  let frame = 0;

  function wait() {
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

  wait();
  return {
    isOpen: () => openedAt < Infinity,

    /** @param {Event} event */
    admits(event) {
      if (openedAt === Infinity) wait();
      // The event's own time counts, since a busy browser delivers presses late.
      return event.timeStamp >= openedAt && !(event instanceof KeyboardEvent && event.repeat);
    },
  };
}
