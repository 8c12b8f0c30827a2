// Patrolling and tagging a revision, and withdrawing its review.

import { mutate } from '../api/request.js';
import { withdrawNote } from '../notes/offer.js';
import { can, session } from '../session.js';
import { openForm } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { checkbox, choices } from '../ui/forms.js';
import { tagBadge } from '../ui/labels.js';
import { done, reasonField, tickChanges } from './fields.js';

/**
 * @import { Page, Revision } from '../api/types.js'
 * @import { Values } from '../ui/forms.js'
 */

const PATROL = 'mutation Patrol($id: ID!) { patrol(revisionId: $id) { revision { id } } }';
const UNREVIEW = 'mutation Unreview($input: UnreviewInput!) { unreview(input: $input) { revision { id } } }';
const CHANGE_TAGS = 'mutation ChangeTags($input: ChangeTagsInput!) { changeTags(input: $input) { revision { id } } }';

/**
 * @param {Page} page
 * @param {Revision} revision
 */
export const mayPatrol = ({ viewerCan }, { patrolled, isNull }) => viewerCan.patrol && !patrolled && !isNull;

/** @param {Revision} revision */
export function patrol({ id }) {
  withdrawNote();
  return mutate(PATROL, { id });
}

/** @param {Revision} revision */
export function openUnreview({ id }) {
  /** @param {Values} values */
  async function submit({ reason }) {
    await mutate(UNREVIEW, { input: { revisionId: id, comment: reason } });
    await done(`Withdrew the review of #${id}.`);
  }
  openForm({ title: 'Withdraw the review', verb: 'Withdraw', submit },
    h('p', {}, `If readers get #${id} as the stable revision, they go back to an earlier accepted one, if any.`),
    reasonField());
}

/** The tags that the viewer may add and remove by hand. */
export const applicableTags = () =>
  session.tags.filter(({ software, defers }) => !software && can(defers ? 'problemtags' : 'changetags'));

/** @param {Revision} revision */
export function openTags({ id, tags }) {
  const offered = applicableTags();
  /** @param {Values} values */
  async function submit(values) {
    const changes = tickChanges(offered.map(({ name }) => name), tags, values);
    await mutate(CHANGE_TAGS, { input: { revisionId: id, ...changes, reason: values.reason } });
    await done(`Changed the tags of #${id}.`);
  }
  openForm({ title: `Tags of #${id}`, verb: 'Save', submit },
    choices('A tag with a flag marks a problem, and can hold the page for review.',
      offered.map(({ name, description }, i) =>
        checkbox(`box${i}`, [tagBadge(name), h('span', 'muted', isolated(description))], tags.includes(name)))),
    reasonField());
}
