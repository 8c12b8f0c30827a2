// The list of shortcuts.

import { openDialog } from './dialog.js';
import { h } from './dom.js';

const SHORTCUTS = {
  Queue: [['j', 'Next row'], ['k', 'Previous row'], ['Enter', 'Review the row']],
  Anywhere: [['q', 'Go to the queue'], ['/', 'Find a page'], ['Esc', 'Leave a field or dialog'], ['?', 'This list']],
  Review: [
    ['j', 'Next page'], ['k', 'Previous page'], ['a', 'Accept'], ['l', 'Change the level'], ['r', 'Reject all'],
    ['1–9', 'Tick a revision'], ['t', 'Reject the ticked revisions'], ['b', 'Roll back the last editor'],
    ['c', 'Continue after the page has changed'], ['v', 'Inline or side by side'], ['w', 'Watch the page'],
  ],
};

export function showHelp() {
  openDialog('Keyboard shortcuts', h('div', 'help', Object.entries(SHORTCUTS).map(([place, keys]) =>
    h('section', {},
      h('h3', {}, place),
      h('dl', {}, keys.map(([key, meaning]) => [h('dt', {}, h('kbd', {}, key)), h('dd', {}, meaning)]))))));
}
