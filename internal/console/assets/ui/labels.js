// Small pieces that name a user, a page, a revision, a tag or a size.

import { session } from '../session.js';
import { url } from '../urls.js';
import { h, isolated } from './dom.js';
import { number } from './format.js';

/** @import { Child } from './dom.js' */

/** @param {string} what */
export const hidden = (what) => h('i', 'muted', `${what} hidden`);

/** @param {{ name: string } | null} user */
export const userLink = (user) =>
  (user ? h('a', { href: url('user', user.name) }, isolated(user.name)) : hidden('name'));

/** @param {{ title: string }} page */
export const pageLink = ({ title }) => h('a', { href: url('wiki', title) }, isolated(title));

/** @param {{ id: string }} revision */
export const revisionLink = ({ id }) => h('a', { href: url('revision', id) }, `#${id}`);

export const PART_NAMES = {
  CONTENT: 'text', SUMMARY: 'summary', AUTHOR: 'author', TARGET: 'target', REASON: 'reason', ACTOR: 'actor',
};

/**
 * Warns an administrator that others do not see these parts.
 * @param {import('../api/types.js').Part[]} parts
 */
export const hiddenPartsBadge = (parts) =>
  parts.length > 0 && badge('bad', `Hidden: ${parts.map((part) => PART_NAMES[part]).join(', ')}`);

/**
 * @param {'plain' | 'good' | 'warning' | 'bad'} tone
 * @param {...Child} content
 */
export const badge = (tone, ...content) => h('span', `badge ${tone}`, content);

/** @param {string} name */
export function tagBadge(name, isProblem = false) {
  const tag = session.tags.find((known) => known.name === name);
  const element = isProblem || tag?.defers ? badge('warning', '⚑ ', isolated(name)) : badge('plain', isolated(name));
  element.title = tag?.description ?? '';
  return element;
}

const LARGE_CHANGE = 500;

/** @param {number} bytes */
export function sizeChange(bytes) {
  const [tone, sign] = [['shrank', '−'], ['same', '±'], ['grew', '+']][Math.sign(bytes) + 1];
  const large = Math.abs(bytes) >= LARGE_CHANGE ? ' large' : '';
  return h('span', { class: `size ${tone}${large}`, title: 'Change in bytes' }, sign + number(Math.abs(bytes)));
}

/**
 * Links to sibling views. The current one is marked.
 * @param {string} label
 * @param {(false | [href: string, ...content: Child[]])[]} links
 */
export function tabs(label, links) {
  const offered = links.filter((link) => link !== false);
  return h('nav', { class: 'tabs', 'aria-label': label }, offered.map(([href, ...content]) => {
    const link = h('a', { href }, content);
    if (link.pathname.split('/')[1] === location.pathname.split('/')[1]) link.ariaCurrent = 'page';
    return link;
  }));
}
