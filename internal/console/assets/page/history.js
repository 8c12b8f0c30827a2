// A page's revisions.

import { PAGE, REVISION } from '../api/fragments.js';
import { request } from '../api/request.js';
import { revisionMenu } from '../moderation/menus.js';
import { navigate } from '../router.js';
import { session } from '../session.js';
import { fill, h } from '../ui/dom.js';
import { actions, field, filters, input, select, tagField } from '../ui/forms.js';
import { badge } from '../ui/labels.js';
import { revisionRow } from '../ui/revision.js';
import { empty } from '../ui/states.js';
import { parametersOf, url, withQuery } from '../urls.js';
import { pageFrame } from './frame.js';
import { missingPage } from './missing.js';
import { rollbackButton } from './rollback.js';

/** @import { Page, Revision } from '../api/types.js' */

const AT_ONCE = 50;

const HISTORY = `query History(
  $title: String!, $filter: HistoryFilter, $order: Order!, $first: Int, $after: String, $last: Int, $before: String
) {
  page(title: $title) {
    ...PageFrame
    published { id }
    history(filter: $filter, order: $order, first: $first, after: $after, last: $last, before: $before) {
      nodes { ...RevisionRow }
      pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
    }
  }
} ${PAGE} ${REVISION}`;

const PARAMETERS = ['author', 'tag', 'reviewed', 'since', 'until', 'order'];

/** @type {{ pageId: string, revisions: Revision[] }} What is ticked, which outlasts paging and filtering. */
let picked = { pageId: '', revisions: [] };

/** @param {import('../router.js').Visit} visit */
export async function historyView({ params: { title }, query, signal }) {
  /** @type {{ page: Page | null }} */
  const { page } = await request(HISTORY, { title, ...variablesOf(query) }, signal);
  if (!page) return missingPage(title, signal);
  if (picked.pageId !== page.id) picked = { pageId: page.id, revisions: [] };

  const compare = h('button', { onclick: openComparison }, 'Compare');
  const advice = h('span', 'muted');
  const list = h('ol', 'rows panel', page.history.nodes.map((revision) => revisionRow(revision, {
    before: h('label', 'tick', h('input', {
      type: 'checkbox', value: revision.id, 'aria-label': `Compare revision ${revision.id}`,
      onchange: () => pick(revision),
    })),
    marks: revision.id === page.published?.id && badge('plain', '● Published'),
    after: revisionActions(page, revision, signal),
  })));

  /** @param {Revision} revision */
  function pick(revision) {
    const others = picked.revisions.filter(({ id }) => id !== revision.id);
    picked.revisions = others.length < picked.revisions.length ? others : [...others, revision].slice(-2);
    showPicked();
  }

  function showPicked() {
    const ids = picked.revisions.map(({ id }) => id);
    for (const box of list.querySelectorAll('input')) box.checked = ids.includes(box.value);
    compare.disabled = ids.length < 2;
    fill(advice, ids.length ? ids.map((id) => `#${id}`).join(' and ') : 'Tick any two revisions.');
  }

  showPicked();
  return pageFrame(page,
    historyFilters(query),
    h('div', 'sticky', actions(compare, advice,
      h('span', 'actions last', h('a', { href: withQuery('/log', { page: page.id }) }, 'Log'),
        pageLinks(page, query)))),
    page.history.nodes.length ? list : empty('No revision matches these filters'));
}

function openComparison() {
  const [older, newer] = picked.revisions.toSorted((a, b) =>
    Date.parse(a.createdAt) - Date.parse(b.createdAt) || Number(a.id) - Number(b.id));
  navigate(url('compare', older.id, newer.id));
}

/** @param {URLSearchParams} query */
function variablesOf(query) {
  const { author, tag, reviewed, since, until, order } = parametersOf(query, PARAMETERS);
  const before = query.get('before');
  return {
    filter: {
      author: author || null,
      tag: tag || null,
      reviewed: reviewed ? reviewed === 'yes' : null,
      // The days are the viewer's own, as the times on screen are.
      since: since ? new Date(`${since}T00:00`) : null,
      until: until ? new Date(`${until}T23:59:59.999`) : null,
    },
    order: order === 'oldest' ? 'OLDEST_FIRST' : 'NEWEST_FIRST',
    ...(before ? { last: AT_ONCE, before } : { first: AT_ONCE, after: query.get('after') }),
  };
}

/** @param {URLSearchParams} query */
function historyFilters(query) {
  /** @param {string} name A year that is half typed is below the minimum, so it is not applied. */
  const day = (name) => input(name, { type: 'date', min: '1900-01-01', value: query.get(name) });
  return filters(
    field('Author', input('author', { value: query.get('author'), placeholder: 'Anyone' })),
    tagField(session.tags, query),
    field('Reviewed', select('reviewed', [['', 'Either'], ['yes', 'Yes'], ['no', 'No']], query.get('reviewed'))),
    field('From', day('since')),
    field('To', day('until')),
    field('First', select('order', [['', 'Newest'], ['oldest', 'Oldest']], query.get('order'))));
}

/**
 * @param {Page} page
 * @param {URLSearchParams} query
 */
function pageLinks({ history: { pageInfo } }, query) {
  /** @type {(label: string, cursor: Record<string, string | null | undefined>) => HTMLElement} */
  const link = (label, cursor) =>
    h('a', { class: 'button', href: withQuery(location.pathname, { ...parametersOf(query, PARAMETERS), ...cursor }) },
      label);
  return [
    pageInfo.hasPreviousPage && link(`Previous ${AT_ONCE}`, { before: pageInfo.startCursor }),
    pageInfo.hasNextPage && link(`Next ${AT_ONCE}`, { after: pageInfo.endCursor }),
  ];
}

/**
 * What the viewer may do about a revision.
 * @param {Page} page
 * @param {Revision} revision
 * @param {AbortSignal} signal
 */
export function revisionActions(page, revision, signal) {
  const isLatest = revision.id === page.latest.id;
  const usable = page.viewerCan.edit && revision.sha1 !== null && !revision.hidden.includes('CONTENT');
  return [
    isLatest && page.viewerCan.rollback && revision.parent && revision.author && rollbackButton(page, revision, signal),
    usable && revision.parent && !revision.isNull && h('a', { href: url('undo', revision.id) }, 'Undo'),
    usable && !isLatest && h('a', { href: url('restore', revision.id) }, 'Restore'),
    revisionMenu(page, revision),
  ];
}
