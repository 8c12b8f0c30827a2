// Forms, their fields, and filters that live in the URL.

import { navigate } from '../router.js';
import { withQuery } from '../urls.js';
import { fill, h } from './dom.js';
import { problem } from './states.js';

/**
 * @import { Attributes, Child } from './dom.js'
 * @typedef {Record<string, string>} Values A form's fields by name. An unticked box is absent.
 */

/** @param {HTMLFormElement} element */
export const valuesOf = (element) => /** @type {Values} */ (Object.fromEntries(new FormData(element)));

/**
 * A form that is sent once at a time, says why it failed, and keeps what was typed.
 * @param {(values: Values, button: string | undefined) => unknown} submit Gets the value of the button used.
 * @param {...Child} content
 */
export function form(submit, ...content) {
  const outcome = h('div', 'outcome');
  const element = h('form', 'form', content, outcome);
  // The Enter that opened the form must not go on to confirm it.
  element.addEventListener('keydown', (event) => {
    if (event.repeat && event.key === 'Enter' && !(event.target instanceof HTMLTextAreaElement)) event.preventDefault();
  });
  element.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (element.ariaBusy === 'true') return;
    element.ariaBusy = 'true';
    fill(outcome);
    try {
      await submit(valuesOf(element), event.submitter?.getAttribute('value') ?? undefined);
    } catch (error) {
      fill(outcome, problem(error)).scrollIntoView({ block: 'nearest' });
    }
    element.ariaBusy = 'false';
  });
  return element;
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Child} [hint]
 */
export function field(label, control, hint) {
  return h('label', 'field', h('span', {}, label), control, hint && h('small', {}, hint));
}

/**
 * @param {string} name
 * @param {Attributes} [attributes]
 */
export const input = (name, attributes) => h('input', { name, dir: 'auto', autocomplete: 'off', ...attributes });

/**
 * @param {string} name
 * @param {Child} label
 */
export function checkbox(name, label, checked = false, value = '1') {
  return h('label', 'check', h('input', { type: 'checkbox', name, value, checked }), label);
}

/**
 * Boxes that belong together.
 * @param {Child} legend
 * @param {Child} boxes
 */
export const choices = (legend, boxes) => h('fieldset', 'choices', h('legend', {}, legend), boxes);

/**
 * @param {string} name
 * @param {string[][]} options Each is a value and its label.
 * @param {string | null} [chosen]
 */
export function select(name, options, chosen) {
  return h('select', { name }, options.map(([value, label]) =>
    Object.assign(h('option', { selected: value === chosen }, label), { value })));
}

/**
 * @param {import('../api/types.js').Namespace[]} namespaces
 * @param {URLSearchParams} query
 */
export function namespaceField(namespaces, query) {
  const options = namespaces.filter(({ id }) => id >= 0).map(({ id, name }) => [String(id), name || 'Main']);
  return field('Namespace', select('namespace', [['', 'All'], ...options], query.get('namespace')));
}

/**
 * @param {import('../api/types.js').Tag[]} tags
 * @param {URLSearchParams} query
 */
export const tagField = (tags, query) =>
  field('Tag', select('tag', [['', 'Any'], ...tags.map(({ name }) => [name, name])], query.get('tag')));

/**
 * The namespace that `namespaceField` put in the URL, as filters take it.
 * @param {URLSearchParams} query
 */
export const namespacesOf = (query) => (query.get('namespace') ? [Number(query.get('namespace'))] : null);

/**
 * Fields whose values are the view's query string.
 * @param {...Child} fields
 */
export function filters(...fields) {
  /** @param {Event} event */
  const apply = (event) => {
    event.preventDefault();
    if (!element.checkValidity()) return;
    const target = withQuery(location.pathname, valuesOf(element));
    // A field that is removed while it is being typed in reports a change too.
    if (location.pathname === path && target !== path + location.search) navigate(target, { replace: true });
  };
  const path = location.pathname;
  const element = h('form', { class: 'filters', 'aria-label': 'Filters', onchange: apply, onsubmit: apply }, fields);
  return element;
}

/** @param {...Child} buttons */
export const actions = (...buttons) => h('div', 'actions', buttons);
