// The published text of a page, and its status.

import { PAGE } from '../api/fragments.js';
import { request } from '../api/request.js';
import { PROTECTION_LEVELS } from '../moderation/pages.js';
import { h, isolated, joined } from '../ui/dom.js';
import { count, moment, number, until } from '../ui/format.js';
import { pageLink, revisionLink, tagBadge, userLink } from '../ui/labels.js';
import { categoryNamedBy, categoryUrl, linked } from '../ui/links.js';
import { flagWords } from '../ui/revision.js';
import { empty, notice } from '../ui/states.js';
import { url } from '../urls.js';
import { pageFrame } from './frame.js';
import { missingPage } from './missing.js';

/**
 * @import { Page } from '../api/types.js'
 * @import { Child } from '../ui/dom.js'
 */

const READ = `query Read($title: String!) {
  page(title: $title) {
    ...PageFrame
    published { id text size createdAt categories redirectTarget author { name } }
    stable { flag { label automatic reviewer { name } } }
    stabilization { defaultVersion autoreviewRestriction expiresAt }
    deferral { tags }
  }
} ${PAGE}`;

/** @param {import('../router.js').Visit} visit */
export async function readView({ params: { title }, signal }) {
  // api.php names this one special page, for which bots write links.
  const [, prefix] = /^Special:PrefixIndex\/(.*)/i.exec(title) ?? [];
  if (prefix) {
    return notice('info', h('a', { href: `/pages?title=${encodeURIComponent(prefix)}` }, 'The pages with this prefix'));
  }
  /** @type {{ page: Page | null }} */
  const { page } = await request(READ, { title }, signal);
  if (!page) return missingPage(title, signal);
  const target = page.published?.redirectTarget;
  const category = categoryNamedBy(page.title);
  return pageFrame(page,
    status(page),
    target && notice('info', 'This page redirects to ', pageLink({ title: target }), '.'),
    category && h('p', {}, h('a', { href: categoryUrl(category) }, 'The pages in this category')),
    h('div', 'columns',
      h('div', 'panel', page.published ? sourceText(page.published.text)
        : empty('Nothing is published yet', 'Readers will get this page once it is accepted.')),
      facts(page)));
}

/** @param {string | null} text */
export function sourceText(text) {
  if (text === null) return empty('The text is not available', 'It is hidden, or was not part of the import.');
  return text ? h('pre', 'source prose', linked(text)) : empty('The page is blank');
}

/** @param {Page} page */
function status({ id, pending, reviewable, stable, published, latest }) {
  if (pending) {
    return notice('warning',
      published?.id === latest.id ? 'Readers get this text, though it is not reviewed yet. '
        : published && 'Readers get this earlier text. ',
      h('a', { href: url('review', id) }, count(pending.count, 'newer edit')),
      pending.count === 1 ? ' waits' : ' wait', ' for review.');
  }
  if (!reviewable) return notice('info', 'Edits to this page are published without review.');
  return stable ? notice('success', 'This is the accepted text, and nothing is pending.')
    : notice('info', 'No revision of this page is accepted.');
}

/** @param {Page} page */
function facts({ published, stable, reviewable, stabilization, protection, deferral }) {
  const categories = published?.categories ?? [];
  /** @param {string | null | undefined} level */
  const who = (level) => level &&
    [PROTECTION_LEVELS.find(([name]) => name === level)?.[1] ?? level, until(protection?.expiresAt ?? null)];
  const flag = stable?.flag;
  /** @type {Record<string, Child>} */
  const all = {
    Published: published &&
      [revisionLink(published), ' by ', userLink(published.author), h('br'), moment(published.createdAt)],
    Size: published && `${number(published.size)} bytes`,
    Review: flag && flagWords(flag),
    'Readers get': reviewable &&
      [`The ${stabilization.defaultVersion.toLowerCase()} revision`, until(stabilization.expiresAt)],
    'Skipping review needs': stabilization.autoreviewRestriction,
    'Who may edit': who(protection?.edit),
    'Who may move': who(protection?.move),
    Problems: deferral && joined(deferral.tags.map((tag) => tagBadge(tag, true)), ' '),
    Categories: categories.length > 0 &&
      joined(categories.map((name) => h('a', { href: categoryUrl(name) }, isolated(name)))),
  };
  return h('dl', 'facts',
    Object.entries(all).map(([name, value]) => value && h('div', {}, h('dt', {}, name), h('dd', {}, value))));
}
