// Hiding and showing parts of a revision or a log entry.

import { mutate } from '../api/request.js';
import { openForm } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { checkbox, choices } from '../ui/forms.js';
import { PART_NAMES } from '../ui/labels.js';
import { done, reasonField, tickChanges } from './fields.js';

/** @import { LogEntry, Page, Part, Revision } from '../api/types.js' */

const HIDE_REVISION = `mutation HideRevision($input: RevisionVisibilityInput!) {
  setRevisionVisibility(input: $input) { revision { id } }
}`;

const HIDE_ENTRY = 'mutation HideEntry($input: LogVisibilityInput!) { setLogVisibility(input: $input) { id } }';

/**
 * @param {Page} page
 * @param {Revision} revision
 */
export function openRevisionHiding(page, { id, hidden }) {
  const isLatest = page.latest.id === id && !hidden.includes('CONTENT');
  openHiding(`#${id}`, isLatest ? ['SUMMARY', 'AUTHOR'] : ['CONTENT', 'SUMMARY', 'AUTHOR'], hidden,
    (input) => mutate(HIDE_REVISION, { input: { revisionId: id, ...input } }),
    isLatest ? 'The text of the latest revision cannot be hidden. Revert it first.'
      : 'Later revisions that kept the same words still show them.');
}

/** @param {LogEntry} entry */
export function openEntryHiding({ id, hidden }) {
  openHiding('the log entry', ['TARGET', 'REASON', 'ACTOR'], hidden,
    (input) => mutate(HIDE_ENTRY, { input: { logEntryId: id, ...input } }),
    'If the action left a revision in a history, the same words go from that too.');
}

/**
 * @param {string} subject
 * @param {Part[]} parts
 * @param {Part[]} hidden
 * @param {(input: object) => Promise<unknown>} save
 * @param {string} advice
 */
function openHiding(subject, parts, hidden, save, advice) {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit(values) {
    const { add: hide, remove: show } = tickChanges(parts, hidden, values);
    await save({ hide, show, reason: values.reason });
    await done(`Changed what is hidden of ${subject}.`);
  }
  openForm({ title: `Hide parts of ${subject}`, verb: 'Save', submit },
    choices('Only administrators will see what is ticked.',
      parts.map((part, i) => checkbox(`box${i}`, `The ${PART_NAMES[part]}`, hidden.includes(part)))),
    h('p', 'muted', advice),
    reasonField());
}
