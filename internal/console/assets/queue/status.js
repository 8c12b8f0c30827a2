// How long a queue is, and whether it is live.

import { connection } from '../api/subscribe.js';
import { fill, h } from '../ui/dom.js';
import { count } from '../ui/format.js';

const WORDS = { idle: 'Connecting…', live: 'Live', offline: 'Offline, reconnecting…', stopped: 'Not updating' };

/**
 * @param {import('./queue.js').Queue<any>} queue
 * @param {AbortSignal} signal
 */
export function queueStatus(queue, signal) {
  const length = h('span', 'length');
  const liveness = h('span', { role: 'status' });
  const draw = () => {
    const state = queue.error ? 'stopped' : connection.state;
    fill(length, queue.incomplete && 'More than ', count(queue.items.size, queue.list.noun));
    if (liveness.textContent !== WORDS[state]) fill(liveness, WORDS[state]).className = `liveness ${state}`;
  };
  queue.addEventListener('change', draw, { signal });
  connection.addEventListener('change', draw, { signal });
  draw();
  return h('div', 'queue-status', length, liveness);
}
