// The reasons for notes that are in force, and the way to the wiki's own.

import { mutate } from '../api/request.js';
import { protect } from '../moderation/pages.js';
import { navigate } from '../router.js';
import { mayUse } from '../session.js';
import { siteFrame } from '../site/frame.js';
import { h, isolated } from '../ui/dom.js';
import { actions, form } from '../ui/forms.js';
import { pageLink } from '../ui/labels.js';
import { notice } from '../ui/states.js';
import { url } from '../urls.js';
import { loadReasons, REASONS_TITLE, USUAL_REASONS } from './reasons.js';

const CREATE = 'mutation CreateReasons($input: EditInput!) { edit(input: $input) { page { id } } }';

/** @param {import('../router.js').Visit} visit */
export async function notesView({ signal }) {
  const { page, areOwn, reasons } = await loadReasons(signal);
  const place = pageLink({ title: REASONS_TITLE });

  async function create() {
    const { edit } = await mutate(CREATE,
      { input: { title: REASONS_TITLE, text: USUAL_REASONS, summary: 'The reasons for notes', createOnly: true } });
    await protect({ pageId: edit.page.id, edit: 'sysop', move: 'sysop', reason: 'Patrollers post these texts' });
    navigate(url('edit', REASONS_TITLE));
  }

  return siteFrame('Notes', null,
    h('p', {}, 'After a revert, one key leaves one of these on the author’s talk page. ',
      'In each, $1 stands for the page that was reverted. ',
      areOwn ? ['They come from ', place, ', where each has a heading.'] : 'This wiki has none of its own yet.'),
    page && !areOwn && notice('warning', place, ' counts only while it is protected and has a heading with a text.'),
    h('ol', 'rows panel', reasons.map(({ label, text }) =>
      h('li', {}, h('div', 'about', h('strong', {}, isolated(label)), h('p', 'summary', isolated(text)))))),
    !page && mayUse('protect') && form(create, actions(h('button', {}, 'Edit them for this wiki'))));
}
