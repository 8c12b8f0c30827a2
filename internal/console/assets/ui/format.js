// Numbers, times and messages in words.

import { h } from './dom.js';

const NUMBER = new Intl.NumberFormat('en');
const MOMENT = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** @param {number} n */
export const number = (n) => NUMBER.format(n);

/**
 * @param {number} n
 * @param {string} noun
 */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;

/** @param {import('../api/types.js').User} user */
export function editRecord({ editCount, revertedEditCount }) {
  return count(editCount, 'edit') + (revertedEditCount ? `, ${number(revertedEditCount)} reverted` : '');
}

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  const days = Math.floor(hours / 24);
  if (minutes < 1) return '<1 min';
  if (hours < 1) return `${minutes} min`;
  if (days < 2) return `${hours} h`;
  return days < 730 ? `${days} days` : `${Math.floor(days / 365.25)} years`;
}

/** @param {string} instant */
export const moment = (instant) => h('time', { datetime: instant }, MOMENT.format(new Date(instant)));

/** @param {string} instant */
const since = (instant) => duration((Date.now() - Date.parse(instant)) / 1000);

/**
 * The time since an instant, which keeps counting.
 * @param {string} instant
 */
export function age(instant) {
  return h('time', { class: 'age', datetime: instant, title: MOMENT.format(new Date(instant)) }, since(instant));
}

setInterval(() => {
  for (const time of document.querySelectorAll('time')) {
    if (time.matches('.age')) time.textContent = since(time.dateTime);
  }
}, 20_000);

/** @param {string | null} expiresAt */
export const until = (expiresAt) => (expiresAt ? [' until ', moment(expiresAt)] : '');

/**
 * An error's message as a sentence. The server's start in lower case.
 * @param {unknown} error
 */
export function explain(error) {
  const message = error instanceof Error ? error.message : String(error);
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.?]$|\n/.test(message) ? '' : '.');
}
