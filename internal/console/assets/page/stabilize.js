// A page's review settings.

import { PAGE } from '../api/fragments.js';
import { mutate, request } from '../api/request.js';
import { expiryField, expiryOf, reasonField } from '../moderation/fields.js';
import { navigate } from '../router.js';
import { need, session } from '../session.js';
import { h } from '../ui/dom.js';
import { until } from '../ui/format.js';
import { actions, field, form, select } from '../ui/forms.js';
import { notice, toast } from '../ui/states.js';
import { url } from '../urls.js';
import { pageFrame } from './frame.js';
import { missingPage } from './missing.js';

const SETTINGS = `query Stabilization($title: String!) {
  page(title: $title) { ...PageFrame stabilization { defaultVersion autoreviewRestriction expiresAt isSiteDefault } }
} ${PAGE}`;

const VERSIONS = [['STABLE', 'The stable revision'], ['LATEST', 'The latest revision']];

/** @param {import('../router.js').Visit} visit */
export async function stabilizeView({ params: { title }, signal }) {
  /** @type {{ page: import('../api/types.js').Page | null }} */
  const { page } = await request(SETTINGS, { title }, signal);
  if (!page) return missingPage(title, signal);
  need(page.viewerCan.stabilize, 'stabilize this page');
  const { defaultVersion, autoreviewRestriction, expiresAt, isSiteDefault } = page.stabilization;
  const { mode, restrictionLevels } = session.flagConfig;
  const restrictions = [
    ['', mode === 'ALL' ? 'Every trusted editor' : 'Everyone: the page is not reviewed'],
    ...restrictionLevels.map((level) => [level, `Only with the right “${level}”`]),
  ];

  /** @param {import('../ui/forms.js').Values} values */
  const save = async (values) => {
    const { version, restriction, reason } = values;
    await mutate('mutation Stabilize($input: StabilizeInput!) { stabilize(input: $input) { page { id } } }', {
      input: {
        pageId: page.id, defaultVersion: version, autoreviewRestriction: restriction || null,
        expiry: expiryOf(values), reason,
      },
    });
    toast('The review settings are saved.');
    navigate(url('wiki', page.title));
  };

  return pageFrame(page, h('div', 'narrow stack',
    notice('info', isSiteDefault ? 'This page follows the settings of the wiki.'
      : ['This page has settings of its own', until(expiresAt), '.']),
    form(save,
      mode === 'ALL' && field('Readers get', select('version', VERSIONS, defaultVersion)),
      field('Whose edits skip review', select('restriction', restrictions, autoreviewRestriction)),
      expiryField(expiresAt),
      reasonField(),
      actions(h('button', 'primary', 'Save the settings')))));
}
