// The viewer's token, which all of the browser's tabs share.

const KEY = 'stet.token';

let token = localStorage.getItem(KEY);

// A tab must not go on as someone who has logged out in another.
addEventListener('storage', () => {
  if (localStorage.getItem(KEY) !== token) location.reload();
});

/** @param {string | null} secret */
export function setToken(secret) {
  token = secret;
  if (secret) localStorage.setItem(KEY, secret);
  else localStorage.removeItem(KEY);
}

/**
 * The HTTP header, which is also the payload of a WebSocket's `connection_init`.
 * @returns {Record<string, string>}
 */
export const authorization = () => (token ? { Authorization: `Bearer ${token}` } : {});
