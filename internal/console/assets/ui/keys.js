// Single-key shortcuts.

/**
 * Binds keys, named as `KeyboardEvent.key` does, except while the user types or a dialog is open.
 * @param {Record<string, (event: KeyboardEvent) => unknown>} actions
 * @param {AbortSignal} [signal] Unbinds them.
 */
export function bindKeys(actions, signal) {
  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
    if (event.target instanceof HTMLElement && event.target.matches(TYPING)) {
      if (event.key === 'Escape') event.target.blur();
      return;
    }
    const action = actions[keyOf(event)];
    if (!action) return;
    event.preventDefault();
    action(event);
  }, { signal });
}

const TYPING = 'textarea, select:not([data-shortcuts]), input:not([type=checkbox], [type=radio])';

/**
 * On a keyboard without Latin letters, a letter goes by its place.
 * @param {KeyboardEvent} event
 */
function keyOf({ key, code }) {
  return /^Key[A-Z]$/.test(code) && !/^[ -~]+$/.test(key) ? code.slice(-1).toLowerCase() : key;
}
