// A title that no page has. Administrators also see the deleted pages that had it.

import { PAGE, REVISION } from '../api/fragments.js';
import { request } from '../api/request.js';
import { openUndeletion } from '../moderation/deletion.js';
import { can, mayUse } from '../session.js';
import { LOG_ENTRY, logRow } from '../site/log-row.js';
import { h, isolated } from '../ui/dom.js';
import { categoryNamedBy, categoryUrl } from '../ui/links.js';
import { actionButton } from '../ui/menu.js';
import { revisionRow } from '../ui/revision.js';
import { empty } from '../ui/states.js';
import { url, withQuery } from '../urls.js';

/** @import { Connection, LogEntry, Page } from '../api/types.js' */

const DELETED = `query Deleted($title: String!) {
  deletedPages(filter: { fromTitle: $title, toTitle: $title }, first: 10) {
    nodes { ...PageFrame latest { ...RevisionRow } }
  }
} ${PAGE} ${REVISION}`;

const DELETIONS = `query Deletions($id: ID!) {
  log(filter: { pageId: $id, type: "delete" }, first: 1) { nodes { ...LogRow } }
} ${LOG_ENTRY}`;

/**
 * @param {string} title
 * @param {AbortSignal} signal
 */
export async function missingPage(title, signal) {
  /** @type {Page[]} */
  const deleted = can('deletedtext') ? (await request(DELETED, { title }, signal)).deletedPages.nodes : [];
  const category = categoryNamedBy(title);
  return h('div', 'view',
    h('header', 'heading', h('h1', {}, isolated(title))),
    await Promise.all(deleted.map((page) => deletedPanel(page, signal))),
    empty('There is no page with this title', h('span', 'actions',
      mayUse('edit') && h('a', { class: 'button', href: url('edit', title) }, 'Create it'),
      h('a', { class: 'button', href: withQuery('/search', { words: title }) }, 'Search for it'),
      category && h('a', { class: 'button', href: categoryUrl(category) }, 'Pages in this category'))));
}

/**
 * @param {Page} page
 * @param {AbortSignal} signal
 */
async function deletedPanel(page, signal) {
  /** @type {{ log: Connection<LogEntry> }} */
  const { log } = await request(DELETIONS, { id: page.id }, signal);
  return h('section', 'panel',
    h('header', {},
      h('h2', {}, 'A deleted page had this title'),
      page.viewerCan.undelete && actionButton(['Undelete…', () => openUndeletion(page)])),
    h('ol', 'rows',
      log.nodes.map(logRow),
      revisionRow(page.latest,
        { fate: false, after: h('a', { href: url('revision', page.latest.id) }, 'Its last text') })));
}
