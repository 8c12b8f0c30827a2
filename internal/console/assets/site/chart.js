// A column chart of days.

import { h } from '../ui/dom.js';
import { number } from '../ui/format.js';

/** @import { ReviewDay } from '../api/types.js' */

const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });

/** @param {ReviewDay} day */
export const dayName = ({ start }) => DAY.format(new Date(start));

/**
 * The top of the axis: a round number whose half is whole.
 * @param {number} highest
 */
function ceiling(highest) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(highest, 1)));
  return ([1, 2, 4, 6, 8, 10].find((step) => step * unit >= Math.max(highest, 2)) ?? 10) * unit;
}

/**
 * @param {string} title
 * @param {ReviewDay[]} days Oldest first.
 * @param {('accepted' | 'rejected' | 'backlog')[]} series Stacked from the bottom.
 */
export function chart(title, days, series) {
  const highest = Math.max(0, ...days.map((day) => series.reduce((sum, name) => sum + day[name], 0)));
  const top = ceiling(highest);
  const columns = days.map((day) =>
    h('div', { title: `${dayName(day)}: ${series.map((name) => `${number(day[name])} ${name}`).join(', ')}` },
      series.map((name) => {
        const bar = h('div', name);
        bar.style.height = `${(100 * day[name]) / top}%`;
        return bar;
      })));
  const labelled = [...new Set([0, Math.floor(days.length / 2), days.length - 1])].map((i) => days[i]).filter(Boolean);
  return h('section', 'panel',
    h('header', {},
      h('h2', {}, title),
      series.length > 1 && h('div', 'line legend', series.map((name) => h('span', {}, h('i', name), name)))),
    h('div', { class: 'chart', role: 'img', 'aria-label': `${title}: at most ${number(highest)}. See the table.` },
      h('div', 'scale', [top, top / 2, 0].map((value) => h('span', {}, number(value)))),
      h('div', 'plot', columns),
      h('div', 'days', labelled.map((day) => h('span', {}, dayName(day))))));
}
