// Subscriptions, which resume from their cursors after a drop. They share one graphql-transport-ws socket:
// server-sent events would use up a browser's six connections to a host within a few tabs.

import { ApiError } from './request.js';
import { authorization } from './token.js';

/**
 * @typedef {'idle' | 'live' | 'offline'} State
 *
 * @typedef {object} Subscription
 * @property {string} query Takes `$after`, and selects `cursor`.
 * @property {object} variables
 * @property {string} after The `eventCursor` that came with the data to keep fresh.
 * @property {(item: any) => void} onItem
 * @property {(error: ApiError) => void} onError The subscription is over. After CURSOR_EXPIRED, query afresh.
 */

const PING_INTERVAL = 10_000;
const FIRST_DELAY = 250;
const LONGEST_DELAY = 5000;
const CLOSE_FORBIDDEN = 4403;

/** Fires `change` with each new state. */
export const connection = Object.assign(new EventTarget(), {
  state: /** @type {State} */ ('idle'),
});

/** @type {Map<string, Subscription>} */
const subscriptions = new Map();
/** @type {WebSocket | undefined} */
let socket;
let lastId = 0;
let delay = FIRST_DELAY;

/**
 * @param {Subscription} subscription
 * @param {AbortSignal} signal Ends it.
 */
export function subscribe(subscription, signal) {
  if (signal.aborted) return;
  const id = String(++lastId);
  subscriptions.set(id, subscription);
  signal.addEventListener('abort', () => {
    if (subscriptions.delete(id) && connection.state === 'live') send({ type: 'complete', id });
  });
  if (connection.state === 'live') begin(subscription, id);
  else if (!socket) connect();
}

/** @param {object} message */
function send(message) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

/**
 * @param {Subscription} subscription
 * @param {string} id
 */
function begin({ query, variables, after }, id) {
  send({ type: 'subscribe', id, payload: { query, variables: { ...variables, after } } });
}

/** @param {State} state */
function setState(state) {
  connection.state = state;
  connection.dispatchEvent(new Event('change'));
}

function connect() {
  const own = new WebSocket(`${location.origin.replace(/^http/, 'ws')}/graphql`, 'graphql-transport-ws');
  const dropped = new AbortController();
  const { signal } = dropped;
  socket = own;

  // A link that dies silently closes nothing, so a ping that goes unanswered counts as a drop.
  let heard = true;
  const pings = setInterval(() => {
    if (!heard) return drop();
    heard = false;
    send({ type: 'ping' });
  }, PING_INTERVAL);

  /** @param {Event} [event] */
  function drop(event) {
    dropped.abort();
    clearInterval(pings);
    own.close();
    setState('offline');
    if (event instanceof CloseEvent && event.code === CLOSE_FORBIDDEN) {
      for (const id of subscriptions.keys()) fail(id, new ApiError('UNAUTHENTICATED', event.reason));
    }
    // The jitter keeps a restarted server from meeting all its clients at once.
    setTimeout(connect, delay * (0.5 + Math.random()));
    delay = Math.min(delay * 2, LONGEST_DELAY);
  }

  own.addEventListener('open', () => send({ type: 'connection_init', payload: authorization() }), { signal });
  own.addEventListener('close', drop, { signal });
  addEventListener('offline', drop, { signal });
  own.addEventListener('message', ({ data }) => {
    heard = true;
    receive(JSON.parse(data), drop);
  }, { signal });
}

/**
 * @param {{ type: string, id: string, payload: any }} message
 * @param {() => void} drop
 */
function receive({ type, id, payload }, drop) {
  const subscription = subscriptions.get(id);
  // A page that is deleted while its event is being made arrives as null, which says all there is to say.
  const overtaken = payload?.data && payload.errors && ApiError.from(payload.errors).code === 'NOT_FOUND';
  const errors = type === 'error' ? payload : !overtaken && payload?.errors;
  if (type === 'ping') {
    send({ type: 'pong' });
  } else if (type === 'connection_ack') {
    delay = FIRST_DELAY;
    subscriptions.forEach(begin);
    setState('live');
  } else if (subscription && errors) {
    const error = ApiError.from(errors);
    if (error.code === 'UNAVAILABLE') drop();
    else fail(id, error);
  } else if (subscription && type === 'next') {
    const [item] = Object.values(payload.data);
    subscription.after = item.cursor;
    subscription.onItem(item);
  } else if (subscription && type === 'complete') {
    // A feed has no end, so the server is going away.
    drop();
  }
}

/**
 * @param {string} id
 * @param {ApiError} error
 */
function fail(id, error) {
  const subscription = subscriptions.get(id);
  subscriptions.delete(id);
  send({ type: 'complete', id });
  subscription?.onError(error);
}
