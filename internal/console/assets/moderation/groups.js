// Changing an account's groups.

import { mutate } from '../api/request.js';
import { session } from '../session.js';
import { openForm } from '../ui/dialog.js';
import { isolated } from '../ui/dom.js';
import { checkbox, choices } from '../ui/forms.js';
import { done, expiryField, expiryOf, reasonField, tickChanges } from './fields.js';

const CHANGE_GROUPS = 'mutation ChangeGroups($input: ChangeGroupsInput!) { changeGroups(input: $input) { name } }';

/** @param {import('../api/types.js').User} user */
export function openGroups({ name, groups }) {
  const offered = session.assignableGroups;
  /** @param {import('../ui/forms.js').Values} values */
  async function submit(values) {
    const changes = tickChanges(offered, groups, values);
    await mutate(CHANGE_GROUPS, { input: { user: name, ...changes, expiry: expiryOf(values), reason: values.reason } });
    await done('Changed the groups of ', isolated(name), '.');
  }
  openForm({ title: 'Groups', verb: 'Save', submit },
    choices(['The groups of ', isolated(name), ' that you may change'],
      offered.map((group, i) => checkbox(`box${i}`, group, groups.includes(group)))),
    expiryField(null, 'Added groups expire'),
    reasonField());
}
