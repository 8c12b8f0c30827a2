// What the reviewer reads: the pending revisions and their changes.

import { diffView, modelOf } from '../diff/view.js';
import { revisionMenu } from '../moderation/menus.js';
import { h, isolated, joined } from '../ui/dom.js';
import { count, editRecord } from '../ui/format.js';
import { badge, revisionLink } from '../ui/labels.js';
import { revisionRow } from '../ui/revision.js';
import { riskBadge } from '../ui/risk.js';
import { empty, notice } from '../ui/states.js';
import { url } from '../urls.js';

/** @import { Snapshot } from './snapshot.js' */

/**
 * @param {Snapshot} snapshot
 * @param {boolean} tickable
 */
export function evidence({ page, waits, revisions, changes, includes }, tickable) {
  if (!waits) {
    return [
      empty('Nothing to review', page.reviewable ? 'The latest revision is accepted.' : 'This page is not reviewed.'),
      h('ol', 'rows panel', revisionRow(page.latest, { after: revisionMenu(page, page.latest) })),
    ];
  }
  const unlisted = (page.pending?.count ?? 0) - revisions.length;
  return [
    h('ol', { class: 'rows panel pending', 'aria-label': 'Revisions to review' }, revisions.map((revision, i) =>
      revisionRow(revision, {
        before: page.pending && h('label', 'tick',
          tickable && h('input', { type: 'checkbox', value: revision.id, 'aria-label': `Tick revision ${i + 1}` }),
          h('span', 'ordinal', String(i + 1))),
        fate: false,
        marks: revisions.length > 1 && riskBadge(revision.risk),
        after: [
          revision.author?.block && badge('bad', 'Blocked'),
          revision.author && h('span', 'muted', editRecord(revision.author)),
          revisionMenu(page, revision),
        ],
      }))),
    unlisted > 0 && notice('info', `The changes below also include ${count(unlisted, 'newer revision')}.`),
    changes.map(({ slot, diff, whole }) => {
      const where = slot !== 'main' && [' in the slot ', isolated(slot)];
      if (!diff) return notice('warning', 'The text', where, ' is hidden or missing, so it cannot be accepted.');
      const title = whole || !page.stable ? 'The whole text' : ['Changes since ', revisionLink(page.stable)];
      const credited = diff === page.pending?.diff ? revisions : [];
      return diffView(diff, { title: [title, where], revisions: credited, model: modelOf(page, slot) });
    }),
    includes.length > 0 && notice('info', 'Included pages have changed too: ',
      joined(includes.map(({ title, from, to }) => h('a', { href: url('compare', from, to) }, isolated(title)))), '.'),
  ];
}
