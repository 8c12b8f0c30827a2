// Deleting a page, and with that blocking the author of a spam page. Undeleting.

import { ApiError, mutate, request } from '../api/request.js';
import { withdrawNote } from '../notes/offer.js';
import { navigate, viewSignal } from '../router.js';
import { openForm } from '../ui/dialog.js';
import { h, isolated } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { checkbox } from '../ui/forms.js';
import { notice, toast } from '../ui/states.js';
import { url } from '../urls.js';
import { block, mayBlockAuthorOf, usualExpiry } from './blocks.js';
import { expiryField, reasonField } from './fields.js';

/** @import { Page, Revision } from '../api/types.js' */

const AUTHORS = `query Authors($id: ID!) {
  page(id: $id) {
    history(order: OLDEST_FIRST, first: 50) {
      nodes { isNull hidden author { name kind block { target } } }
      pageInfo { hasNextPage }
    }
  }
}`;

const DELETE = 'mutation Delete($id: ID!, $reason: String) { deletePage(pageId: $id, reason: $reason) }';

const UNDELETE = `mutation Undelete($id: ID!, $reason: String) {
  undeletePage(pageId: $id, reason: $reason) { page { title } }
}`;

/**
 * A block that came with the deletion would replace one that is in force.
 * @param {Revision} revision
 */
const offersBlock = (revision) => mayBlockAuthorOf(revision) && !revision.author?.block;

/** @param {Revision | null} byCreator A revision by the page's creator, if the page is theirs alone. */
export const deletionLabel = (byCreator) =>
  (byCreator && offersBlock(byCreator) ? 'Delete, and block the author' : 'Delete');

/**
 * @param {Page} page
 * @param {object} [options]
 * @param {boolean} [options.asSpam] Blocks a sole author, unless the viewer unticks that.
 * @param {AbortSignal} [options.signal]
 * @param {(save: () => Promise<null>) => Promise<void>} [options.decide] Saves, and goes on from there.
 */
export async function confirmDeletion(page, { asSpam = false, signal = viewSignal(), decide } = {}) {
  /** @type {{ page: Page | null }} */
  const found = await request(AUTHORS, { id: page.id }, signal);
  if (!found.page) throw new ApiError('NOT_FOUND', 'This page has been deleted already.');
  const { nodes, pageInfo } = found.page.history;
  const creator = nodes[0].author;
  const others = nodes.filter(({ isNull, author }) => !isNull && author?.name !== creator?.name).length;
  const blockable = creator && offersBlock(nodes[0]);

  /** @param {import('../ui/forms.js').Values} values */
  async function submit(values) {
    const save = async () => {
      withdrawNote();
      // The block comes first, since it can be sent again if the deletion is refused.
      if (creator && values.block) await block(creator.name, values);
      await mutate(DELETE, { id: page.id, reason: values.reason });
      return null;
    };
    if (decide) return decide(save);
    await save();
    toast('Deleted ', isolated(page.title), '.');
    navigate(url('wiki', page.title));
  }

  openForm({ title: 'Delete the page', verb: 'Delete', submit, signal },
    h('p', {}, h('strong', {}, isolated(page.title)), ' and its history will be hidden until it is undeleted.'),
    others > 0 &&
      notice('warning',
        `Others than its creator made ${pageInfo.hasNextPage ? 'at least ' : ''}${count(others, 'edit')}.`),
    reasonField({ value: asSpam && !others && 'Spam', autofocus: true }),
    blockable && h('div', 'optional',
      checkbox('block', ['Block its author, ', isolated(creator.name)], asSpam && !others && !pageInfo.hasNextPage),
      expiryField(usualExpiry(creator.kind), 'The block expires')));
}

/** @param {Page} page */
export function openUndeletion(page) {
  /** @param {import('../ui/forms.js').Values} values */
  async function submit({ reason }) {
    const { undeletePage } = await mutate(UNDELETE, { id: page.id, reason });
    toast('Undeleted ', isolated(page.title), '.');
    navigate(url('wiki', undeletePage.page.title));
  }
  openForm({ title: 'Undelete the page', verb: 'Undelete', submit },
    h('p', {}, h('strong', {}, isolated(page.title)), ' comes back with its history, its reviews and its settings.'),
    reasonField());
}
