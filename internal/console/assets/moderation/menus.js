// The rarer actions on a page and on a revision. Each is offered only to those who may use it.

import { menu } from '../ui/menu.js';
import { mayBlockAuthorOf, openBlockOf } from './blocks.js';
import { confirmDeletion } from './deletion.js';
import { done } from './fields.js';
import { openRevisionHiding } from './hiding.js';
import { openMove, openProtection } from './pages.js';
import { applicableTags, mayPatrol, openTags, openUnreview, patrol } from './revisions.js';

/** @import { Page, Revision } from '../api/types.js' */

/** @param {Page} page */
export function pageMenu(page) {
  const { viewerCan } = page;
  return menu('the page', [
    viewerCan.move && ['Move…', () => openMove(page)],
    viewerCan.protect && [page.protection ? 'Change the protection…' : 'Protect…', () => openProtection(page)],
    viewerCan.delete && ['Delete…', () => confirmDeletion(page)],
  ], 'quiet');
}

/**
 * @param {Page} page
 * @param {Revision} revision
 */
export function revisionMenu(page, revision) {
  const { viewerCan } = page;
  const { id, author, flag, hidden } = revision;
  const patrolNow = () => patrol(revision).then(() => done(`Patrolled #${id}.`));
  return menu(`revision ${id}`, [
    mayPatrol(page, revision) && ['Patrol', patrolNow],
    flag && !hidden.includes('CONTENT') && viewerCan.reviewLevel >= flag.level &&
      ['Withdraw the review…', () => openUnreview(revision)],
    viewerCan.tag && applicableTags().length > 0 && ['Tags…', () => openTags(revision)],
    viewerCan.hide && ['Hide or show…', () => openRevisionHiding(page, revision)],
    author && mayBlockAuthorOf(revision) && ['Block the author…', () => openBlockOf(author)],
  ], 'link');
}
