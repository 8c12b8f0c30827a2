// What the views of rules, tags and notes share.

import { can } from '../session.js';
import { h } from '../ui/dom.js';
import { tabs } from '../ui/labels.js';

/**
 * @param {string} title
 * @param {import('../ui/dom.js').Child} action
 * @param {...import('../ui/dom.js').Child} content
 */
export function siteFrame(title, action, ...content) {
  return h('div', 'view',
    h('header', 'heading', h('h1', {}, title), action),
    tabs('Rules, tags and notes', [can('managerules') && ['/rules', 'Rules'], ['/tags', 'Tags'], ['/notes', 'Notes']]),
    content);
}
