// The wiki's tags, and how strongly each holds a page back.

import { mutate } from '../api/request.js';
import { done } from '../moderation/fields.js';
import { loadSession, mayUse, session } from '../session.js';
import { openForm } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { field, input, select } from '../ui/forms.js';
import { tagBadge } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { withQuery } from '../urls.js';
import { siteFrame } from './frame.js';

/** @import { Tag } from '../api/types.js' */

const SAVE_TAG = 'mutation SaveTag($input: TagInput!) { saveTag(input: $input) { name } }';

/** By `Tag.defers`. */
const STRENGTHS = {
  '': 'Harmless: only labels an edit',
  PASSIVE: 'Passive: lists the page for review',
  ACTIVE: 'Active: also keeps the edit from readers',
};

export async function tagsView() {
  // Someone else may have changed them since this tab was opened.
  await loadSession();
  const mayChange = mayUse('managechangetags');
  const ownFirst = session.tags.toSorted((a, b) => Number(a.software) - Number(b.software));

  /** @param {Tag} tag */
  const row = (tag) => h('li', {},
    h('div', 'about',
      h('div', 'line',
        tagBadge(tag.name),
        h('span', {}, tag.software ? 'Applied by the server' : STRENGTHS[tag.defers ?? ''])),
      tag.description && h('p', 'summary', isolated(tag.description))),
    h('div', 'links',
      h('a', { href: withQuery('/changes', { tag: tag.name }) }, 'Edits'),
      mayChange && !tag.software && actionButton(['Change…', () => openTag(tag)], 'link')));

  return siteFrame('Tags', mayChange && actionButton(['New tag…', () => openTag()]),
    h('ol', 'rows panel', ownFirst.map(row)));
}

/** @param {Tag} [tag] */
function openTag(tag) {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit({ name, description, defers }) {
    if (!tag && session.tags.some((other) => other.name === name.trim())) {
      throw new Error('A tag with this name exists already.');
    }
    await mutate(SAVE_TAG, { input: { name: name.trim(), description, defers: defers || null } });
    await done('The tag is saved.');
  }
  openForm({ title: tag ? 'Change the tag' : 'New tag', verb: 'Save', submit },
    field('Name', input('name', { value: tag?.name, required: true, readonly: Boolean(tag) })),
    field('Description', input('description', { value: tag?.description, autofocus: Boolean(tag) })),
    field('Strength', select('defers', Object.entries(STRENGTHS), tag?.defers),
      'A change applies to the edits that get the tag from now on.'));
}
