// The pages that the viewer watches.

import { MORE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { PAGE_ROW, pageRowWith } from '../find/lists.js';
import { watchButton } from '../page/watch.js';
import { can, needAccount } from '../session.js';
import { h } from '../ui/dom.js';
import { actions } from '../ui/forms.js';
import { paged } from '../ui/paged.js';
import { empty } from '../ui/states.js';
import { USER, userFrame } from './frame.js';

/** @import { Connection, Page, User } from '../api/types.js' */

const WATCHLIST = `query Watchlist($after: String) {
  viewer { user { ...UserFrame } watchlist(after: $after) { nodes { ...PageRow watch { expiresAt } } ${MORE} } }
} ${USER} ${PAGE_ROW}`;

/** @param {import('../router.js').Visit} visit */
export async function watchlistView({ signal }) {
  needAccount();
  /** @type {{ viewer: { user: User, watchlist: Connection<Page> } }} */
  const { viewer } = await request(WATCHLIST, {}, signal);
  return userFrame(viewer.user.name, viewer.user,
    actions(
      h('a', { class: 'button', href: '/changes?watched=1' }, 'Their recent changes'),
      can('viewpending') && h('a', { class: 'button', href: '/?watched=1' }, 'Those that wait for review')),
    paged({
      first: viewer.watchlist,
      next: async (after) => (await request(WATCHLIST, { after }, signal)).viewer.watchlist,
      row: (page) => pageRowWith(page, watchButton(page, 'link')),
      none: empty('You watch no pages', 'Each page has a button for it.'),
    }));
}
