// Recent changes as a live list: how it is queried, followed and shown.

import { MORE } from '../api/fragments.js';
import { h, isolated } from '../ui/dom.js';
import { age } from '../ui/format.js';
import { namespacesOf } from '../ui/forms.js';
import { badge, hidden, sizeChange, tagBadge } from '../ui/labels.js';
import { otherTags } from '../ui/revision.js';
import { minRiskOf, riskBadge, riskReasons } from '../ui/risk.js';
import { parametersOf, url, withQuery } from '../urls.js';

/**
 * @import { Page, Revision } from '../api/types.js'
 * @import { List, Update } from '../queue/queue.js'
 */

export const PARAMETERS = ['unpatrolled', 'anonymous', 'people', 'watched', 'risk', 'tag', 'namespace'];

const ROW = `fragment ChangeRow on Revision {
  id createdAt summary sizeDelta bot isNull patrolled tags
  author { name kind }
  parent { id }
  risk { score reasons }
  revert { method }
  revertedBy { id }
  page { id title namespace { id } }
}`;

const CHANGES = `query Changes($filter: ChangeFilter, $first: Int!, $after: String) {
  eventCursor
  list: recentChanges(filter: $filter, first: $first, after: $after) { nodes { ...ChangeRow } ${MORE} }
} ${ROW}`;

/** A review, a rollback or a hidden name changes other revisions than the event's own, so the page's last come too. */
const EVENTS = `subscription ChangeEvents($filter: EventFilter, $after: String) {
  events(filter: $filter, after: $after) {
    cursor pageId
    revision { ...ChangeRow }
    page { id title namespace { id } history(first: 10) { nodes { ...ChangeRow } } }
  }
} ${ROW}`;

/** @param {URLSearchParams} query */
const filterOf = (query) => ({
  namespaces: namespacesOf(query),
  tag: query.get('tag') || null,
  patrolled: query.get('unpatrolled') ? false : null,
  anonymous: query.get('anonymous') ? true : null,
  bot: query.get('people') ? false : null,
  watched: query.get('watched') ? true : null,
  minRisk: minRiskOf(query),
});

/**
 * @param {URLSearchParams} query
 * @returns {List<Revision>}
 */
export function changeList(query) {
  const parameters = parametersOf(query, PARAMETERS);
  const filter = filterOf(query);
  return {
    label: 'Recent changes',
    noun: 'edit',
    href: withQuery('/changes', parameters),
    hrefOf: (id) => withQuery(url('patrol', id), parameters),
    query: CHANGES,
    variables: { filter },
    subscription: EVENTS,
    feedFilter: { kinds: ['REVISION_SAVED', 'REVISION_REVERTED', 'LOGGED'], watched: filter.watched },
    updatesFor: (event, listed) => revisionsAfter(event, listed).map(([id, revision]) =>
      [id, revision && matches(revision, filter) ? revision : null]),
    compare: (a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt) || Number(b.id) - Number(a.id),
    content: rowContent,
    onlyWatched: Boolean(filter.watched),
    atOnce: 100,
    mostLive: 10_000,
  };
}

/**
 * The revisions of an event's page that are listed or could be, as they are now.
 * @param {{ pageId: string | null, revision: Revision | null, page: Page | null }} event
 * @param {Map<string, Revision>} listed
 * @returns {Update<Revision>[]}
 */
function revisionsAfter({ pageId, revision, page }, listed) {
  const ofPage = [...listed.values()].filter((each) => each.page.id === pageId);
  if (!page) return ofPage.map(({ id }) => [id, null]);
  const { history, ...place } = page;
  const renamed = ofPage.map((each) => ({ ...each, page: { ...each.page, ...place } }));
  return [...renamed, ...history.nodes, ...(revision ? [revision] : [])].map((each) => [each.id, each]);
}

/**
 * Checks what the feed's filter cannot.
 * @param {Revision} revision
 * @param {ReturnType<typeof filterOf>} filter
 */
function matches(revision, { namespaces, tag, patrolled, anonymous, bot, minRisk }) {
  return (!namespaces || namespaces.includes(revision.page.namespace.id)) &&
    (!tag || revision.tags.includes(tag)) &&
    (patrolled === null || (!revision.patrolled && !revision.isNull)) &&
    (!anonymous || revision.author?.kind === 'ADDRESS' || revision.author?.kind === 'TEMPORARY') &&
    (bot === null || !revision.bot) &&
    (minRisk === null || (revision.risk !== null && revision.risk.score >= minRisk));
}

/**
 * Whether nobody has dealt with an edit yet.
 * @param {Revision} revision
 */
export const needsPatrol = ({ patrolled, isNull, revertedBy }) => !patrolled && !isNull && !revertedBy;

/** @type {List<Revision>['content']} */
function rowContent(revision, gone) {
  const { page, author, summary, parent, revertedBy } = revision;
  // The score does not judge a page's creation.
  const risk = parent && revision.risk;
  return [
    h('span', 'wait', age(revision.createdAt)),
    h('span', 'risk', riskBadge(risk)),
    h('span', 'title',
      h('strong', {}, isolated(page.title)),
      h('span', 'summary', summary === null ? hidden('summary') : isolated(summary))),
    h('span', 'reasons', needsPatrol(revision) && riskReasons(risk)),
    h('span', 'tags', gone ? badge('plain', 'Left the list') : [
      revertedBy && badge('bad', '✕', h('span', 'spelled', ' Reverted')),
      needsPatrol(revision) && badge('warning', '!', h('span', 'spelled', ' Unpatrolled')),
      otherTags(revision.tags).map((tag) => tagBadge(tag)),
    ]),
    h('span', 'who', author ? isolated(author.name) : hidden('name')),
    h('span', 'edits', (!parent && 'new page') || (revision.revert && 'revert') || (revision.bot && 'bot')),
    sizeChange(revision.sizeDelta),
  ];
}
