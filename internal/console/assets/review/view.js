// Reviewing one page, beside the queue that it is in.

import { refused } from '../api/request.js';
import { subscribe } from '../api/subscribe.js';
import { watchButton } from '../page/frame.js';
import { selectQueue } from '../queue/selection.js';
import { queueStatus } from '../queue/status.js';
import { navigate, refresh } from '../router.js';
import { fill, h, isolated } from '../ui/dom.js';
import { age, count } from '../ui/format.js';
import { input } from '../ui/forms.js';
import { bindKeys } from '../ui/keys.js';
import { badge, pageLink, sizeChange, tagBadge } from '../ui/labels.js';
import { failure, toast } from '../ui/states.js';
import { url } from '../urls.js';
import { newsBetween } from './news.js';
import { reviewPanel } from './panel.js';
import { takeSnapshot } from './snapshot.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Child } from '../ui/dom.js'
 */

const PAGE_EVENTS = `subscription PageChanged($id: ID!, $after: String) {
  events(filter: { pageId: $id }, after: $after) { cursor }
}`;

/** @param {import('../router.js').Visit} visit */
export async function reviewView({ params: { id }, query, signal }) {
  const list = query.get('list');
  const { href, queue, rows } = selectQueue(list === 'problems' || list === 'unreviewed' ? list : 'pending', query);
  let [seen] = await Promise.all([takeSnapshot(id, signal), queue.ready]);
  signal.throwIfAborted();

  const work = h('article', 'work');
  const comment = input('comment', { placeholder: 'Comment', 'aria-label': 'Comment' });
  comment.addEventListener('keydown', ({ key }) => key === 'Enter' && comment.blur());
  let onScreen = new AbortController();
  /** Rechecks and decisions take turns, so that the viewer's own decision is never reported as news. */
  let turn = Promise.resolve();
  let recheckWaits = false;

  /** @param {Child} news */
  function show(news) {
    onScreen.abort();
    onScreen = new AbortController();
    const typing = document.activeElement === comment;
    const host = { decide, recheck, comment, signal: AbortSignal.any([signal, onScreen.signal]) };
    const { body, bar } = reviewPanel(seen, news, host);
    fill(work, h('div', 'reading', heading(seen.page, step), body), bar);
    (typing ? comment : work.querySelector('h1'))?.focus();
  }

  function recheck() {
    if (recheckWaits) return turn;
    recheckWaits = true;
    return (turn = turn.then(async () => {
      recheckWaits = false;
      const now = await takeSnapshot(id, signal);
      const news = newsBetween(seen, now);
      if (!news) return;
      seen = now;
      show(news);
    }).catch((error) => {
      if (signal.aborted) return;
      if (refused(error, 'OFFLINE', 'UNAVAILABLE')) {
        // The event that asked for this check will not come again.
        setTimeout(recheck, 1000);
        return;
      }
      onScreen.abort();
      fill(work, failure(error, refresh));
    }));
  }

  /** @type {import('./panel.js').Host['decide']} */
  function decide(done, save) {
    const deciding = save().then(async (after) => {
      toast(`${done} `, isolated(seen.page.title), '.');
      if (signal.aborted) return;
      if (after.pending) {
        seen = await takeSnapshot(id, signal);
        return show('Your decision is saved, but other edits still wait. You now see those.');
      }
      const next = rows.neighbour(1) ?? queue.sorted.find((page) => page.id !== id);
      navigate(next ? rows.hrefOf(next.id) : href);
    });
    turn = turn.then(() => deciding).catch(() => {});
    return deciding;
  }

  /** @param {1 | -1} direction */
  function step(direction) {
    const page = rows.neighbour(direction);
    if (page) navigate(rows.hrefOf(page.id));
    else toast(`There is no ${direction > 0 ? 'later' : 'earlier'} page in the queue.`);
  }

  // Should this feed fail, the server still refuses a stale decision.
  const feed = { query: PAGE_EVENTS, variables: { id }, after: seen.eventCursor, onItem: recheck, onError: recheck };
  subscribe(feed, signal);
  /** @param {string} selector */
  const press = (selector) => {
    for (const button of work.querySelectorAll('button')) if (button.matches(selector)) button.click();
  };
  bindKeys({ j: () => step(1), k: () => step(-1), v: () => press('.layout'), w: () => press('.watch') }, signal);
  show(null);

  return h('div', 'review',
    h('aside', 'rail', h('header', {}, h('a', { href }, queue.list.label), queueStatus(queue, signal)), rows.mount(id)),
    work);
}

/**
 * @param {Page} page
 * @param {(direction: 1 | -1) => void} step
 */
function heading(page, step) {
  const { pending, deferral } = page;
  return h('header', 'heading',
    h('div', {},
      h('h1', { tabindex: -1 }, pageLink(page)),
      h('div', 'line muted',
        pending && [
          h('span', {}, count(pending.count, 'pending edit')),
          h('span', {}, 'waiting ', age(pending.since)),
          sizeChange(pending.sizeDelta),
        ],
        page.reviewable && !page.stable && badge('plain', 'Never reviewed'),
        deferral?.tags.map((tag) => tagBadge(tag, true)),
        h('a', { href: url('history', page.title) }, 'History'),
        page.viewerCan.edit && h('a', { href: url('edit', page.title) }, 'Edit'))),
    h('div', 'actions',
      watchButton(page),
      h('button', { onclick: () => step(-1) }, 'Previous', h('kbd', {}, 'k')),
      h('button', { onclick: () => step(1) }, 'Next', h('kbd', {}, 'j'))));
}
