// What the forms of moderation share.

import { refresh } from '../router.js';
import { h } from '../ui/dom.js';
import { field, input } from '../ui/forms.js';
import { toast } from '../ui/states.js';

const EXPIRIES = ['1 day', '1 week', '1 month', '6 months', '1 year', 'never'];

/** @param {string | null} [value] */
export const expiryField = (value, label = 'Expires') => [
  field(label, input('expiry', { list: 'expiries', value, placeholder: 'never' }),
    'A span such as “2 weeks”, a date such as 2030-01-31, or “never”.'),
  h('datalist', { id: 'expiries' }, EXPIRIES.map((each) => h('option', { value: each }))),
];

/**
 * What `expiryField` holds, as the API takes it.
 * @param {import('../ui/forms.js').Values} values
 */
export const expiryOf = ({ expiry }) => expiry.trim() || 'never';

/** @param {import('../ui/dom.js').Attributes} [attributes] */
export const reasonField = (attributes) =>
  field('Reason', input('reason', attributes), 'The log shows it to everyone.');

/**
 * Which of some names were ticked anew, and which unticked. Each has a box called by its index, as `box3`.
 * @template {string} Name
 * @param {Name[]} names
 * @param {string[]} before
 * @param {import('../ui/forms.js').Values} values
 */
export function tickChanges(names, before, values) {
  const ticked = names.filter((_, i) => values[`box${i}`]);
  const add = ticked.filter((name) => !before.includes(name));
  const remove = names.filter((name) => before.includes(name) && !ticked.includes(name));
  if (!add.length && !remove.length) throw new Error('Tick or untick something first.');
  return { add, remove };
}

/**
 * Confirms an action, and shows the view as it is now.
 * @param {...import('../ui/dom.js').Child} words
 */
export function done(...words) {
  toast(words);
  return refresh();
}
