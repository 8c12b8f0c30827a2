// The queue: what waits for review.

import { navigate } from '../router.js';
import { can, loggedIn, need, seesRisk, session } from '../session.js';
import { h } from '../ui/dom.js';
import { checkbox, field, filters, input, namespaceField, select } from '../ui/forms.js';
import { tabs } from '../ui/labels.js';
import { riskField } from '../ui/risk.js';
import { empty } from '../ui/states.js';
import { parametersOf, withQuery } from '../urls.js';
import { LISTS, pageList, SHARED_PARAMETERS } from './lists.js';
import { columnHeads } from './row.js';
import { liveTable } from './table.js';

/**
 * @param {import('./lists.js').ListName} name
 * @param {import('../router.js').Visit} visit
 */
export function queueView(name, { query, signal }) {
  if (name === 'pending' && can('read') && !can('viewpending')) {
    // The front page must serve readers too.
    navigate('/pages', { replace: true });
    return h('div');
  }
  need(can('viewpending'), 'see what waits for review');

  const shared = parametersOf(query, SHARED_PARAMETERS);
  const pending = name === 'pending';
  const filtered = [...SHARED_PARAMETERS, ...(pending ? ['author', 'risk'] : [])].some((each) => query.get(each));
  const offered = [LISTS.pending, LISTS.problems, ...(can('unreviewedpages') ? [LISTS.unreviewed] : [])];
  const orders = [['', 'Oldest'], ['newest', 'Newest'], ...(seesRisk() ? [['risk', 'Riskiest']] : [])];

  return liveTable(pageList(name, query), {
    title: 'Review queue',
    toolbar: [
      tabs('Lists', offered.map(({ path, label }) => [withQuery(path, shared), label])),
      filters(
        pending && [field('First', select('order', orders, query.get('order'))), riskField(query)],
        namespaceField(session.flagConfig.namespaces, query),
        field('Category', input('category', { value: shared.category, placeholder: 'Any' })),
        pending && field('Author', input('author', { value: query.get('author'), placeholder: 'Anyone' })),
        loggedIn() && checkbox('watched', 'My watchlist', Boolean(shared.watched))),
    ],
    heads: columnHeads({
      wait: name === 'unreviewed' ? 'Edited' : 'Waiting', tags: 'Problems', who: 'Authors', edits: 'Edits',
    }),
    nothing: empty(filtered ? 'Nothing matches these filters' : 'Nothing is waiting',
      'Pages appear here as soon as they need a review.'),
  }, signal);
}
