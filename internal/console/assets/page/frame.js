// What all views of a page share: its title, its tabs and its actions.

import { ApiError } from '../api/request.js';
import { openUndeletion } from '../moderation/deletion.js';
import { pageMenu } from '../moderation/menus.js';
import { h, isolated } from '../ui/dom.js';
import { number } from '../ui/format.js';
import { actions } from '../ui/forms.js';
import { badge, pageLink, tabs } from '../ui/labels.js';
import { actionButton } from '../ui/menu.js';
import { notice } from '../ui/states.js';
import { url } from '../urls.js';
import { watchButton } from './watch.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Child } from '../ui/dom.js'
 */

/**
 * @param {Page} page
 * @param {...Child} content
 */
export function pageFrame(page, ...content) {
  const { title, pending, viewerCan } = page;
  if (page.deleted) {
    return h('div', 'view',
      h('h1', {}, isolated(title)),
      notice('warning', 'This page is deleted, and only administrators see it.',
        viewerCan.undelete && actionButton(['Undelete…', () => openUndeletion(page)])),
      content);
  }
  const waits = pending !== null || (page.reviewable && !page.stable);
  return h('div', 'view',
    h('header', 'heading', h('h1', {}, isolated(title)), actions(watchButton(page), pageMenu(page))),
    tabs('Page', [
      [url('wiki', title), 'Read'],
      viewerCan.edit && [url('edit', title), 'Edit'],
      [url('history', title), 'History'],
      waits && viewerCan.reviewLevel > 0 &&
        [url('review', page.id), 'Review', pending && badge('warning', number(pending.count))],
      viewerCan.stabilize && [url('stabilize', title), 'Stabilize'],
    ]),
    content);
}

/**
 * The heading of a page that is open beside a list.
 * @param {Page} page
 * @param {Child} facts
 * @param {Child} stepButtons
 */
export function workHeading(page, facts, stepButtons) {
  return h('header', 'heading',
    h('h1', { tabindex: -1 }, pageLink(page)),
    actions(!page.deleted && watchButton(page), pageMenu(page), stepButtons),
    h('div', 'line muted',
      facts,
      page.protection?.edit && badge('plain', 'Protected'),
      h('a', { href: url('history', page.title) }, 'History'),
      page.viewerCan.edit && h('a', { href: url('edit', page.title) }, 'Edit')));
}

/** @param {string} id */
export const missingRevision = (id) => new ApiError('NOT_FOUND', `There is no revision ${id}.`);
