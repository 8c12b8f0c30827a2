// Makes the links in a text clickable. Every character stays as it was written, so that a label hides no target.

import { session } from '../session.js';
import { url, withQuery } from '../urls.js';
import { h } from './dom.js';

const CATEGORY_NAMESPACE = 14;

/** Further links stay plain text, so that a page of nothing but links cannot freeze the browser. */
const MOST_LINKS = 5000;

const PAGE_LINK = /(?<=\[\[)(?<page>[^[\]{}|#<>\n]{1,255})(?=[#|]|\]\])/;
const TEMPLATE = /(?<=(?<!\{)\{\{)(?<template>[^[\]{}|#<>:\n]{1,255})(?=\n?\||\}\})/;
const WEB_LINK = /(?<web>https?:\/\/[^\s[\]{}|<>"]*[^\s[\]{}|<>".,;:!?)'])/;
const LINK = new RegExp([PAGE_LINK, TEMPLATE, WEB_LINK].map(({ source }) => source).join('|'), 'g');

/**
 * @param {string} text
 * @returns {import('./dom.js').Child[]}
 */
export function linked(text) {
  const parts = [];
  let end = 0;
  for (const match of text.matchAll(LINK)) {
    if (parts.length === MOST_LINKS) break;
    parts.push([text.slice(end, match.index), link(match[0], match.groups ?? {})]);
    end = match.index + match[0].length;
  }
  return [parts, text.slice(end)];
}

/**
 * @param {string} written
 * @param {Record<string, string | undefined>} groups
 */
function link(written, { template, web }) {
  if (web) return h('a', { href: web, target: '_blank', rel: 'noopener noreferrer nofollow ugc' }, written);
  const title = written.replace(/^\s*:/, '').trim();
  if (!title) return written;
  if (template) return h('a', { href: url('wiki', `Template:${title}`) }, written);
  const category = categoryNamedBy(title);
  return h('a', { href: category ? categoryUrl(category) : url('wiki', title) }, written);
}

/**
 * The name of the category whose page has a title, or null for any other page.
 * @param {string} title
 */
export function categoryNamedBy(title) {
  const [prefix, ...name] = title.split(':');
  const own = session.namespaces.find(({ id }) => id === CATEGORY_NAMESPACE)?.name;
  const isCategory = ['category', own?.toLowerCase()].includes(prefix.trim().toLowerCase());
  return (isCategory && name.join(':').trim()) || null;
}

/** @param {string} category */
export const categoryUrl = (category) => withQuery('/pages', { category });
