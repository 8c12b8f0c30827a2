// Requests that follow what is being typed.

const PAUSE = 120;

/**
 * Makes a listener that runs a task once the typing pauses. Each call aborts the task before it.
 * @param {(signal: AbortSignal) => Promise<unknown>} task
 * @param {(error: unknown) => void} onError
 */
export function whileTyping(task, onError) {
  let typing = new AbortController();
  return () => {
    typing.abort();
    typing = new AbortController();
    const { signal } = typing;
    setTimeout(() => signal.aborted || task(signal).catch((error) => signal.aborted || onError(error)), PAUSE);
  };
}
