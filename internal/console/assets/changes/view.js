// Recent changes in every namespace, live.

import { columnHeads } from '../queue/row.js';
import { liveTable } from '../queue/table.js';
import { loggedIn, session } from '../session.js';
import { checkbox, filters, namespaceField, tagField } from '../ui/forms.js';
import { riskField } from '../ui/risk.js';
import { empty } from '../ui/states.js';
import { changeList, PARAMETERS } from './list.js';

/** @param {import('../router.js').Visit} visit */
export function changesView({ query, signal }) {
  /** @type {(name: string, label: string) => HTMLElement} */
  const only = (name, label) => checkbox(name, label, Boolean(query.get(name)));
  const filtered = PARAMETERS.some((name) => query.get(name));

  return liveTable(changeList(query), {
    title: 'Recent changes',
    toolbar: filters(
      riskField(query), tagField(session.tags, query), namespaceField(session.namespaces, query),
      only('unpatrolled', 'Unpatrolled'), only('anonymous', 'Anonymous'), only('people', 'No bots'),
      loggedIn() && only('watched', 'My watchlist')),
    heads: columnHeads({ wait: 'Age', tags: 'Status', who: 'Author', edits: '' }),
    nothing: empty(filtered ? 'Nothing matches these filters' : 'Nobody has edited yet',
      'Edits appear here as they are saved.'),
  }, signal);
}
