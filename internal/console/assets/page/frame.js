// What all views of a page share: its title, tabs and watch button.

import { ApiError, mutate } from '../api/request.js';
import { noteWatch } from '../queue/selection.js';
import { can, loggedIn } from '../session.js';
import { fill, h, isolated } from '../ui/dom.js';
import { explain, number } from '../ui/format.js';
import { badge, tabs } from '../ui/labels.js';
import { empty, toast } from '../ui/states.js';
import { url } from '../urls.js';

/** @import { Page } from '../api/types.js' */

/**
 * @param {Page} page
 * @param {...import('../ui/dom.js').Child} content
 */
export function pageFrame(page, ...content) {
  const { title, pending, viewerCan } = page;
  const waits = pending !== null || (page.reviewable && !page.stable);
  return h('div', 'view',
    h('header', 'heading', h('h1', {}, isolated(title)), watchButton(page)),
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

/** @param {string} title */
export function missingPage(title) {
  return h('div', 'view',
    h('header', 'heading', h('h1', {}, isolated(title))),
    empty('There is no page with this title',
      can('edit') && h('a', { class: 'button', href: url('edit', title) }, 'Create it')));
}

/** @param {string} id */
export const missingRevision = (id) => new ApiError('NOT_FOUND', `There is no revision ${id}.`);

/** @param {Page} page */
export function watchButton({ id, watch }) {
  if (!loggedIn()) return null;
  let watched = watch !== null;
  const button = h('button', { class: 'quiet watch', onclick: toggle });
  const draw = () => fill(button, watched ? '★ Watching' : '☆ Watch');

  async function toggle() {
    try {
      const { changed } = await mutate(`mutation Watch($id: ID!) {
        changed: ${watched ? 'unwatch' : 'watch'}(pageId: $id) { page { watch { expiresAt } } }
      }`, { id });
      watched = changed.page.watch !== null;
      draw();
      noteWatch(id, changed.page.watch);
    } catch (error) {
      toast(explain(error));
    }
  }

  return draw();
}
