// How reviewing is going.

import { request } from '../api/request.js';
import { session } from '../session.js';
import { h } from '../ui/dom.js';
import { count, duration, number } from '../ui/format.js';
import { field, filters, namespaceField, namespacesOf, select } from '../ui/forms.js';
import { userLink } from '../ui/labels.js';
import { empty } from '../ui/states.js';
import { chart, dayName } from './chart.js';

const STATISTICS = `query Statistics($namespace: Int, $days: Int!) {
  reviewStats(namespace: $namespace, days: $days) {
    pages reviewedPages pendingPages medianWait p95Wait
    days { start accepted rejected backlog }
    topReviewers { user { name } reviews }
  }
}`;

const PERIODS = ['7', '30', '90', '365'].map((days) => [days, `${days} days`]);

/** @param {import('../router.js').Visit} visit */
export async function statisticsView({ query, signal }) {
  const period = query.get('days') ?? '30';
  /** @type {{ reviewStats: import('../api/types.js').ReviewStats }} */
  const { reviewStats: stats } =
    await request(STATISTICS, { namespace: namespacesOf(query)?.[0], days: Number(period) }, signal);
  const { days, topReviewers } = stats;

  /** @type {(label: string, value: string, note: string) => HTMLElement} */
  const figure = (label, value, note) =>
    h('div', 'panel', h('dt', {}, label), h('dd', {}, value), h('dd', 'muted', note));
  /** @param {number | null} seconds */
  const wait = (seconds) => (seconds === null ? '–' : duration(seconds));
  const share = stats.pages ? `${Math.floor((100 * stats.reviewedPages) / stats.pages)}%` : '–';

  return h('div', 'view',
    h('header', 'heading',
      h('h1', {}, 'Statistics'),
      filters(namespaceField(session.flagConfig.namespaces, query), field('Period', select('days', PERIODS, period)))),
    h('dl', 'figures',
      figure('Waiting now', number(stats.pendingPages), 'pages with pending changes'),
      figure('Median wait', wait(stats.medianWait), 'from an edit to its review'),
      figure('Long wait', wait(stats.p95Wait), '95% of edits waited less'),
      figure('Reviewed', share, `${number(stats.reviewedPages)} of ${count(stats.pages, 'page')}`)),
    h('div', 'pair',
      chart('Backlog', days, ['backlog']),
      chart('Decisions per day', days, ['accepted', 'rejected']),
      h('section', 'panel',
        h('header', {}, h('h2', {}, 'Most active reviewers')),
        topReviewers.length
          ? table(['Reviewer', 'Decisions'], topReviewers.map(({ user, reviews }) => [userLink(user), number(reviews)]))
          : empty('No decisions in this period')),
      h('details', 'panel',
        h('summary', {}, 'The days as a table'),
        table(['Day (UTC)', 'Accepted', 'Rejected', 'Backlog'],
          days.toReversed().map((day) => [dayName(day), ...[day.accepted, day.rejected, day.backlog].map(number)])))));
}

/**
 * @param {string[]} heads
 * @param {import('../ui/dom.js').Child[][]} rows
 */
function table(heads, rows) {
  return h('table', {},
    h('thead', {}, h('tr', {}, heads.map((head) => h('th', { scope: 'col' }, head)))),
    h('tbody', {}, rows.map((cells) => h('tr', {}, cells.map((cell) => h('td', {}, cell))))));
}
