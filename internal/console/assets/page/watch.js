// Watching a page.

import { mutate } from '../api/request.js';
import { noteWatch } from '../queue/selection.js';
import { loggedIn, session } from '../session.js';
import { fill, h } from '../ui/dom.js';
import { explain } from '../ui/format.js';
import { toast } from '../ui/states.js';

const WATCH = 'mutation Watch($id: ID!) { changed: watch(pageId: $id) { page { watch { expiresAt } } } }';
const UNWATCH = 'mutation Unwatch($id: ID!) { changed: unwatch(pageId: $id) { page { watch { expiresAt } } } }';

/** @param {import('../api/types.js').Page} page */
export function watchButton({ id, watch }, className = 'quiet') {
  if (!loggedIn() || session.user.block) return null;
  let watched = watch !== null;
  const button = h('button', { class: `${className} watch`, onclick: toggle });
  const draw = () => fill(button, watched ? '★ Watching' : '☆ Watch');

  async function toggle() {
    try {
      const { changed } = await mutate(watched ? UNWATCH : WATCH, { id });
      watched = changed.page.watch !== null;
      draw();
      noteWatch(id, changed.page.watch);
    } catch (error) {
      toast(explain(error));
    }
  }
  return draw();
}
