// A user's edits.

import { MORE, PAGE, REVISION } from '../api/fragments.js';
import { request } from '../api/request.js';
import { revisionMenu } from '../moderation/menus.js';
import { rollbackButton } from '../page/rollback.js';
import { session } from '../session.js';
import { checkbox, filters, namespaceField, namespacesOf } from '../ui/forms.js';
import { badge, pageLink } from '../ui/labels.js';
import { paged } from '../ui/paged.js';
import { revisionRow } from '../ui/revision.js';
import { empty } from '../ui/states.js';
import { isRange, USER, userFrame } from './frame.js';

/** @import { Revision, User } from '../api/types.js' */

const CONTRIBUTIONS = `query Contributions($name: String!, $filter: ChangeFilter, $after: String) {
  user(name: $name) {
    ...UserFrame
    contributions(filter: $filter, after: $after) {
      nodes { ...RevisionRow page { ...PageFrame } } ${MORE}
    }
  }
} ${USER} ${REVISION} ${PAGE}`;

/** @param {import('../router.js').Visit} visit */
export async function contributionsView({ params: { name }, query, signal }) {
  if (isRange(name)) return userFrame(name, null, empty('A range of addresses', 'Each has its own list of edits.'));
  const filter = { namespaces: namespacesOf(query), latestOnly: query.has('latest') };
  /** @type {{ user: User | null }} */
  const { user } = await request(CONTRIBUTIONS, { name, filter }, signal);
  if (!user) return userFrame(name, null, empty('No edits', 'Nobody has edited under this name.'));

  /** @param {Revision} revision */
  const row = (revision) => {
    const { page } = revision;
    const isLatest = page.latest.id === revision.id;
    return revisionRow(revision, {
      subject: pageLink(page),
      byline: false,
      marks: [!revision.parent && badge('plain', 'New page'), isLatest && badge('plain', 'Latest')],
      after: [
        isLatest && page.viewerCan.rollback && revision.parent && rollbackButton(page, revision, signal),
        revisionMenu(page, revision),
      ],
    });
  };
  return userFrame(name, user,
    filters(namespaceField(session.namespaces, query), checkbox('latest', 'Only latest revisions', filter.latestOnly)),
    paged({
      first: user.contributions,
      next: async (after) => (await request(CONTRIBUTIONS, { name, filter, after }, signal)).user.contributions,
      row,
      none: empty('No edits'),
    }));
}
