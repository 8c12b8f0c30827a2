// Builds the console's own URLs. Titles and names only ever become one encoded segment of a path.

/**
 * The URL of a view, such as `url('history', 'Main Page')`.
 * @param {...string} segments
 */
export function url(...segments) {
  return `/${segments.map((segment) => encodeURIComponent(segment).replaceAll('%3A', ':')).join('/')}`;
}

/**
 * Adds the parameters that have a value.
 * @param {string} path
 * @param {Record<string, string | null | undefined>} parameters
 */
export function withQuery(path, parameters) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) if (value) query.set(name, value);
  return query.size ? `${path}?${query}` : path;
}

/** The login view, set to come back here. */
export function loginUrl() {
  const here = location.pathname + location.search;
  // A provider's answer can be used only once, so it is nothing to come back to.
  if (location.pathname.startsWith('/login/')) return '/login';
  if (location.pathname === '/register') return `/login${location.search}`;
  return location.pathname === '/login' ? here : withQuery('/login', { next: here });
}

/**
 * Some of a URL's parameters, as `withQuery` takes them.
 * @param {URLSearchParams} query
 * @param {string[]} names
 */
export const parametersOf = (query, names) => Object.fromEntries(names.map((name) => [name, query.get(name)]));

/**
 * Loads the console anew, as whoever has just logged in.
 * @param {string} path
 */
export function reloadAt(path) {
  // With the origin in front, a path cannot lead to another site.
  location.replace(location.origin + (path.startsWith('/') ? path : '/'));
}
