// Reviewing one page, beside the queue that it is in.

import { openAtFirstChange } from '../diff/stepping.js';
import { followPage } from '../page/follow.js';
import { workHeading } from '../page/frame.js';
import { pageList } from '../queue/lists.js';
import { selectList } from '../queue/selection.js';
import { workspace } from '../queue/workspace.js';
import { can, need } from '../session.js';
import { h, isolated } from '../ui/dom.js';
import { age, count } from '../ui/format.js';
import { input } from '../ui/forms.js';
import { badge, sizeChange, tagBadge } from '../ui/labels.js';
import { riskLine } from '../ui/risk.js';
import { toast } from '../ui/states.js';
import { newsBetween } from './news.js';
import { reviewPanel } from './panel.js';
import { takeSnapshot } from './snapshot.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Child } from '../ui/dom.js'
 */

/** @param {import('../router.js').Visit} visit */
export async function reviewView({ params: { id }, query, signal }) {
  need(can('viewpending'), 'see what waits for review');
  const list = query.get('list');
  const selection = selectList(pageList(list === 'problems' || list === 'unreviewed' ? list : 'pending', query));
  let [seen] = await Promise.all([takeSnapshot(id, signal), selection.queue.ready]);
  signal.throwIfAborted();

  const { element, draw, drawFailure, stepButtons, goOn } = workspace(selection, id, signal);
  const comment = input('comment', { placeholder: 'Comment', 'aria-label': 'Comment' });
  comment.addEventListener('keydown', ({ key }) => key === 'Enter' && comment.blur());
  const { recheck, exclusively } = followPage(id, seen.eventCursor, signal, check, drawFailure);

  async function check() {
    const now = await takeSnapshot(id, signal);
    const news = newsBetween(seen, now);
    if (!news) return;
    seen = now;
    show(news);
  }

  /** @param {Child} news */
  function show(news) {
    const typing = document.activeElement === comment;
    draw((onScreen) => {
      const { body, bar } = reviewPanel(seen, news, { decide, recheck, comment, signal: onScreen });
      const heading = workHeading(seen.page, facts(seen.page), stepButtons());
      return [h('div', 'reading', heading, riskLine(seen.page.pending?.risk), body), bar];
    });
    if (typing) comment.focus();
  }

  /** @type {import('./panel.js').Host['decide']} */
  function decide(done, save) {
    return exclusively(save().then(async (after) => {
      toast(`${done} `, isolated(seen.page.title), '.');
      if (signal.aborted) return;
      if (!after?.pending) return goOn();
      seen = await takeSnapshot(id, signal);
      show('Your decision is saved, but other edits still wait. You now see those.');
    }));
  }

  show(null);
  openAtFirstChange(signal);
  return element;
}

/** @param {Page} page */
function facts({ pending, deferral, reviewable, stable }) {
  return [
    pending && [
      h('span', {}, count(pending.count, 'pending edit')),
      h('span', {}, 'waiting ', age(pending.since)),
      sizeChange(pending.sizeDelta),
    ],
    reviewable && !stable && badge('plain', 'Never reviewed'),
    deferral?.tags.map((tag) => tagBadge(tag, true)),
  ];
}
